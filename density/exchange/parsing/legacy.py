"""A record's uid is a hash of its entry, and more is read from a row now than the first release read.

So that a row which that release imported is known again, its entry is made here as it was made then.
`first_release.json` has the headings that it knew, and never changes.
"""

import json
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path

from density.exchange.parsing import curves, field_tests
from density.exchange.parsing.cells import balance_units, entry_text
from density.exchange.parsing.method_names import usual_kinds
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import IN_TITLES
from labsite.records.models import Family
from labsite.records.working.registry import Kind
from labsite.tables.columns import Answers, Cell, Columns, DataRow
from labsite.tables.heading_row import Known
from labsite.tables.reading import Table
from labsite.worksheet.units import SI

LATER_FIELDS = ("effort", "oversize_sieve_mm", "gauge_dry_density", "gauge_water")


class _Columns(Columns):
    """Only a workbook had fractions, and only a number could be NA."""

    def may_be_fraction(self, cell: Cell) -> bool:
        return isinstance(cell.value, Decimal) and 0 < cell.value < 1

    def is_nothing(self, cell: Cell) -> bool:
        is_number = cell.name.endswith(
            ("_g", "_lb", "_m3", "_ft3", "_pct", "_mm", "_um", "_reading", "_density", "tude")
        )
        return (is_number or cell.name == "lift") and super().is_nothing(cell)


@cache
def _known(key: str) -> Known:
    lists = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))[key]
    names, fallbacks = (
        {heading: name for name, headings in lists[part].items() for heading in headings.split()}
        for part in ("names", "fallbacks")
    )
    return Known(names, fallbacks, in_titles=IN_TITLES)


def without_later_fields(sheet: ParsedSheet) -> ParsedSheet:
    """As it was if its other columns were mapped by hand, or if it came from AGS4."""
    entry = {name: text for name, text in sheet.entry.items() if name not in LATER_FIELDS}
    if "location" in entry and "offset" not in entry:
        entry["offset"] = entry.pop("location")
    return replace(sheet, entry=entry)


def sheets(what: str, tables: list[Table], answers: Answers) -> list[ParsedSheet]:
    """A row that it could not read is left out."""
    units, found = answers.units or SI, []
    if what == "curves":
        table = _Columns(tables, _known(what), answers, curves.NAMED_BY)
        groups = curves.grouped(table, ParsedFile(), spelled=str.casefold)
        return [curves.supplied_curve(rows, table, units, ParsedFile()) for rows in groups]
    table, kinds = _Columns(tables, _known(f"tests-{units}"), answers), usual_kinds(Family.FIELD_TEST, units)
    for row in table.rows:
        with suppress(ValueError):
            if (kind := field_tests.method_of(row, kinds, table)) in kinds:
                found.append(_test(row, kind, table, units))
    return found


def _test(row: DataRow, kind: Kind, table: Columns, system: str) -> ParsedSheet:
    cells, unheard = field_tests.own_cells(row, kind, table), ParsedFile()
    sheet = ParsedSheet(row.place, kind.key, units=balance_units(kind, cells, table, system, unheard))
    lines = {line.name: line for line in kind.lines(sheet.units)}
    for name, cell in cells.items():
        if name in lines and lines[name].typed:
            sheet.entry[lines[name].column] = entry_text(table, cell, lines[name], sheet.units["units"], unheard)
    field_tests.complete(sheet, lines)
    return sheet
