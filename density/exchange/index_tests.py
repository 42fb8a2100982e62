"""Sieve analyses and limits, out to a table and back in from one or from AGS4. Each comes with its sample."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from uuid import NAMESPACE_URL, uuid5

from django.db.models import QuerySet

from density.exchange.exporting.tables import heading
from density.exchange.parsing.ags import KEYS, data_of, groups_of, is_ags
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.starting import new_record, uuid_or_none
from labsite.records.models import Family, Record
from labsite.records.showing.paper import in_batches
from labsite.records.working.entry import apply_entry, entry_of, row_field
from labsite.records.working.registry import KINDS, kinds_of
from labsite.tables.cells import cell_number, decimal_mark
from labsite.tables.decoding import decode
from labsite.tables.reading import Table, TableError, Value, check_size, is_workbook, read_bytes
from labsite.tables.writing import unguard_text
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import NumberError, plain_text

MOST_TESTS = 200
OF_THE_SAMPLE = {"Sample": "reference", "Source": "source", "Description": "description", "Date sampled": "tested_on"}


@dataclass
class Parsed:
    where: str
    kind: str
    entry: dict[str, str]
    sample: dict[str, str]
    uid: str = ""


def _lines(key: str) -> dict[str, Line]:
    lines = KINDS[key].lines({"units": "si"})
    return {heading(line): line for line in lines if line.shape != Shape.LINK and not line.setting}


def table(records: QuerySet) -> Iterator[list[Value]]:
    """A row to each sieve or trial."""
    columns = list({title: None for kind in kinds_of(Family.INDEX_TEST) for title in _lines(kind.key)})
    yield ["Test", "Method", *OF_THE_SAMPLE, *columns, "State", "Record id"]
    for listed in in_batches(records.filter(family=Family.INDEX_TEST)):
        test, lines = listed.specific(), _lines(listed.kind)
        sample = entry_of(test.logged_sample) | {"reference": test.logged_sample.code} if test.logged_sample else {}
        for row, figures in list(zip(test.outcome["rows"], test.worked.row_figures, strict=True)) or [
            ({}, test.figures)
        ]:
            texts, numbers = test.values | row, test.figures.numbers | figures.numbers
            names = [lines[title].name if title in lines else "" for title in columns]
            cells = [numbers.get(name, texts.get(name, "")) for name in names]
            front = [Decimal(test.number), test.kind, *(sample.get(name, "") for name in OF_THE_SAMPLE.values())]
            yield [*front, *cells, test.state, str(test.uid)]


def read(content: bytes) -> list[Parsed]:
    check_size(len(content))
    if not is_workbook(content) and is_ags(text := decode(content)):
        found = _from_ags(text)
    else:
        found = [each for sheet in read_bytes(content) for each in _from_table(sheet)]
    if not found:
        raise TableError("This file holds no sieve analysis or limits. It must be AGS4, or laid out like an export.")
    if len(found) > MOST_TESTS:
        raise TableError(f"This file has {len(found)} tests; the maximum is {MOST_TESTS}. Split it.")
    return found


def _from_table(sheet: Table) -> Iterator[Parsed]:
    if not sheet.rows or not {"Test", "Method", "Sample"} <= set(titles := sheet.rows[0][1]):
        return
    tests, mark = defaultdict(list), decimal_mark(cell for _, cells in sheet.rows for cell in cells)
    for number, cells in sheet.rows[1:]:
        row = dict(zip(titles, cells, strict=False))
        tests[row.get("Record id") or row.get("Test"), row.get("Method")].append((number, row))

    def text(cell: Value, line: Line | None = None) -> str:
        try:
            is_number = isinstance(cell, Decimal) or (cell != "" and line and line.shape == Shape.NUMBER)
            return plain_text(cell_number(cell, mark)) if is_number else unguard_text(str(cell))
        except NumberError:
            return str(cell)

    for (_, key), rows in tests.items():
        (first, head), kind = rows[0], KINDS.get(str(key))
        if kind is None or kind.model.FAMILY != Family.INDEX_TEST or not kind.method.rows:
            raise TableError(f"Row {first}: the method “{str(key)[:30]}” is neither sieve nor atterberg.")
        entry = {}
        for title, line in (
            (title, line) for title, line in _lines(kind.key).items() if line.typed and title in titles
        ):
            for number, (_, row) in enumerate(rows if line.per_row else rows[:1], 1):
                entry[row_field(kind.method.rows, number, line) if line.per_row else line.column] = text(
                    row.get(title, ""), line
                )
        sample = {name: text(head.get(title, "")) for title, name in OF_THE_SAMPLE.items()}
        yield Parsed(f"Row {first}", kind.key, entry, sample, str(head.get("Record id", "")))


def _from_ags(text: str) -> list[Parsed]:
    groups = groups_of(text, ("SAMP", "GRAG", "GRAT", "LLPL", "TRAN"))

    def key(row: dict[str, str], length: int) -> tuple[str, ...]:
        return tuple(row.get(name, "") for name in KEYS[:length])

    samples = {key(row, 5): row for row in data_of(groups, "SAMP")}
    day = next((row.get("TRAN_DATE", "")[:10] for row in data_of(groups, "TRAN")), "")
    sieves = defaultdict(list)
    for row in data_of(groups, "GRAT"):
        sieves[key(row, 7)].append(row)

    def parsed(row: dict[str, str], group: str, kind: str, entry: dict[str, str]) -> Parsed:
        about = samples.get(key(row, 5), {})
        place = ", ".join(filter(None, (row.get("LOCA_ID"), row.get("SAMP_TOP") and f"{row['SAMP_TOP']} m")))
        sample = {"reference": (row.get("SAMP_ID") or row.get("SAMP_REF", ""))[:40], "tested_on": day}
        sample |= {"source": (about.get("SAMP_REM") or place)[:150], "description": about.get("SAMP_DESC", "")[:150]}
        sample["description"] = sample["description"] or row.get("SPEC_DESC", "")[:150]
        more = {
            "tested_on": day,
            "performed_by": row.get(f"{group}_LAB", "")[:100],
            "remarks": row.get(f"{group}_REM", ""),
        }
        return Parsed(f"Line {row['line_number']}", kind, entry | more, sample | {"key": " ".join(key(row, 5))})

    found = []
    for row in data_of(groups, "GRAG"):
        points = [each for each in sieves[key(row, 7)] if each.get("GRAT_PERP")]
        pairs = (("size_mm", "GRAT_SIZE"), ("reported_passing_pct", "GRAT_PERP"))
        entry = {f"sieves-{n}-{name}": each.get(code, "") for n, each in enumerate(points, 1) for name, code in pairs}
        found.append(parsed(row, "GRAG", "sieve", entry))
    for row in data_of(groups, "LLPL"):
        limits = {
            f"reported_{name}_limit": row.get(code, "")
            for name, code in (("liquid", "LLPL_LL"), ("plastic", "LLPL_PL"))
        }
        entry = {name: figure for name, figure in limits.items() if figure.upper() != "NP"}
        found.append(parsed(row, "LLPL", "atterberg", entry | {"non_plastic": "yes" * (entry != limits)}))
    return found


def save(user: User, project: Project, found: list[Parsed], file_name: str) -> int:
    """As drafts, none of them twice, and none at all if one cannot be read. Says how many are new."""
    new = [each for each in found if not ((uid := uuid_or_none(each.uid)) and project.records.filter(uid=uid).exists())]
    for each in new:
        for kind, entry in (("sample", each.sample), (each.kind, each.entry)):
            _check(new_record(user, KINDS[kind], project), _typed(entry), each.where)

    def made(kind: str, identity: object, entry: dict[str, str], **asked: str) -> tuple[Record, bool]:
        uid = uuid5(NAMESPACE_URL, json.dumps([project.pk, kind, identity], sort_keys=True))
        if old := Record.objects.filter(uid=uid).first():
            return old, False
        record = new_record(user, KINDS[kind], project, asked, uid)
        return moves.save(user, record, _typed(entry), 0, f"From {file_name}."), True

    added = 0
    for each in new:
        with moves.locked():
            sample, _ = made("sample", each.sample, each.sample)
            added += made(each.kind, [each.sample, each.entry], each.entry, sample=str(sample.uid))[1]
    return added


def _typed(entry: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in entry.items() if text}


def _check(blank: Record, entry: dict[str, str], where: str) -> None:
    rows = blank.method.rows
    if rows and any(name.startswith(f"{rows.name}-{rows.most + 1}-") for name in entry):
        raise TableError(f"{where}: it has more than {rows.most} {rows.name}.")
    if problems := apply_entry(blank, entry):
        raise TableError(f"{where}: " + " ".join(f"{name}: {why}" for name, why in problems.items()))
