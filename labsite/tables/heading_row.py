"""Finding a table's heading row, and what its title states."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from labsite.tables import dates
from labsite.tables.headings import plain, spellings, split_unit, unit_named
from labsite.tables.reading import SPARE_ROWS, Table, Value, letters

UNUSED = "-"
"""The name of a column that is known, or mapped by hand, and not read."""


@dataclass(frozen=True)
class Known:
    """Column names by plain heading."""

    names: Mapping[str, str]
    fallbacks: Mapping[str, str]
    """Those that count only where no other column has the name."""
    guess: Callable[[list["Column"]], list["Column"]] = list
    """Names the columns that the lists do not, and corrects those that their neighbours explain."""
    results: Collection[str] = ()
    """The names of columns that are only checked. They make no row of data, and no sheet of another layout."""
    in_titles: Collection[str] = ()
    """The names that a title above the table may give for all its rows."""


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str
    """Empty if the heading is not recognised."""
    unit: str
    key: str = ""
    """What a mapping calls it: its heading, or its letter where the heading is blank or stands twice."""
    by_hand: bool = False
    guessed: bool = False
    read_since_release_2: bool = False
    """That release did not know its heading, so a row that it imported lacks this column."""
    mapped_as: str = ""
    """The name that a mapping gave it, which may carry a unit."""


@dataclass(frozen=True)
class Headings:
    columns: list[Column]
    start: int
    """The index of the first row below them."""
    stated: dict[str, tuple[Value, str]]
    """By name: a value that the title gives and no column does, and its place."""

    @property
    def names(self) -> set[str]:
        return _names(self.columns) | set(self.stated)

    def stand_again_in(self, values: list[Value]) -> bool:
        pairs = zip(values, self.columns, strict=False)
        return len(values) == len(self.columns) and all(plain(str(a)) == plain(b.heading) for a, b in pairs)


def find_headings(table: Table, known: Known, mapping: Mapping[str, str]) -> Headings:
    """With no heading recognised, the widest of the first rows, so that it can be mapped by hand."""
    rows = [(start, _columns(cells, known, mapping)) for start, (_, cells) in enumerate(table.rows[:SPARE_ROWS], 1)]
    candidates = [each for each in rows if not _is_title(each[1])] or rows
    widest = max(candidates[:10], key=lambda each: len(each[1]))
    best = max(candidates, key=lambda each: len(_names(each[1])))
    start, columns = best if len(_names(best[1])) > 1 or len(best[1]) == len(widest[1]) else widest
    stated = {
        name: (value, place)
        for name, (value, place) in stated_in(table, table.rows[: start - 1], known).items()
        if name not in _names(columns) and (dates.readings_of(value) if name == "tested_on" else value != "")
    }
    below = [str(cell) for cell in table.rows[start][1]] if start < len(table.rows) else []
    headings = {column.heading for column in columns}
    if below and all(unit_named(cell) or cell in ("", "-", *headings) for cell in below):
        units = [unit_named(cell) for cell in below] + [""] * len(columns)
        return Headings(_columns(table.rows[start - 1][1], known, mapping, units), start + 1, stated)
    return Headings(columns, start, stated)


def _columns(cells: list[Value], known: Known, mapping: Mapping[str, str], units: Sequence[str] = ()) -> list[Column]:
    headings = [str(cell) for cell in cells]
    keys = [_key(index, heading, headings[:index]) for index, heading in enumerate(headings)]
    columns = [_column(index, heading, keys[index], known.names, mapping) for index, heading in enumerate(headings)]
    for index, column in enumerate(columns):
        if not column.name:
            other = _column(index, column.heading, column.key, known.fallbacks, mapping)
            columns[index] = column if other.name in _names(columns) else other
    return known.guess([replace(each, unit=each.unit or units[each.index]) for each in columns] if units else columns)


def _key(index: int, heading: str, earlier: list[str]) -> str:
    if not heading:
        return f"Column {letters(index)}"
    return f"{heading} (column {letters(index)})" if heading in earlier else heading


def _column(index: int, heading: str, key: str, names: Mapping[str, str], mapping: Mapping[str, str]) -> Column:
    ways = spellings(heading)
    name, unit = next(((names[words], unit) for words, unit in ways if words in names), ("", ""))
    mapped_as = chosen = mapping.get(key, mapping.get(heading))
    if chosen and chosen.endswith("_pcf"):
        chosen = in_kg_m3(chosen)
    if chosen is not None and chosen != name:
        name, unit = chosen, next((unit for _, unit in ways if unit), "") or split_unit(heading)[1]
    unit = unit or ("pcf" if chosen != mapped_as else "")
    return Column(index, heading, name, unit, key, by_hand=chosen is not None, mapped_as=mapped_as or "")


def in_pcf(name: str) -> str:
    """A density's column may be mapped by either name. The unit in its heading counts first."""
    return re.sub("_kg_m3$", "_pcf", name)


def in_kg_m3(name: str) -> str:
    return re.sub("_pcf$", "_kg_m3", name)


def unheaded(index: int, mapping: Mapping[str, str]) -> Column:
    """A column beyond the last heading."""
    return _column(index, "", _key(index, "", []), {}, mapping)


def _is_title(columns: list[Column]) -> bool:
    """Such as `Date:, 2026-05-14, Source:, Pit 5`."""
    labels = [(one, other) for one, other in pairwise(columns) if one.name]
    return bool(labels) and all(one.heading.endswith(":") and not other.name for one, other in labels)


def stated_in(table: Table, rows: list[tuple[int, list[Value]]], known: Known) -> dict[str, tuple[Value, str]]:
    """By name: the value after each label such as `Date:`, and its place."""
    stated: dict[str, tuple[Value, str]] = {}
    for number, cells in rows:
        for index, (cell, beside) in enumerate(zip(cells, [*cells[1:], ""], strict=True)):
            label = re.fullmatch(r"([^:]{2,30}):\s*(.*)", str(cell))
            if label and (name := known.names.get(plain(label[1]), "")) in known.in_titles:
                stated.setdefault(name, (label[2] or beside, table.place(number, index)))
    return stated


def _names(columns: list[Column]) -> set[str]:
    return {column.name for column in columns} - {"", UNUSED}
