"""A table's rows of data, and their cells column by column."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from labsite.tables import dates
from labsite.tables.cells import cell_number, decimal_mark
from labsite.tables.heading_row import UNUSED, Column, Headings, Known, find_headings, stated_in, unheaded
from labsite.tables.headings import plain, unit_named
from labsite.tables.problems import Problem
from labsite.tables.reading import MOST_ROWS, Table, TableError, Value, too_many_rows
from labsite.tables.writing import unguard_text
from labsite.worksheet.numbers import plain_text

SUMS = {"total", "totals", "grandtotal", "sum", "count", "average", "avg", "mean", "median", "stdev", "stddev"}
SUMS |= {"min", "minimum", "maximum", "optimum", "peak"}
NOTHING = re.compile(r"(?i)[-–—]+|#?n[/.]?a\.?|null|nan")
FORMULA_ERROR = re.compile(r"(?i)#(DIV/0!?|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#+)|Err: ?\d{3}")
FOOTNOTE_MARKS = "*†‡"
MOST_AS_A_FRACTION = Decimal("0.6")


@dataclass(frozen=True)
class Answers:
    """What the user has said, where the file leaves it open."""

    mapping: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""
    decimal_mark: str = ""
    method: str = ""
    units: str = ""
    code_page: str = ""
    ticked: Collection[str] = ()
    """The keys of the methods that the project ticks."""
    left_out: Collection[str] = ()
    """The names of the rows that are not to be imported."""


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
        self.problems: list[Problem] = []
        self._fractions: dict[tuple[str, str], bool] = {}
        headed = [(table, find_headings(table, known, answers.mapping)) for table in tables if table.rows]
        if not headed:
            raise TableError("This file is empty.")
        results = set(known.results)
        best = max((each for _, each in headed), key=lambda each: (len(each.names - results), len(each.names)))
        self.headings, self.names = [column.heading for column in best.columns], best.names
        self._listed = {column.key: column for column in best.columns if column.heading}
        self.rows: list[DataRow] = []
        for table, headings in headed:
            own = headings.names - results - {column.name for column in headings.columns if column.guessed}
            apart = (headings.names ^ best.names) - results
            listed = {column.name for column in (*headings.columns, *best.columns) if not column.guessed}
            lacks_one = (len(own) > 2 and len(apart & listed) <= 1) or (len(headings.names) > 2 and len(apart) <= 1)
            if headings is best or lacks_one or (headings.names and headings.names == best.names):
                self._read(table, headings)
            else:
                self.notes.append(f"Sheet “{table.name}” has other headings, and is not read.")
        if len(self.rows) > MOST_ROWS:
            raise too_many_rows()
        self.columns = list(self._listed.values())
        """Every column that has a heading or a value, on any sheet that is read."""

    def _read(self, table: Table, headings: Headings) -> None:
        columns, block = headings.columns, 0
        stated = self._stated(table, headings.stated)
        self._listed |= {each.key: each for each in columns if each.heading and each.key not in self._listed}
        for number, values in table.rows[headings.start :]:
            place = _row_place(table, number)
            is_title = len(values) <= len(columns) and columns[len(values) - 1].name in self.titles
            filled = [value for value in values if value != ""]
            if headings.stand_again_in(values):
                block += 1
            elif stated and (anew := self._stated_anew(table, (number, values), stated)):
                stated, block = stated | anew, block + 1
            elif _is_aside(filled) or (len(filled) == 1 < len(columns) and _is_words(filled[0]) and not is_title):
                self.notes.append(f"{place} (“{str(filled[0])[:40]}”) is no row of data, and is passed over.")
            elif (cells := self._cells(table, number, columns, values)).keys() - set(self.known.results):
                self.rows.append(DataRow(place, stated | cells, table.name, block, set(cells)))
            elif cells:
                self.notes.append(f"{place} holds results but no readings, and is passed over.")

    def _cells(self, table: Table, number: int, columns: list[Column], values: list[Value]) -> dict[str, Cell]:
        cells: dict[str, Cell] = {}
        errors: list[Cell] = []
        for index, value in enumerate(values):
            if value == "":
                continue
            column = columns[index] if index < len(columns) else unheaded(index, self.answers.mapping)
            self._listed.setdefault(column.key, column)
            if index >= len(columns) and table.delimiter and not column.by_hand:
                stray = "this cell has no heading. Is a comma out of place?"
                self.problems.append(Problem(stray, _row_place(table, number), table.place(number, index)))
                return {}
            if column.name in ("", UNUSED):
                continue
            where, earlier = table.place(number, index), cells.get(column.name)
            where += f" ({column.heading})" if column.heading else ""
            if isinstance(value, str) and FORMULA_ERROR.fullmatch(value):
                errors.append(Cell(column.name, value, column.unit, where, table.name))
                continue
            if value == "#N/A":
                self.notes.append(f"{where}: #N/A is read as blank.")
            if earlier and column.name == "remarks":
                value = f"{earlier.value}\n{value}"
            elif earlier and column.name in self.known.results and earlier.unit != column.unit:
                self.notes.append(f"“{column.key}” repeats an earlier column in another unit, and is not read.")
                continue
            elif earlier and (earlier.value, earlier.unit) != (value, column.unit):
                twice = "an earlier column gives this reading too. Keep one of the two."
                self.problems.append(Problem(twice, cell=where))
            cells[column.name] = Cell(column.name, value, column.unit, where, table.name)
        # A row that is not filled in yet has little but its number, and formulas that have nothing to work on.
        is_filled = len(cells.keys() - set(self.known.results)) > 1
        for cell in errors:
            fact = f"“{cell.value}” is a spreadsheet's error"
            if is_filled and cell.name not in self.known.results:
                self.problems.append(
                    Problem(f"{fact}. Correct it, or clear it.", _row_place(table, number), cell.place)
                )
            else:
                self.notes.append(f"{cell.place}: {fact}, and is read as blank.")
        return cells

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

    def is_nothing(self, cell: Cell) -> bool:
        """Such as NA or a dash."""
        return bool(NOTHING.fullmatch(str(cell.value)))

    def is_fraction(self, cell: Cell) -> bool:
        """Its column holds only numbers under 1, as one does that shows 0.158 as 15.8 %."""
        if (key := (cell.sheet, cell.name)) not in self._fractions:
            column = (row.cells[cell.name] for row in self.rows if row.sheet == cell.sheet and cell.name in row.cells)
            self._fractions[key] = all(self.may_be_fraction(each) for each in column if not self.is_nothing(each))
        return self._fractions[key]

    def may_be_fraction(self, cell: Cell) -> bool:
        """Text shows no format, so 0.8 may be a very dry gravel, and 0.125% is what it says."""
        if isinstance(cell.value, Decimal):
            return 0 < cell.value < 1
        try:
            return "%" not in str(cell.value) and 0 < self.number(cell) < MOST_AS_A_FRACTION
        except ValueError:
            return False

    def number(self, cell: Cell) -> Decimal:
        value = cell.value
        if isinstance(value, str):
            value = value.strip(f"{FOOTNOTE_MARKS} ") or value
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


def _row_place(table: Table, number: int) -> str:
    return table.place(number, 0).rpartition(",")[0]


def _is_words(value: Value) -> bool:
    return isinstance(value, str) and (not value[0].isdigit() or len(re.findall(r"[^\W\d]{3,}", value)) > 1)


def _is_aside(filled: list[Value]) -> bool:
    """A total, a signature or a note."""
    first = str(filled[0])
    return plain(first) in SUMS or (bool(re.match(r"[^\d:]{2,30}:( |$)", first)) and not _has_readings(filled))


def _has_readings(values: list[Value]) -> bool:
    return sum(isinstance(value, Decimal) or bool(re.fullmatch(r"\d+([.,]\d+)?%?", str(value))) for value in values) > 1
