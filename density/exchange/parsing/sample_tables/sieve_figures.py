"""What a sieve's figures are, where the headings leave it open. Arithmetic settles it, or the sample is refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import (
    CUMULATIVE_MASS,
    CUMULATIVE_SHARE,
    MASS,
    PASSING,
    RETAINED,
    RETAINED_PCT,
    SHARE,
    UNSTATED,
)
from density.exchange.parsing.sample_tables.specimens import Cells, Specimen
from labsite.tables.columns import Cell
from labsite.tables.problems import RowError

Series = list[Decimal | None]
"""A figure for each sieve, largest first, and last the pan's."""
Figures = dict[str, Series]
PERCENTAGES = (PASSING, CUMULATIVE_SHARE, SHARE, RETAINED_PCT, UNSTATED)
ADDS_UP = Decimal("0.02")
AS_FRACTIONS = "The percentages are given as fractions, or in cells formatted as percentages, so 0.52 is read as 52 %."
FRACTION_OR_PERCENT = "is this a fraction or a percentage? Write it with its sign, like 52% or 0.5%."


def _known(series: Series) -> list[Decimal]:
    return [each for each in series if each is not None]


def _never_falls(series: Series) -> bool:
    """Running totals never do. With one sieve that holds anything, it makes no difference."""
    held = [each for each in _known(series[:-1]) if each]
    return len(held) > 1 and all(a <= b for a, b in pairwise(_known(series[:-1])))


def _adds_up_to(series: Series, whole: Decimal | int | None) -> bool:
    return bool(whole and series[-1] is not None and abs(sum(_known(series), Decimal(0)) - whole) <= whole * ADDS_UP)


def _has_percent_sign(cell: Cell) -> bool:
    return "%" in str(cell.value)


@dataclass(frozen=True)
class Habits:
    """What holds for all the samples of one table."""

    scale: int = 1
    """It is 100 where the percentages are fractions."""
    is_scale_open: bool = False
    unstated_is_passing: bool = False

    @classmethod
    def of(cls, samples: Sequence[tuple[Specimen, Figures]]) -> "Habits":
        series = [(name, each) for _, figures in samples for name, each in figures.items() if name in PERCENTAGES]
        sums = [
            [specimen.table.may_be_fraction(cell) or str(cell.value) in ("0", "1") or _under_one(specimen, cell)
             for name, cell in specimen.cells.items() if name in names.FRACTION_NAMES]
            for specimen, _ in samples
        ]  # fmt: skip
        cells = [cell for specimen, _ in samples for row in specimen.sieves for cell in row.values()]
        values = [value for _, each in series for value in _known(each)]
        is_small = (any(values) or any(sums)) and all(it <= 1 for it in values) and all(map(all, sums))
        is_small = is_small and not any(map(_has_percent_sign, cells))
        # No soil has under 1 % passing two sieves, under 1 % in all, or under 1 % of each of gravel, sand and fines.
        is_sure = any(len(_known(each)) > 1 and name in (PASSING, UNSTATED) for name, each in series)
        is_sure |= any(each[-1] for _, each in series) or any(len(each) > 2 for each in sums)
        scale = 100 if is_small and is_sure else 1
        unstated = [[it * scale for it in _known(each[:-1])] for name, each in series if name == UNSTATED]
        falling = [each for each in unstated if all(a >= b for a, b in pairwise([Decimal(100), *each]))]
        is_passing = len(falling) > len(unstated) / 2 and any(sum(it) > 101 and it[0] > it[-1] for it in falling)
        return cls(scale, is_small and not is_sure, is_passing)

    def scale_of(self, specimen: Specimen, cell: Cell) -> int:
        if self.is_scale_open:
            raise RowError(FRACTION_OR_PERCENT, cell.place)
        if self.scale > 1:
            specimen.found.note(AS_FRACTIONS)
        return self.scale


def _under_one(specimen: Specimen, cell: Cell) -> bool:
    try:
        return not _has_percent_sign(cell) and specimen.table.number(cell) <= 1
    except ValueError:
        return False


def settle(
    specimen: Specimen, rows: Sequence[Cells], figures: Figures, habits: Habits, masses: Mapping[str, Decimal]
) -> Figures:
    """Gives the figures under names that leave nothing open, with fractions as percentages."""
    figures, sieved = dict(figures), masses.get("washed_dry_mass_g", masses.get("dry_mass_g"))

    def cell(name: str) -> Cell:
        return next((row[name] for row in rows if name in row), list(rows[0].values())[-1])

    def rename(old: str, new: str, why: str) -> None:
        specimen.found.note(f"The sieves' figures are read as {names.QUANTITIES[new].lower()}, since {why}.")
        figures.setdefault(new, figures.pop(old))

    has_masses = bool(figures.keys() & {MASS, CUMULATIVE_MASS})
    for name in figures.keys() & set(PERCENTAGES):
        scale = 1 if habits.is_scale_open and has_masses else habits.scale_of(specimen, cell(name))
        figures[name] = [None if each is None else each * scale for each in figures[name]]
    if UNSTATED in figures:
        if _adds_up_to(figures[UNSTATED], sieved):
            rename(UNSTATED, MASS, "they add up to the dry mass")
        elif _adds_up_to(figures[UNSTATED], 100):
            rename(UNSTATED, SHARE, "they add up to 100")
        elif habits.unstated_is_passing and not figures[UNSTATED][-1]:
            rename(UNSTATED, PASSING, "they fall from sieve to sieve and add up to over 100")
        else:
            words = "nothing says whether this is passing or retained. Put “% passing”, “% retained” or “Mass retained”"
            raise RowError(f"{words} in the headings or the title, or map a column.", cell(UNSTATED).place)
    if RETAINED in figures:
        rename(RETAINED, *_mass_or_share(figures, sieved, cell(RETAINED)))
    if RETAINED_PCT in figures:
        rename(RETAINED_PCT, *_each_or_cumulative(figures, cell(RETAINED_PCT)))
    if MASS in figures and CUMULATIVE_MASS not in figures and _never_falls(figures[MASS]):
        if sieved and sum(_known(figures[MASS][:-1])) > sieved * (1 + ADDS_UP) >= _known(figures[MASS][:-1])[-1]:
            rename(MASS, CUMULATIVE_MASS, "they rise from sieve to sieve and add up to more than the sample")
        elif not _adds_up_to(figures[MASS], sieved):
            specimen.found.note(
                "Masses are read as each sieve's own. If they are running totals, head them Cumulative."
            )
    shares = _known(figures.get(PASSING, []))
    if len(shares) > 2 and 0 < max(shares) <= 1 and not _has_percent_sign(cell(PASSING)):
        raise RowError(FRACTION_OR_PERCENT, cell(PASSING).place)
    return figures


def _mass_or_share(figures: Figures, sieved: Decimal | None, cell: Cell) -> tuple[str, str]:
    series, is_cumulative = figures[RETAINED], "cum" in cell.place.rpartition("(")[2].lower()
    mass, share = (CUMULATIVE_MASS, CUMULATIVE_SHARE) if is_cumulative else (MASS, RETAINED_PCT)
    if _has_percent_sign(cell):
        return share, "they have percent signs"
    if _adds_up_to(series, sieved) or (is_cumulative and sieved and _adds_up_to(series[-1:], sieved)):
        return mass, "they add up to the dry mass"
    if _adds_up_to(series[-1:] if is_cumulative else series, 100):
        return share, "they add up to 100"
    if max(_known(series)) > 100 or (not _never_falls(series) and sum(_known(series)) > 102):
        return mass, "they come to over 100"
    if figures.keys() & {SHARE, RETAINED_PCT} and MASS not in figures:
        return mass, "another column has the percentages"
    raise RowError("is this a mass or a percentage? Put (g) or (%) in its heading, or map it.", cell.place)


def _each_or_cumulative(figures: Figures, cell: Cell) -> tuple[str, str]:
    series = figures[RETAINED_PCT]
    if CUMULATIVE_SHARE in figures:
        return SHARE, "another column has the running total"
    if not _never_falls(series):
        return SHARE, "they are no running total"
    if _adds_up_to(series, 100):
        return SHARE, "they add up to 100"
    if sum(_known(series)) > 102:
        return CUMULATIVE_SHARE, "they rise from sieve to sieve and add up to over 100"
    last = max(index for index, each in enumerate(series[:-1]) if each is not None)
    if (passing := figures.get(PASSING, [None] * len(series))[last]) is not None:
        is_total = abs(100 - passing - _known(series[:-1])[-1]) < abs(100 - passing - sum(_known(series[:-1])))
        return CUMULATIVE_SHARE if is_total else SHARE, "that agrees with the percent passing"
    if figures.keys() & {MASS, CUMULATIVE_MASS}:
        return SHARE if MASS in figures else CUMULATIVE_SHARE, "the masses beside them are so"
    words = (
        "is this each sieve's own share, or a running total? Put Individual or Cumulative in its heading, or map it."
    )
    raise RowError(words, cell.place)
