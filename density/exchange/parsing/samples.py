"""What is checked and listed of a file of samples, whether it is AGS4 or a table."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cache, partial
from typing import Any
from uuid import uuid4

from density.exchange.parsing import comparing, curves
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.records.facts.outcome import FORMAT, StoredFigures, stored_figures
from labsite.records.models import Family, Record
from labsite.records.working.registry import KINDS
from labsite.tables.problems import Problem
from labsite.worksheet.numbers import parse_number
from labsite.worksheet.sieves import parse_sieve
from proctor.methods import supplied
from proctor.models.soil import Soil

MOST_TESTS = 5000


def sample_identity(sample: dict[str, str]) -> tuple[str, ...]:
    """Without a key, two samples of one name and source are told apart by their dates."""
    parts = sample.get("reference", ""), sample.get("source", ""), sample.get("key") or sample.get("tested_on", "")
    return tuple(" ".join(part.casefold().split()) for part in parts)


def check(found: ParsedFile, units: str) -> None:
    """Names each test that cannot be true, which needs no lab."""
    if len(found.sheets) > MOST_TESTS:
        found.problems = [
            Problem(f"This file has {len(found.sheets):,} tests; the maximum is {MOST_TESTS:,}. Split it.")
        ]
        found.sheets = []
    refused = {problem.row for problem in found.problems}
    for sheet in found.sheets:
        sheet.units, rows = {"units": units} | sheet.units, KINDS[sheet.kind].method.rows
        if sheet.place in refused:
            continue
        if rows and any(
            int(name.split("-")[1]) > rows.most for name in sheet.entry if name.startswith(f"{rows.name}-")
        ):
            found.refuse(sheet, f"this test has more than {rows.most} {rows.name}.")
        else:
            comparing.refuse_if_untrue(sheet, (worked := comparing.work(sheet)).findings, found)
            if KINDS[sheet.kind].model.FAMILY == Family.INDEX_TEST and not found.refuses(sheet):
                found.problems += comparing.conflicts(sheet, worked.figures, worked.row_figures)
    found.listed = partial(_listed, cache(partial(_soils, found)))


def _soils(found: ParsedFile) -> dict[tuple[str, ...], Soil]:
    """Gives what the file's own tests say of each sample."""
    tests, samples = defaultdict(list), {}
    for number, sheet in enumerate(found.sheets, 1):
        if sheet.place not in found.left_out and KINDS[sheet.kind].model.FAMILY == Family.INDEX_TEST:
            tests[sample_identity(sheet.sample)].append(_unsaved(sheet, number))
            samples[sample_identity(sheet.sample)] = sheet.sample
    return {
        key: Soil.of(tests[key], description=each.get("description", ""), is_peat=bool(each.get("peat")), has_lab=False)
        for key, each in samples.items()
    }


def _unsaved(sheet: ParsedSheet, number: int) -> Record:
    """It has only as much of an outcome as `Soil` reads."""
    worked, readings, rows = comparing.work(sheet), comparing.readings_of(sheet), KINDS[sheet.kind].method.rows
    outcome = {"format": FORMAT, "readings": readings, "figures": _figures(readings, worked.figures)}
    pairs = zip(readings[rows.name] if rows else [], worked.row_figures, strict=False)
    outcome["row_figures"] = [_figures(typed, figures) for typed, figures in pairs]
    return Record(kind=sheet.kind, family=Family.INDEX_TEST, number=number, lineage=uuid4(), outcome=outcome)


def _figures(readings: Mapping[str, Any], worked: Mapping[str, Decimal]) -> StoredFigures:
    typed = {}
    for name, text in readings.items():
        with suppress(ValueError):
            typed[name] = (
                parse_sieve(str(text)) if name.endswith("size_mm") else parse_number(str(text), decimal_mark=".")
            )
    return stored_figures(typed | dict(worked))


def _listed(soils: Callable[[], dict[tuple[str, ...], Soil]], sheet: ParsedSheet) -> list[dict[str, Any]]:
    is_curve, soil = sheet.kind == supplied.METHOD.key, soils().get(sample_identity(sheet.sample))
    own = curves.listed(sheet)[0] if is_curve else sheet.entry | comparing.worked_listing(sheet)
    sample: dict[str, Any] = {name: text for name, text in sheet.sample.items() if text and name != "key"}
    if soil:
        sample |= {"classification": soil.classes, "findings": comparing.listed_findings(soil.cautions)}
    return [{"method": sheet.kind, "row": sheet.place, **own, "sample": sample}]
