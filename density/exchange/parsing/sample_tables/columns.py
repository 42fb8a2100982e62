"""What each column of a table of sample tests holds, judged by its heading and by those beside it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.blocks import WEIGHED, Block, is_number
from density.exchange.parsing.sample_tables.headings import (
    AT_A_SIEVE,
    PAN,
    UNSTATED,
    at_sieve,
    name_of,
    sieve_in,
    words_of,
)
from density.exchange.parsing.sample_tables.sieve_sizes import BARE, NUMBERS, Written, openings
from labsite.tables.columns import Answers, Columns
from labsite.tables.heading_row import UNUSED, Column, Known
from labsite.tables.problems import Problem
from labsite.tables.reading import letters
from labsite.worksheet.numbers import parse_number
from labsite.worksheet.sieves import us_sieve
from proctor.methods.sieve_stack import E11_STACKS

OF_A_SAMPLE = re.compile(r"sample_in_[A-Z]+")
OTHER_TESTS = {"mold": "a Proctor", "mould": "a Proctor", "penetration": "a fall cone test"}


def columns_of(block: Block, answers: Answers) -> Columns:
    """Its notes and problems include those of its headings."""
    namer = _Namer(block)
    table = Columns([block.table], Known({}, {}, namer.name), answers, names.NAMING)
    table.notes[:0], table.problems[:0] = namer.notes, namer.problems
    return table


def choices_for(columns: Iterable[Column]) -> dict[str, str]:
    """Gives what a heading can be mapped to: labels by name. The file's own sieves are offered with the usual ones."""
    columns = list(columns)
    choices = {name: label for name, label in names.LABELS.items() if name != UNSTATED}
    if any(column.name in names.SIZES for column in columns):
        indexes = sorted({column.index for column in columns})
        choices |= {_of_a_sample(index): f"The figures of the sample in column {letters(index)}" for index in indexes}
    own = {found[2]: found[1] for column in columns if (found := AT_A_SIEVE.fullmatch(column.name))}
    usual = {size for stack in E11_STACKS.values() for size in stack.split()}
    for quantity, label in names.QUANTITIES.items():
        sizes = own.keys() | (usual if quantity in (names.PASSING, names.MASS) else set())
        for size in sorted(sizes | {PAN}, key=lambda each: 0 if each == PAN else -float(each)):
            name = at_sieve(quantity, size)
            is_open = quantity in (UNSTATED, names.RETAINED, names.RETAINED_PCT)
            if any(column.name == name for column in columns) or not (is_open or name == "passing_pct_at_pan"):
                choices[name] = f"{label}: {_sieve_label(size)}"
    return choices


def _sieve_label(size: str) -> str:
    name = "pan" if size == PAN else us_sieve(size)
    return name if size == PAN or name.endswith("mm") else f"{name} ({size} mm)"


def _of_a_sample(index: int) -> str:
    return f"sample_in_{letters(index)}"


def quantity_of_title(block: Block) -> str:
    said = {names.quantity_in(text) for text in block.words if words_of(text)[0] & {"pass", "retained", "cum"}}
    return said.pop() if len(said) == 1 else ""


class _Namer:
    def __init__(self, block: Block) -> None:
        self.block = block
        self.notes: list[str] = []
        self.problems: list[Problem] = []

    def name(self, columns: list[Column]) -> list[Column]:
        """Any row but the block's first is left unnamed, so that it is not taken for the headings."""
        if [column.heading for column in columns] != self.block.headings:
            return [replace(column, name="") for column in columns]
        self.notes, self.problems = [], []
        columns = [self._alone(column) for column in columns]
        has_sizes = any(column.name in names.SIZES for column in columns)
        columns = self._with_samples(columns) if has_sizes else self._with_sieves(columns)
        for column in columns if {column.name for column in columns} >= WEIGHED else ():
            for word in words_of(column.heading)[0] & OTHER_TESTS.keys() if not column.by_hand else ():
                words = (
                    f"“{column.heading}” shows that these weights are of {OTHER_TESTS[word]}, which is not read here."
                )
                self.problems.append(Problem(words))
        return self._once_each([_among(column, columns) for column in columns])

    def _alone(self, column: Column) -> Column:
        words, unit = words_of(column.heading)
        name = column.name if column.by_hand else name_of(column.heading)
        if name in names.SIZES and not (unit or column.unit) and words & {"no", "mesh"} and "size" not in words:
            unit = NUMBERS
        is_length = unit in ("mm", "um", "in") and AT_A_SIEVE.fullmatch(name)
        return replace(column, name=name, unit="" if is_length else unit or column.unit)

    def _with_samples(self, columns: list[Column]) -> list[Column]:
        """Beside a column of sieves with no figures of its own, each column of numbers is a sample."""
        if any(column.name in (*names.QUANTITIES, "sieve_soil_g") for column in columns):
            return columns
        rows = [cells for _, cells in self.block.table.rows[1:]]
        return [
            replace(column, name=_of_a_sample(column.index), guessed=True)
            if column.heading
            and not column.name
            and any(is_number(cells[column.index]) for cells in rows if column.index < len(cells))
            else column
            for column in columns
        ]

    def _with_sieves(self, columns: list[Column]) -> list[Column]:
        free = [each for each in columns if not each.by_hand and each.name in ("", PAN, "pan_g", *names.QUANTITIES)]
        found = {each.index: said for each in free if (said := sieve_in(each.heading))[0]}
        written = {index: sieve for index, (sieve, _) in found.items() if sieve != PAN}
        mapped = {at[1] for each in columns if (at := AT_A_SIEVE.fullmatch(each.name))}
        if not (written or mapped):
            return columns
        stated = mapped | {quantity for index, (_, quantity) in found.items() if quantity}
        usual = quantity_of_title(self.block) or (next(iter(stated)) if len(stated) == 1 else UNSTATED)
        has_pan = len(found) > len(written) and not {each.name for each in columns} >= WEIGHED
        sizes: dict[int, Decimal | str] = dict.fromkeys(found.keys() - written.keys() if has_pan else (), PAN)
        for quantity in {found[index][1] or usual for index in written}:
            own = {index: sieve for index, sieve in written.items() if (found[index][1] or usual) == quantity}
            is_checked = has_pan or quantity in (names.PASSING, names.CUMULATIVE_SHARE, UNSTATED)
            sizes |= self._sizes(own, is_checked=is_checked)
        if usual != UNSTATED and any(not quantity for _, quantity in found.values()):
            whose = "the title" if quantity_of_title(self.block) else "the other headings"
            self.notes.append(f"The sieves' figures are read as {names.QUANTITIES[usual].lower()}, going by {whose}.")
        masses = {words_of(text)[1] for text in self.block.words if names.quantity_in(text)} & {*names.MASS_UNITS}

        def named(column: Column) -> Column:
            unit = column.unit if column.unit in names.MASS_UNITS else next(iter(masses), "")
            name = at_sieve(found[column.index][1] or usual, sizes[column.index])
            return replace(column, name=name, unit=unit if "_pct" not in name else "")

        return [named(column) if column.index in sizes else column for column in columns]

    def _sizes(self, written: dict[int, str], *, is_checked: bool) -> dict[int, Decimal]:
        units = {words_of(text)[1] for text in self.block.words if "size" in words_of(text)[0]} & {"mm", "um"}
        try:
            sieves: list[Written] = [parse_number(it) if BARE.fullmatch(it) else it for it in written.values()]
            sizes, note = openings(sieves, next(iter(units), ""), is_checked=is_checked)
        except ValueError as problem:
            self.problems.append(Problem(str(problem), cell=self.block.table.place(self.block.table.rows[0][0], 0)))
            return {}
        self.notes += filter(None, [note])
        return dict(zip(written, sizes, strict=True))

    def _once_each(self, columns: list[Column]) -> list[Column]:
        """Two columns of one figure must agree. Of two names, dates or sizes, the likelier one counts."""
        kept, taken = list(columns), set[str]()
        for column in sorted(columns, key=lambda each: (not each.by_hand, words_of(each.heading)[0] == {"no"})):
            name = column.name
            if name in names.SIZES and name in taken:
                name = next(iter(names.SIZES.keys() - taken), "")
            elif name in (*names.ABOUT, "pan_number", "limit") and name in taken and name != "remarks":
                name = ""
            kept[column.index] = replace(column, name=name)
            taken.add(name)
        return kept


def _among(column: Column, columns: list[Column]) -> Column:
    """Gives a column the meaning that it has beside the others."""
    others, name = {each.name for each in columns if each is not column}, column.name
    has_sieves = bool(others & names.SIZES.keys()) or any(map(AT_A_SIEVE.fullmatch, others))
    has_gross, has_tin = bool(others & WEIGHED), bool(others & {"pan_g", names.TIN, PAN})
    has_weights = has_gross or names.WET_MASS in others
    if column.by_hand:
        return column
    if name in (names.TIN, PAN):
        name = "" if not has_weights else "pan_number" if "pan_g" in others else "pan_g"
    elif name == names.WET_MASS:
        name = UNUSED if has_gross else "wet_soil_pan_g" if has_tin else name
    elif name == "dry_mass_g" and has_weights and not has_sieves:
        name = UNUSED if has_gross else "dry_soil_pan_g" if has_tin else name
    elif name == "blows" and not has_weights:
        # A boring log's blows are those of its sampler.
        name = name if names.MOISTURE in others and not (has_sieves or others & names.LIMITS.keys()) else UNUSED
    elif name == "limit" and not (has_weights or "blows" in others):
        name = UNUSED
    elif name in (*names.QUANTITIES, *names.OF_A_SIEVE) and not others & names.SIZES.keys():
        name = ""
    return column if name == column.name else replace(column, name=name, guessed=bool(name))
