"""A worksheet cut into its tables, each with its headings, its title and its captions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import name_of, quantity_in, sieve_in, words_of
from density.exchange.parsing.sample_tables.titles import filled, is_named_sieve, is_number, title_cells
from labsite.tables.columns import Cell
from labsite.tables.heading_row import UNUSED
from labsite.tables.reading import Table, Value, letters

Row = tuple[int, list[Value]]
TRIAL_LABELS = {*names.OF_A_TRIAL, names.MOISTURE, names.DRY_MASS, names.WET_MASS, UNUSED}
CAPTION_WORDS = {"liquid", "plastic", "ll", "pl", "moisture", "water", "pass", "retained"}
OF_SAMPLE_COLUMNS = {*names.SIZES, "reference", "", UNUSED}
OF_ANOTHER_TEST = (names.OPTIMUM, names.ANOTHER_TEST)
TITLES_THAT_CARRY_ON = ("tested_on", "performed_by", "boring", "job")
NAMES_THE_TEST = re.compile(r"(?i)(test( type| method)?|method|mou?ld\b.*) ?(:.*)?")


@dataclass(frozen=True)
class TransposedTable(Table):
    """A table that has its labels down the side, turned so that they are headings. A row's number is its column."""

    file_rows: tuple[int, ...] = ()

    def place(self, row: int, column: int) -> str:
        table = f"Sheet “{self.name}”, table" if self.name else "Table"
        return f"{table} at row {self.file_rows[0]}, column {letters(row)}, row {self.file_rows[column]}"


@dataclass
class Block:
    """One table of a worksheet. Its first row holds its headings."""

    table: Table
    as_written: list[Value]
    """The row of the file by which its mapping is remembered."""
    titles: list[Cell] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    """The lines above it that state no value, such as “Percent passing”."""

    @property
    def headings(self) -> list[str]:
        return [str(cell) for cell in self.table.rows[0][1]]


def transposed(table: Table, rows: list[Row], side: int, columns: list[int]) -> TransposedTable:
    """Gives these columns as rows, under the labels of the column `side`."""
    turned = [(at, [cells[at] if at < len(cells) else "" for _, cells in rows]) for at in (side, *columns)]
    return TransposedTable(table.name, turned, file_rows=tuple(number for number, _ in rows))


class WorksheetSplitter:
    """Goes once down a worksheet, and sorts its rows into headings, data, titles and captions."""

    def __init__(self, table: Table, mapping: Mapping[str, str]) -> None:
        self.table, self.mapping = table, mapping
        self.blocks: list[Block] = []
        self.notes: list[str] = []
        self._titles: list[Cell] = []
        self._captions: list[str] = []
        self._names: list[str] = []
        """The names of the columns of the table whose rows are being taken."""
        self._across: list[Row] = []
        """The rows such as “Boring, B-1, B-2” that tell of the columns of the next table."""
        index = 0
        while index < len(self.table.rows):
            taken = self._take_trial_form(index) or self._take_names_across(index) or self._take_headings(index)
            index += taken or self._take_row(index)
        self._pass_over(self._across)
        if self.blocks:
            self.blocks[-1].titles += self._titles
        self.blocks = [block for block in self.blocks if len(block.table.rows) > 1] or self.blocks[:1]

    def _name(self, cell: Value) -> str:
        return self.mapping.get(str(cell)) or (name_of(cell) if isinstance(cell, str) else "")

    def _pass_over(self, rows: list[Row]) -> None:
        self.notes += [
            f"{self.table.place(at, 0)}: this row is under no known headings, and is not read." for at, _ in rows
        ]

    def _begin(self, table: Table, as_written: list[Value]) -> None:
        """The titles between two tables are the upper one's, down to the line that names a sample or repeats."""
        titles, captions = self._titles, self._captions
        if self.blocks:
            last = self.blocks[-1]
            starts = {*names.NAMING, *(cell.name for cell in last.titles)}
            first = next((index for index, cell in enumerate(titles) if cell.name in starts), 0)
            last.titles, titles = last.titles + titles[:first], titles[first:]
            own = {cell.name for cell in titles}
            kept = TITLES_THAT_CARRY_ON if own & names.NAMING.keys() else names.ABOUT
            titles += [cell for cell in last.titles if cell.name in kept and cell.name not in own]
            captions = captions or (last.captions if last.as_written == as_written else [])
        self.blocks.append(Block(table, as_written, titles, captions))
        self._titles, self._captions, self._across = [], [], []
        self._names = [] if isinstance(table, TransposedTable) else list(map(self._name, table.rows[0][1]))

    def _take_trial_form(self, start: int) -> int:
        """Takes a form that has its labels down the side and a column to each trial. Gives the count of its rows."""
        rows: dict[object, Row] = {}
        for number, cells in self.table.rows[start : start + 20]:
            if not rows and cells[0] == "" and {"liquid_limit", "plastic_limit"} <= set(map(self._name, cells)):
                cells = ["Limit", *cells[1:]]
            name = self._name(filled(cells)[0])
            is_other = name in names.ABOUT or (bool(rows) and not name)
            is_across = self._is_across(number, cells)
            is_other &= len(filled(cells)) > 1 and title_cells(self.table, number, cells) is None
            if not is_across and (
                not (name in TRIAL_LABELS or is_other) or (name != "limit" and self._is_headings(cells))
            ):
                break
            if (name in rows and name != "limit") or (not rows and len(filled(cells)) == 1):
                break
            rows[number if name in ("", UNUSED) or name in rows else name] = (number, cells)
        if not (rows.keys() >= {"wet_soil_pan_g", "dry_soil_pan_g"} or rows.keys() >= {"blows", names.MOISTURE}):
            return 0
        form = [*self._across, *rows.values()]
        if any(cell.name == "reference" for cell in self._titles):
            # Under the sample's own name, “Sample no., 1, 2, 3” counts its trials.
            form = [row for row in form if not self._counts_trials(filled(row[1]))]
        side = min(cells.index(filled(cells)[0]) for _, cells in form)
        columns = sorted({at for _, cells in form for at, cell in enumerate(cells) if at > side and is_number(cell)})
        self._begin(transposed(self.table, form, side, columns), form[0][1])
        return len(rows)

    def _counts_trials(self, cells: list[Value]) -> bool:
        return self._name(cells[0]) == "reference" and all(str(it) == str(at) for at, it in enumerate(cells[1:], 1))

    def _is_across(self, number: int, cells: list[Value]) -> bool:
        """“Sample, A, B, C” tells of several columns, and “Sample, S-1, Colour, Brown” is a title."""
        label, *values = filled(cells)
        if self._name(label) not in (*names.ABOUT, *names.SAMPLE_MASSES) or len(values) < 2:
            return False
        allowed = ("", UNUSED, *names.SOIL_FRACTIONS) if self._name(label) == "description" else ("",)
        has_sieves = any(map(is_named_sieve, values)) and values[0] not in ("#1", "No. 1")
        if has_sieves or any(self._name(it) not in allowed or re.search(r"\D:", str(it)) for it in values):
            return False
        is_alike = len({bool(re.search(r"\d", str(it))) for it in values}) == 1
        is_alike &= ":" not in str(label) or bool(self._across) or all(len(str(it)) < 3 for it in values)
        is_alike &= self._name(label) in names.NAMING or bool(self._across)
        return is_alike or title_cells(self.table, number, cells) is None

    def _take_names_across(self, index: int) -> int:
        """Keeps a row that tells of several samples for the table below, and begins one that has no headings."""
        (number, cells), *below = self.table.rows[index : index + 12]
        label, is_across = filled(cells)[0], self._is_across(number, cells)
        # A table that has a column to each sample goes on until a label repeats.
        goes_on = self._names and {*self._names} <= OF_SAMPLE_COLUMNS and self._name(label) != "reference"
        if is_across and goes_on and all(label not in each for _, each in self.blocks[-1].table.rows):
            return 0
        if is_across and (self._across or self._has_labels_down_the_side(below)):
            self._across.append((number, cells))
            self._names = []
            return 1
        if self._across and (is_named_sieve(label) or self._name(label) in names.RESULTS) and len(filled(cells)) > 1:
            headings: list[Value] = [""] * max(len(each) for _, each in (*self._across, (number, cells)))
            headings[cells.index(label)] = "Sample"
            rows = [(self._across[0][0], headings), *self._across, (number, cells)]
            self._begin(replace(self.table, rows=rows), self._across[0][1])
            return 1
        return 0

    def _has_labels_down_the_side(self, rows: list[Row]) -> bool:
        for number, cells in rows:
            label, *values = filled(cells)
            if self._is_headings(cells) and not self._is_across(number, cells) and self._name(label) != "limit":
                return self._has_sample_columns(cells)
            is_label = is_named_sieve(label) or self._name(label) in (*names.RESULTS, *names.WEIGHTS)
            if is_label and sum(map(is_number, values)) > 1:
                return True
        return False

    def _has_sample_columns(self, headings: list[Value]) -> bool:
        """They are such as “Sieve, S-1, S-2” or “Sieve, % Passing, % Passing”."""
        first, *others = map(self._name, filled(headings))
        own = [name for name in others if name not in (*names.SIZES, UNUSED)]
        return first in names.SIZES and len(own) > len(set(own)) == 1

    def _take_headings(self, start: int) -> int:
        """Takes one row of headings, or two that are read together. Gives how many it took."""
        (number, cells), *below = self.table.rows[start : start + 2]
        headings, taken = cells, 1
        if not any(map(self._name, cells)) and not any(map(is_named_sieve, cells)) and any(map(is_number, cells)):
            return 0
        if below and (joined := self._joined(number, cells, below[0][1])):
            headings, taken = joined, 2
        elif not self._is_headings(cells) or self._is_title(number, cells):
            return 0
        if self._across and self._has_sample_columns(headings):
            self._captions += map(str, headings)
            is_named = any(self._name(filled(each)[0]) == "reference" for _, each in self._across)
            dropped = (*names.QUANTITIES, "") if is_named else (*names.QUANTITIES,)
            rows = [(number, ["" if self._name(it) in dropped else it for it in headings]), *self._across]
        else:
            self._pass_over(self._across)
            rows = [(number, headings)]
        self._begin(replace(self.table, rows=rows), cells)
        return taken

    def _is_title(self, number: int, cells: list[Value]) -> bool:
        """“Sample, 12, Dry mass, 500” is a title, and “Sample, Colour, LL, Odour” is a row of headings."""
        stated = title_cells(self.table, number, cells)
        has_figure = any(char.isdigit() for cell in stated or () for char in str(cell.value))
        has_own_column = any(self._name(cell) in (*names.OF_A_SIEVE, *names.OF_A_TRIAL) for cell in cells)
        return stated is not None and not has_own_column and (has_figure or any(":" in str(cell) for cell in cells))

    def _is_headings(self, cells: list[Value]) -> bool:
        known, sieves = set(map(self._name, cells)) - {"", UNUSED}, sum(map(is_named_sieve, cells))
        numbers = sum(map(is_number, cells))
        if numbers and self._names and filled(cells)[0] != filled(self.blocks[-1].table.rows[0][1])[0]:
            return False
        if known & names.SIZES.keys():
            return len(filled(cells)) > 1
        if numbers:
            return bool(known & names.NAMING.keys()) and numbers + sieves > 2
        return bool(known or sieves > 2) and len(known) + sieves > 1 and bool(sieves or known - names.ABOUT.keys())

    def _joined(self, number: int, upper: list[Value], lower: list[Value]) -> list[Value]:
        """Gives two rows as one row of headings, or nothing if they are not that. A blank upper cell is spanned."""
        is_caption = len(filled(upper)) == 1 and upper.index(filled(upper)[0]) <= lower.index(filled(lower)[0])
        if is_caption or any(map(is_number, upper)):
            return []
        joined: list[Value] = []
        spanning = ""
        for above, below in zip_longest(map(str, upper), map(str, lower), fillvalue=""):
            spanning, own = above or spanning, self._name(below)
            both = f"{spanning} {below}".strip()
            adds_up = not own or lower.count(below) > 1 or (self._name(both) and (above or own in names.OF_A_SIEVE))
            adds_up = adds_up or (own == names.MOISTURE and any(it.search(spanning) for it in OF_ANOTHER_TEST))
            keeps_sieve = not is_named_sieve(below) or sieve_in(both)[0]
            joined.append(above if below in ("", above) else both if adds_up and keeps_sieve else below)
            if self._name(above) in (*names.SIZES, *names.NAMING) and not self._name(joined[-1]):
                return []
        gain = self._count_known(joined) - self._count_known(upper)
        is_better = gain >= (2 if any(map(is_number, lower)) else 0) and not self._is_title(number, upper)
        return joined if is_better and self._is_headings(joined) else []

    def _count_known(self, cells: list[Value]) -> int:
        return sum(bool(self._name(cell) or sieve_in(str(cell))[0] or quantity_in(str(cell))) for cell in cells)

    def _take_row(self, index: int) -> int:
        number, cells = self.table.rows[index]
        first, *others = filled(cells)
        stated = title_cells(self.table, number, cells)
        if stated is not None and not self._is_data(cells):
            # Under the sieves, a total is their sum and not the mass that was weighed out.
            is_sum = bool(self._names) and not self._titles and words_of(str(first))[0] <= {"total", "mass"}
            self._titles += [] if is_sum else stated
            if not self._names and NAMES_THE_TEST.fullmatch(str(first)):
                self._captions += map(str, (first, *others))
        elif not self._names or (not others and words_of(str(first))[0] & CAPTION_WORDS and not is_named_sieve(first)):
            self._captions += map(str, (first, *others))
            if any(map(is_number, others)) or (others and (self._across or self._name(first) in names.NAMING)):
                self._pass_over([(number, cells)])
        else:
            last = self.blocks[-1]
            if self._captions or any(cell.name in (*names.NAMING, "job") for cell in self._titles):
                self._begin(replace(last.table, rows=last.table.rows[:1]), last.as_written)
            self.blocks[-1].titles += self._titles
            self.blocks[-1].table.rows.append((number, cells))
            self._titles = []
        return 1

    def _is_data(self, cells: list[Value]) -> bool:
        """A row of the table may begin with a word that is also a label, as “Plastic, 21.3” and “Sand, 12” do."""
        under = [name for name, cell in zip(self._names, cells, strict=False) if cell != ""]
        if not under or ":" in str(filled(cells)[0]) or len(filled(cells)) == 1:
            return False
        has_sample_columns = {*self._names} <= OF_SAMPLE_COLUMNS and under[0] != ""
        is_result = under[0] == "limit" and under[-1] != names.MOISTURE and len(under) < 3
        return has_sample_columns or (under[0] in (*names.ABOUT, "limit") and not is_result) or is_number(cells[0])
