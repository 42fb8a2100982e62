"""Finding a table's heading row, and reading its cells column by column."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from labsite.tables import dates
from labsite.tables.cells import cell_number, decimal_mark
from labsite.tables.headings import plain, spellings, unit_named
from labsite.tables.reading import MOST_ROWS, SPARE_ROWS, Table, TableError, Value, too_many_rows
from labsite.tables.writing import unguard_text
from labsite.worksheet.numbers import plain_text

UNUSED = "-"
"""The name of a column that is known, or mapped by hand, and not read."""
SUMS = ("total", "totals", "grandtotal", "sum", "average", "mean")


@dataclass(frozen=True)
class Answers:
    """What the user has said, where the file leaves it open."""

    mapping: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""
    decimal_mark: str = ""
    method: str = ""
    units: str = ""


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str
    """Empty if the heading is not recognised."""
    unit: str


@dataclass(frozen=True)
class Cell:
    name: str
    value: Value
    unit: str
    place: str


@dataclass(frozen=True)
class DataRow:
    place: str
    cells: dict[str, Cell]
    """Those that are filled, by their column's name."""


class Columns:
    """The rows under the headings that `known` recognises best, from every sheet that has those same headings."""

    def __init__(
        self, tables: Sequence[Table], known: Mapping[str, str], answers: Answers, titles: Collection[str] = ()
    ) -> None:
        """A lone word on a row is a footnote, unless it is in one of the columns named in `titles`."""
        self.known, self.answers, self.titles = known, answers, titles
        self.notes: list[str] = []
        headed = [(table, *self._heading_row(table)) for table in tables if table.rows]
        if not headed:
            raise TableError("This file is empty.")
        self.columns = max((columns for _, _, columns in headed), key=lambda columns: len(_names(columns)))
        self.rows: list[DataRow] = []
        for table, start, columns in headed:
            if columns is self.columns or (_names(columns) and _names(columns) == _names(self.columns)):
                self._read(table, start, columns)
            else:
                self.notes.append(f"Sheet “{table.name}” has other headings, and is not read.")
        if len(self.rows) > MOST_ROWS:
            raise too_many_rows()

    @property
    def names(self) -> set[str]:
        return _names(self.columns)

    def _heading_row(self, table: Table) -> tuple[int, list[Column]]:
        """With no heading recognised, the widest of the first rows, so that it can be mapped by hand."""
        candidates = [
            (start, [self._column(index, str(cell)) for index, cell in enumerate(cells)])
            for start, (_, cells) in enumerate(table.rows[:SPARE_ROWS], 1)
        ]
        widest = max(candidates[:10], key=lambda each: len(each[1]))
        best = max(candidates, key=lambda each: len(_names(each[1])))
        start, columns = best if len(_names(best[1])) > 1 or len(best[1]) == len(widest[1]) else widest
        below = table.rows[start][1] if start < len(table.rows) else []
        if below and all(unit_named(str(cell)) or cell in ("", "-") for cell in below):
            units = [unit_named(str(cell)) for cell in below] + [""] * len(columns)
            return start + 1, [Column(c.index, c.heading, c.name, c.unit or units[c.index]) for c in columns]
        return start, columns

    def _column(self, index: int, heading: str) -> Column:
        ways = spellings(heading)
        name, unit = next(((self.known[words], unit) for words, unit in ways if words in self.known), ("", ""))
        if heading in self.answers.mapping and self.answers.mapping[heading] != name:
            name, unit = self.answers.mapping[heading], next((unit for _, unit in ways if unit), "")
        return Column(index, heading, name, unit)

    def _read(self, table: Table, start: int, columns: list[Column]) -> None:
        headings = [column.heading for column in columns]
        for number, values in table.rows[start:]:
            place = table.place(number, 0).rpartition(",")[0]
            filled = [value for value in values if value != ""]
            if [str(value) for value in values] == headings:
                continue
            is_title = len(values) <= len(columns) and columns[len(values) - 1].name in self.titles
            is_footnote = len(filled) == 1 < len(columns) and not str(filled[0])[0].isdigit() and not is_title
            if is_footnote or plain(str(filled[0])) in SUMS:
                self.notes.append(f"{place} (“{str(filled[0])[:40]}”) is no row of data, and is passed over.")
                continue
            if len(values) > len(columns) and table.delimiter:
                raise TableError(
                    f"{table.place(number, len(values) - 1)}: this cell has no heading. Is a comma out of place?"
                )
            cells: dict[str, Cell] = {}
            for column, value in zip(columns, values, strict=False):
                if column.name not in ("", UNUSED) and value != "":
                    where = f"{table.place(number, column.index)} ({column.heading})"
                    if column.name == "remarks" and column.name in cells:
                        value = f"{cells[column.name].value}\n{value}"
                    elif column.name in cells and (cells[column.name].value, cells[column.name].unit) != (
                        value,
                        column.unit,
                    ):
                        raise TableError(f"{where}: an earlier column gives this reading too. Keep one of the two.")
                    cells[column.name] = Cell(column.name, value, column.unit, where)
            if cells:
                self.rows.append(DataRow(place, cells))

    @cached_property
    def _mark(self) -> str:
        return self.answers.decimal_mark or decimal_mark(cell.value for row in self.rows for cell in row.cells.values())

    @cached_property
    def _orders(self) -> list[str]:
        days = {row.cells["tested_on"].value for row in self.rows if "tested_on" in row.cells}
        return [self.answers.date_order] if self.answers.date_order else dates.possible_orders(days)

    @cached_property
    def fractions(self) -> set[str]:
        """The columns in which a workbook holds only numbers under 1, as it does where it shows 0.158 as 15.8 %."""
        cells = [(name, cell.value) for row in self.rows for name, cell in row.cells.items()]
        return self.names - {name for name, value in cells if not (isinstance(value, Decimal) and 0 < value < 1)}

    def number(self, cell: Cell) -> Decimal:
        value = cell.value
        if isinstance(value, str):
            digits = value.rstrip("%abcdefghijklmnopqrstuvwxyz³/ ")
            if digits != value and unit_named(value[len(digits) :]) == (cell.unit or "pct"):
                value = digits
        return cell_number(value, self._mark)

    def day(self, cell: Cell) -> str:
        readings = dates.readings_of(cell.value)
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


def _names(columns: list[Column]) -> set[str]:
    return {column.name for column in columns} - {"", UNUSED}
