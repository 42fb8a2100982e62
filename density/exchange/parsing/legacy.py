"""Rows as the earlier releases read them.

A record's uid is a hash of its entry, and more is read from a row now. So that a row which a release imported is known
again, its entry is made here as it was made then. `legacy.json` has the headings that they knew, and never changes.
`tests/stored/import_uids.jsonl` has the uids that they gave.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

from density.exchange.parsing import curves, field_tests
from density.exchange.parsing.ags import SAMPLE_KEYS, TEST_KEYS, AgsFile, AgsRow, place_of
from density.exchange.parsing.cells import balance_units, entry_text
from density.exchange.parsing.method_names import usual_kinds
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import IN_TITLES
from labsite.records.models import Family
from labsite.records.working.registry import Kind
from labsite.tables.cells import cell_number, decimal_mark
from labsite.tables.columns import Answers, Cell, Columns, DataRow
from labsite.tables.decoding import decode_european
from labsite.tables.heading_row import UNUSED, Column, Known
from labsite.tables.reading import Table, TableError, Value, read_text
from labsite.tables.writing import unguard_text
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import NumberError, plain_text
from labsite.worksheet.units import SI

LATER_FIELDS = ("effort", "oversize_sieve_mm", "gauge_dry_density", "gauge_water", "lot")
LOT_MAPPED_TO = ("location", "offset", "area", "remarks")
"""No release before the third read a Lot column, unless it was mapped by hand to one of these."""
OF_THE_SAMPLE = {"Sample": "reference", "Source": "source", "Description": "description", "Date sampled": "tested_on"}
ROWS = {"sieve": "sieves", "atterberg": "trials"}


@cache
def _headings(key: str) -> Any:
    return json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))[key]


def without_later_fields(sheet: ParsedSheet) -> ParsedSheet:
    """As the first release had it, if its other columns were mapped by hand or it came from AGS4."""
    entry = {name: text for name, text in sheet.entry.items() if name not in LATER_FIELDS}
    if "location" in entry and "offset" not in entry:
        entry["offset"] = entry.pop("location")
    return replace(sheet, entry=entry)


def without_later_columns(
    read: Callable[[dict[str, str]], ParsedFile], columns: list[Column], remembered: dict[str, str]
) -> Iterator[Callable[[], list[ParsedSheet]]]:
    """A reader for each way in which a release may have taken the columns that it did not know."""
    lots = [column.key for column in columns if column.name == "lot"]
    later = dict.fromkeys([*(column.key for column in columns if column.read_since_release_2), *lots], UNUSED)
    taken = {column.name for column in columns if column.key not in later} - {"remarks"}
    by_hand = [later | {key: name} for key in lots for name in LOT_MAPPED_TO if name not in taken]
    by_hand += [later | remembered] if remembered.keys() & lots else []
    for mapping in filter(None, [later, *by_hand]):
        sheets = cache(partial(lambda mapping: read(mapping).sheets, mapping))
        yield sheets
        if lots:
            yield partial(lambda sheets: list(map(without_later_fields, sheets())), sheets)


def first_release(what: str, tables: list[Table], answers: Answers) -> list[ParsedSheet]:
    """A row that it could not read is left out."""
    units, found = answers.units or SI, []
    names, fallbacks = (
        {heading: name for name, headings in lists.items() for heading in headings.split()}
        for lists in map(_headings(what if what == "curves" else f"tests-{units}").get, ("names", "fallbacks"))
    )
    table = Columns(tables, Known(names, fallbacks, in_titles=IN_TITLES), answers, curves.NAMED_BY * (what == "curves"))
    if what == "curves":
        groups = curves.grouped(table, ParsedFile(), spelled=str.casefold)
        return [curves.supplied_curve(rows, table, units, ParsedFile(), _text) for rows in groups]
    kinds = usual_kinds(Family.FIELD_TEST, units)
    for row in table.rows:
        with suppress(ValueError):
            unnamed = replace(row, cells={name: cell for name, cell in row.cells.items() if name != "record_id"})
            if (kind := field_tests.method_of(unnamed, kinds, table)) in kinds:
                found.append(_test(row, kind, table, units))
    return found


def first_release_in_european(what: str, content: bytes, answers: Answers) -> list[ParsedSheet]:
    """It took any text that was not Unicode for a European code page."""
    with suppress(UnicodeDecodeError):
        content.decode()
        return []
    with suppress(TableError):
        return first_release(what, read_text(decode_european(content)), answers)
    return []


def _text(table: Columns, cell: Cell, line: Line, units: str, found: ParsedFile) -> str:
    """In the first release only a number could be NA, and only a workbook had fractions."""
    if line.shape in (Shape.TEXT, Shape.NOTES) and table.is_nothing(cell):
        return table.text(cell)
    if line.name.endswith("moisture_pct") and isinstance(cell.value, str) and table.is_fraction(cell):
        return "" if table.is_nothing(cell) else plain_text(table.number(cell))
    return entry_text(table, cell, line, units, found)


def _test(row: DataRow, kind: Kind, table: Columns, system: str) -> ParsedSheet:
    cells, unheard = field_tests.own_cells(row, kind, table), ParsedFile()
    sheet = ParsedSheet(row.place, kind.key, units=balance_units(kind, cells, table, system, unheard))
    lines = {line.name: line for line in kind.lines(sheet.units)}
    for name, cell in cells.items():
        if name in lines and lines[name].typed:
            sheet.entry[lines[name].column] = _text(table, cell, lines[name], sheet.units["units"], unheard)
    field_tests.complete(sheet, lines)
    return sheet


def index_tests_in_table(table: Table) -> Iterator[ParsedSheet]:
    """As the second release read a table that was laid out like its export."""
    if not table.rows or not {"Test", "Method", "Sample"} <= set(titles := table.rows[0][1]):
        return
    tests, mark = defaultdict(list), decimal_mark(cell for _, cells in table.rows for cell in cells)
    for number, cells in table.rows[1:]:
        row = dict(zip(titles, cells, strict=False))
        tests[row.get("Record id") or row.get("Test"), str(row.get("Method"))].append((number, row))

    def text(cell: Value, *, is_number: bool = False) -> str:
        try:
            is_number = isinstance(cell, Decimal) or (is_number and cell != "")
            return plain_text(cell_number(cell, mark)) if is_number else unguard_text(str(cell))
        except NumberError:
            return str(cell)

    for (_, kind), rows in tests.items():
        sheet = ParsedSheet(table.place(rows[0][0], 0).rpartition(",")[0], kind)
        sheet.sample = {name: text(rows[0][1].get(title, "")) for title, name in OF_THE_SAMPLE.items()}
        for title, (column, per_row, is_number) in _headings("index-tests").get(kind, {}).items():
            for number, (_, row) in enumerate(rows[: None if per_row else 1] if title in titles else [], 1):
                field = f"{ROWS[kind]}-{number}-{column}" if per_row else column
                sheet.entry[field] = text(row.get(title, ""), is_number=is_number)
        yield sheet


def index_tests_in_ags(text: str) -> Iterator[ParsedSheet]:
    """As the second release read gradings and limits."""
    ags = AgsFile(text, ("SAMP", "GRAG", "GRAT", "LLPL", "TRAN"))

    def key(row: AgsRow, headings: tuple[str, ...] = SAMPLE_KEYS) -> tuple[str, ...]:
        return tuple(row.get(name, "") for name in headings)

    samples, day = {key(row): row for row in ags.rows["SAMP"]}, ags.first("TRAN", "TRAN_DATE")[:10]
    sieves = defaultdict(list)
    for row in (row for row in ags.rows["GRAT"] if row.get("GRAT_PERP")):
        sieves[key(row, TEST_KEYS)].append(row)

    def sheet(row: AgsRow, group: str, kind: str, entry: dict[str, str]) -> ParsedSheet:
        logged = samples.get(key(row), {})
        place = ", ".join(filter(None, (row.get("LOCA_ID"), row.get("SAMP_TOP") and f"{row['SAMP_TOP']} m")))
        sample = {"reference": (row.get("SAMP_ID") or row.get("SAMP_REF", ""))[:40], "key": " ".join(key(row))}
        sample |= {"source": (logged.get("SAMP_REM") or place)[:150], "tested_on": day}
        sample["description"] = (logged.get("SAMP_DESC") or row.get("SPEC_DESC", ""))[:150]
        entry |= {"performed_by": row.get(f"{group}_LAB", "")[:100], "remarks": row.get(f"{group}_REM", "")}
        return ParsedSheet(place_of(row), kind, entry | {"tested_on": day}, sample=sample)

    for row in ags.rows["GRAG"]:
        pairs = (("size_mm", "GRAT_SIZE"), ("reported_passing_pct", "GRAT_PERP"))
        points = enumerate(sieves[key(row, TEST_KEYS)], 1)
        entry = {f"sieves-{n}-{name}": each.get(code, "") for n, each in points for name, code in pairs}
        yield sheet(row, "GRAG", "sieve", entry)
    for row in ags.rows["LLPL"]:
        limits = {"reported_liquid_limit": row.get("LLPL_LL", ""), "reported_plastic_limit": row.get("LLPL_PL", "")}
        entry = {name: figure for name, figure in limits.items() if figure.upper() != "NP"}
        yield sheet(row, "LLPL", "atterberg", entry | {"non_plastic": "yes" * (entry != limits)})
