"""A table's rows of data, and their cells column by column."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from labsite.tables import dates
from labsite.tables.cells import cell_number, decimal_mark
from labsite.tables.heading_row import UNUSED, Column, Headings, Known, find_headings, stated_in
from labsite.tables.headings import plain, unit_named
from labsite.tables.reading import MOST_ROWS, Table, TableError, Value, too_many_rows
from labsite.tables.writing import unguard_text
from labsite.worksheet.numbers import plain_text

SUMS = {"total", "totals", "grandtotal", "sum", "count", "average", "avg", "mean", "median", "stdev", "stddev"}
SUMS |= {"min", "minimum", "maximum", "optimum", "peak"}


@dataclass(frozen=True)
class Answers:
    """What the user has said, where the file leaves it open."""

    mapping: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""
    decimal_mark: str = ""
    method: str = ""
    units: str = ""


@dataclass(frozen=True)
class Cell:
    name: str
    value: Value
    unit: str
    place: str
    sheet: str


@dataclass(frozen=True)
class DataRow:
    place: str
    cells: dict[str, Cell]
    """Those that are filled, by their column's name, and what the title states for every row."""
    sheet: str
    block: int
    """How often the headings have stood again above it."""
    own: set[str]
    """The names of the cells that are on the row itself."""


class Columns:
    """The rows under the headings that `known` recognises best, from every sheet that has much the same headings."""

    def __init__(self, tables: Sequence[Table], known: Known, answers: Answers, titles: Collection[str] = ()) -> None:
        """A lone word on a row is a footnote, unless it is in one of the columns named in `titles`."""
        self.known, self.answers, self.titles = known, answers, titles
        self.notes: list[str] = []
        headed = [(table, find_headings(table, known, answers.mapping)) for table in tables if table.rows]
        if not headed:
            raise TableError("This file is empty.")
        best = max((headings for _, headings in headed), key=lambda headings: len(headings.names))
        self.columns, self.names = best.columns, best.names
        self.rows: list[DataRow] = []
        for table, headings in headed:
            lacks_one = len(headings.names) > 2 and len(headings.names ^ best.names) == 1
            if headings is best or lacks_one or (headings.names and headings.names == best.names):
                self._read(table, headings)
            else:
                self.notes.append(f"Sheet “{table.name}” has other headings, and is not read.")
        if len(self.rows) > MOST_ROWS:
            raise too_many_rows()

    def _read(self, table: Table, headings: Headings) -> None:
        columns, block = headings.columns, 0
        stated = self._stated(table, headings.stated)
        for number, values in table.rows[headings.start :]:
            place = table.place(number, 0).rpartition(",")[0]
            is_title = len(values) <= len(columns) and columns[len(values) - 1].name in self.titles
            filled = [value for value in values if value != ""]
            if headings.stand_again_in(values):
                block += 1
            elif stated and (anew := self._stated_anew(table, (number, values), stated)):
                stated, block = stated | anew, block + 1
            elif _is_aside(filled) or (len(filled) == 1 < len(columns) and _is_words(filled[0]) and not is_title):
                self.notes.append(f"{place} (“{str(filled[0])[:40]}”) is no row of data, and is passed over.")
            elif len(values) > len(columns) and table.delimiter:
                extra = table.place(number, len(values) - 1)
                raise TableError(f"{extra}: this cell has no heading. Is a comma out of place?")
            elif cells := _cells(table, number, columns, values):
                self.rows.append(DataRow(place, stated | cells, table.name, block, set(cells)))

    def _stated(self, table: Table, found: Mapping[str, tuple[Value, str]]) -> dict[str, Cell]:
        self.notes += [f"{place}: “{value}” is taken for the rows below it." for value, place in found.values()]
        return {name: Cell(name, value, "", place, table.name) for name, (value, place) in found.items()}

    def _stated_anew(self, table: Table, row: tuple[int, list[Value]], stated: dict[str, Cell]) -> dict[str, Cell]:
        """One sheet may hold several days or pits, each under a title of its own."""
        found = stated_in(table, [row], self.known) if not _has_readings(row[1]) else {}
        return self._stated(table, {name: each for name, each in found.items() if name in stated})

    @cached_property
    def _mark(self) -> str:
        return self.answers.decimal_mark or decimal_mark(cell.value for row in self.rows for cell in row.cells.values())

    @cached_property
    def _orders(self) -> list[str]:
        days = {row.cells["tested_on"].value for row in self.rows if "tested_on" in row.cells}
        return [self.answers.date_order] if self.answers.date_order else dates.possible_orders(days)

    def is_fraction(self, cell: Cell) -> bool:
        """Its column of a workbook holds only numbers under 1, as one does that shows 0.158 as 15.8 %."""
        return (cell.sheet, cell.name) not in self._not_fractions

    @cached_property
    def _not_fractions(self) -> set[tuple[str, str]]:
        cells = (cell for row in self.rows for cell in row.cells.values())
        return {
            (cell.sheet, cell.name) for cell in cells if not (isinstance(cell.value, Decimal) and 0 < cell.value < 1)
        }

    def number(self, cell: Cell) -> Decimal:
        value = cell.value
        if isinstance(value, str):
            digits = value.rstrip("%abcdefghijklmnopqrstuvwxyz³/ ")
            if digits and digits != value and unit_named(value[len(digits) :]) == (cell.unit or "pct"):
                value = digits
        return cell_number(value, self._mark)

    def day(self, cell: Cell) -> str:
        readings = dates.readings_of(cell.value)
        if cell.unit in readings and cell.unit in self._orders:
            return readings[cell.unit].isoformat()
        days = sorted({readings[order] for order in self._orders if order in readings} or set(readings.values()))
        if not days:
            raise ValueError(f"“{cell.value}” is not a date. Write it like 2026-05-14.")
        if not any(order in readings for order in self._orders):
            raise ValueError(
                f"“{cell.value}” is not in the same order as the other dates. Write them all like 2026-05-14."
            )
        if len(days) > 1:
            options = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
            raise ValueError(f"Is “{cell.value}” {options}? Nothing in the file settles it: choose the order of dates.")
        return days[0].isoformat()

    def text(self, cell: Cell) -> str:
        return plain_text(cell.value) if isinstance(cell.value, Decimal) else unguard_text(str(cell.value))


def _cells(table: Table, number: int, columns: list[Column], values: list[Value]) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for column, value in zip(columns, values, strict=False):
        if column.name not in ("", UNUSED) and value != "":
            where, earlier = f"{table.place(number, column.index)} ({column.heading})", cells.get(column.name)
            if earlier and column.name == "remarks":
                value = f"{earlier.value}\n{value}"
            elif earlier and (earlier.value, earlier.unit) != (value, column.unit):
                raise TableError(f"{where}: an earlier column gives this reading too. Keep one of the two.")
            cells[column.name] = Cell(column.name, value, column.unit, where, table.name)
    return cells


def _is_words(value: Value) -> bool:
    return isinstance(value, str) and (not value[0].isdigit() or len(re.findall(r"[^\W\d]{3,}", value)) > 1)


def _is_aside(filled: list[Value]) -> bool:
    """A total, a signature or a note."""
    first = str(filled[0])
    return plain(first) in SUMS or (bool(re.match(r"[^\d:]{2,30}:( |$)", first)) and not _has_readings(filled))


def _has_readings(values: list[Value]) -> bool:
    return sum(isinstance(value, Decimal) or bool(re.fullmatch(r"\d+([.,]\d+)?%?", str(value))) for value in values) > 1
