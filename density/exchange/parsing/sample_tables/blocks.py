"""A worksheet cut into its tables, each with its headings and with what the lines around it state."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import name_of, sieve_in, words_of
from density.exchange.parsing.sample_tables.sieve_sizes import BARE
from labsite.tables.columns import Cell
from labsite.tables.heading_row import UNUSED
from labsite.tables.reading import Table, Value, letters

Row = tuple[int, list[Value]]
IN_TITLES = {*names.ABOUT, *names.SIEVED, *names.RESULTS}
WEIGHED = {"wet_soil_pan_g", "dry_soil_pan_g"}
DOWN_THE_SIDE = {*names.OF_A_TRIAL, names.TIN, names.PAN, names.MOISTURE, "dry_mass_g", names.WET_MASS, UNUSED}
KEPT_FOR_THE_NEXT = ("tested_on", "performed_by", "boring")


@dataclass(frozen=True)
class Turned(Table):
    """Trials that stand side by side, as rows. A row's number is its column in the file."""

    numbers: tuple[int, ...] = ()

    def place(self, row: int, column: int) -> str:
        sheet = f"Sheet “{self.name}”, row" if self.name else "Row"
        return f"{sheet} {self.numbers[0]}, column {letters(row)}, row {self.numbers[column]}"


@dataclass
class Block:
    table: Table
    """Its first row holds its headings."""
    as_written: list[Value]
    """The row of the file by which its layout is remembered."""
    worksheet: list[Row]
    """Every row of the worksheet that it is part of."""
    titles: list[Cell] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    """The lines above it that state no value, such as “Percent passing”."""

    @property
    def headings(self) -> list[str]:
        return [str(cell) for cell in self.table.rows[0][1]]


class Cutter:
    """Goes once down one worksheet."""

    def __init__(self, table: Table, mapping: Mapping[str, str]) -> None:
        self.table, self.mapping = table, mapping
        self.blocks: list[Block] = []
        self._titles: list[Cell] = []
        self._words: list[str] = []
        self._has_a_sample_to_each_column = False

    def cut(self) -> list[Block]:
        """With no headings recognised, the widest of the first rows stands for them, so that they can be mapped."""
        rows, index = self.table.rows, 0
        while index < len(rows):
            index += self._take_turned(index) or self._take_headings(index) or self._take_row(rows[index])
        if self.blocks:
            self.blocks[-1].titles += self._titles
            return [block for block in self.blocks if len(block.table.rows) > 1] or self.blocks[:1]
        start = max(range(len(rows[:10])), key=lambda each: len(_filled(rows[each][1])))
        return [Block(self._part(rows[start:]), rows[start][1], rows)]

    def _name(self, cell: Value) -> str:
        return self.mapping.get(str(cell)) or (name_of(cell) if isinstance(cell, str) and cell else "")

    def _part(self, rows: list[Row]) -> Table:
        return Table(self.table.name, rows, self.table.delimiter)

    def _begin(self, table: Table, as_written: list[Value]) -> None:
        """What stands between two tables is the first one's, down to the line that names a sample or repeats."""
        titles, words = self._titles, self._words
        if self.blocks:
            last = self.blocks[-1]
            starts = {*names.NAMING, *(cell.name for cell in last.titles)}
            first = next((index for index, cell in enumerate(titles) if cell.name in starts), 0)
            last.titles, titles = last.titles + titles[:first], titles[first:]
            own = {cell.name for cell in titles}
            kept = KEPT_FOR_THE_NEXT if own & names.NAMING.keys() else names.ABOUT
            titles += [cell for cell in last.titles if cell.name in kept and cell.name not in own]
            words = words or (last.words if last.as_written == as_written else [])
        self.blocks.append(Block(table, as_written, self.table.rows, titles, words))
        self._titles, self._words = [], []

    def _take_turned(self, start: int) -> int:
        """Takes a form that has its labels down the side and a column to each trial. Gives the count of its rows."""
        rows: list[Row] = []
        seen: list[str] = []
        for number, cells in self.table.rows[start : start + 20]:
            name = self._name(_filled(cells)[0])
            is_again = name != UNUSED and name in seen
            if name not in DOWN_THE_SIDE or is_again or self._is_headings(cells):
                break
            rows.append((number, cells))
            seen.append(name)
        if not (set(seen) >= WEIGHED or {"blows", names.MOISTURE} <= set(seen)):
            return 0
        side = min(cells.index(_filled(cells)[0]) for _, cells in rows)
        turned: list[Row] = [(side, [_filled(cells)[0] for _, cells in rows])]
        for column in range(side + 1, max(len(cells) for _, cells in rows)):
            values = [cells[column] if column < len(cells) else "" for _, cells in rows]
            if any(map(is_number, values)):
                turned.append((column, values))
        self._begin(Turned(self.table.name, turned, numbers=tuple(number for number, _ in rows)), rows[0][1])
        return len(rows)

    def _take_headings(self, start: int) -> int:
        """Takes one row of headings, or two where the upper one spans the lower. Gives how many it took."""
        (number, cells), below = self.table.rows[start], self.table.rows[start + 1 : start + 2]
        if not any(self._name(cell) or _is_named_sieve(cell) for cell in (*cells, *(below[0][1] if below else ()))):
            return 0
        headings, taken = cells, 1
        if below and not self._stated((number, cells)) and self._spans(cells, lower := below[0][1]):
            headings, cells, taken = self._joined(cells, lower), lower, 2
        if not self._is_headings(headings):
            return 0
        self._words += map(str, _filled(self.table.rows[start][1])) if taken == 2 else ()
        self._begin(self._part([(number, headings)]), cells)
        known = {self._name(cell) for cell in headings}
        self._has_a_sample_to_each_column = bool(known & names.SIZES.keys() and not known & names.QUANTITIES.keys())
        return taken

    def _spans(self, upper: list[Value], lower: list[Value]) -> bool:
        if (len(upper) == 1 < len(lower)) or not self._is_headings(joined := self._joined(upper, lower)):
            return False
        if self._is_headings(lower):
            is_data = bool(self.blocks) and any(map(is_number, upper)) and not self._name(upper[0])
            return not is_data
        has_figures = any(re.search(r"\d", str(cell)) for cell in lower)
        gained = len(self._known(joined)) - len(self._known(upper))
        return gained > 1 if has_figures else gained >= 0 and not any(map(is_number, upper))

    def _joined(self, upper: list[Value], lower: list[Value]) -> list[Value]:
        joined: list[Value] = []
        times, spanning = Counter(lower), ""
        for index in range(max(len(upper), len(lower))):
            above, below = (str(cells[index]) if index < len(cells) else "" for cells in (upper, lower))
            spanning = above or spanning
            both = f"{spanning} {below}".strip()
            is_better = self._name(both) or sieve_in(both)[0] or (above and times[below] > 1)
            joined.append(above if not below else both if is_better else below)
        return joined

    def _known(self, cells: list[Value]) -> set[str]:
        return {self._name(cell) or (str(cell) if _is_named_sieve(cell) else "") for cell in cells} - {"", UNUSED}

    def _is_headings(self, cells: list[Value]) -> bool:
        own = {self._name(cell) for cell in cells} - {"", UNUSED, names.PAN}
        sieves = {cell for cell in cells if _is_named_sieve(cell)}
        numbers = sum(map(is_number, cells))
        if not (own or len(sieves) > 2) or self._is_all_stated(cells):
            return False
        if own & names.SIZES.keys():
            return len(_filled(cells)) > 1
        if numbers:
            return bool(own & names.NAMING.keys()) and numbers + len(sieves) > 2
        return len(own) + len(sieves) > 1 and bool(sieves or own - names.ABOUT.keys())

    def _is_all_stated(self, cells: list[Value]) -> bool:
        """Such as `Sample, 12, Dry mass, 500`, which has no value that could be a heading."""
        stated = self._stated((0, cells))
        has_colon = any(isinstance(cell, str) and re.search(r":( |$)", cell) for cell in cells)
        labels = sum(self._name(cell) in IN_TITLES for cell in cells)
        has_figure = any(re.search(r"\d", str(cell.value)) for cell in stated)
        return bool(stated) and (has_colon or (has_figure and len(stated) == labels))

    def _take_row(self, row: Row) -> int:
        filled, stated = _filled(row[1]), self._stated(row)
        is_title = str(filled[0]).endswith(":") or not self._has_a_sample_to_each_column
        is_title &= self._is_all_stated(row[1]) or len(filled) == 2
        is_title &= sum(map(is_number, filled)) <= len(stated) + sum(str(cell).endswith(":") for cell in filled)
        if stated and (not self.blocks or is_title or len(filled) == 1):
            # Under the sieves, a total is their sum and not the mass that was weighed out.
            is_sum = bool(self.blocks and not self._titles) and words_of(str(filled[0]))[0] <= {"total", "mass"}
            self._titles += [] if is_sum else stated
        elif not self.blocks or (len(filled) == 1 and _is_caption(filled[0])):
            self._words += map(str, filled)
        else:
            last = self.blocks[-1]
            if isinstance(last.table, Turned):
                self._words += map(str, filled[:1])
                return 1
            if len(last.table.rows) > 1 and (self._words or any(cell.name in names.NAMING for cell in self._titles)):
                self._begin(self._part(last.table.rows[:1]), last.as_written)
            self.blocks[-1].titles += self._titles
            self.blocks[-1].words = self.blocks[-1].words + self._words
            self._titles, self._words = [], []
            self.blocks[-1].table.rows.append(row)
        return 1

    def _stated(self, row: Row) -> list[Cell]:
        """Gives the value in or after each label, such as “Dry mass (g): 500”."""
        number, stated = row[0], []
        cells = [(index, cell) for index, cell in enumerate(row[1]) if cell != ""]
        for at, (index, cell) in enumerate(cells):
            label, colon, own = (str(cell).replace("=", ":", 1) if ":" not in str(cell) else str(cell)).partition(":")
            if not isinstance(cell, str) or (name := self._name(label.strip())) not in IN_TITLES:
                continue
            after = [each for _, each in cells[at + 1 : at + 3]]
            value, unit = own.strip() or next(iter(after), ""), words_of(label)[1]
            beyond = "" if own.strip() or len(after) < 2 else str(after[1])
            is_unit = not words_of(beyond)[0] - {"pct"}
            is_label = not own.strip() and (str(value).endswith(":") or (not colon and self._is_heading(value, name)))
            if value != "" and not is_label and (colon or is_unit or beyond.endswith(":") or self._name(beyond)):
                place = f"{self.table.place(number, index)} ({label.strip()})"
                stated.append(Cell(name, value, unit or words_of(beyond)[1] * is_unit, place, self.table.name))
        return stated

    def _is_heading(self, value: Value, after: str) -> bool:
        return _is_named_sieve(value) or (bool(self._name(value)) and after != "description")


def is_number(cell: Value) -> bool:
    return isinstance(cell, Decimal) or (isinstance(cell, str) and bool(BARE.fullmatch(cell.rstrip("% "))))


def _is_named_sieve(cell: Value) -> bool:
    return isinstance(cell, str) and not is_number(cell) and sieve_in(cell)[0] not in ("", names.PAN)


def _is_caption(cell: Value) -> bool:
    """It says what the rows below it hold, as “Plastic limit” or “Percent retained” does."""
    words = words_of(str(cell))[0]
    return len(words) < 6 and bool(words & {"liquid", "plastic", "moisture", "pass", "retained"})


def _filled(cells: list[Value]) -> list[Value]:
    return [cell for cell in cells if cell != ""]
