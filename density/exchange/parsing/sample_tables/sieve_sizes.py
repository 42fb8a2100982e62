"""A file's list of sieves as openings in mm. A bare 4 or 200 is settled by its heading and by the sieves beside it."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise

from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import BY_NUMBER, parse_sieve
from proctor.methods.sieve_stack import LARGEST_MM

Written = str | Decimal
"""A sieve's name, or a bare number."""
BARE = re.compile(r"[\d.,]+|\d{1,3} \d{3}")
NUMBERS = "no"
LARGEST_USUAL_MM, LARGEST_BARE_INCHES = 150, 3
MICRONS = {Decimal(size) * 1000 for size in BY_NUMBER.values()} | set(map(Decimal, (74, 80, 160, 315, 400, 420, 630)))


def _as_mm(bare: Sequence[Decimal]) -> list[Decimal | None]:
    return [each if each <= LARGEST_MM else None for each in bare]


def _as_numbers(bare: Sequence[Decimal]) -> list[Decimal | None]:
    """A US stack begins with its inch sieves: 2, 1, 3/4, 4, 10."""
    return [
        parse_sieve(f"{plain_text(each)} in")
        if each <= LARGEST_BARE_INCHES and each * 8 % 1 == 0
        else Decimal(BY_NUMBER[int(each)])
        if each in BY_NUMBER
        else None
        for each in bare
    ]


def _as_microns(bare: Sequence[Decimal]) -> list[Decimal | None]:
    return [each / 1000 if each in MICRONS or each >= 1000 else None for each in bare]


def _as_mm_then_microns(bare: Sequence[Decimal]) -> list[Decimal | None]:
    turn = next((index for index in range(1, len(bare)) if bare[index] > bare[index - 1] * 50), 0)
    return [*_as_mm(bare[:turn]), *_as_microns(bare[turn:])] if turn else [None]


WAYS: dict[str, Callable[[Sequence[Decimal]], list[Decimal | None]]] = {
    "millimetres": _as_mm,
    "US sieve numbers": _as_numbers,
    "micrometres": _as_microns,
    "millimetres, then micrometres": _as_mm_then_microns,
}


def openings(written: Sequence[Written], unit: str, *, is_checked: bool) -> tuple[list[Decimal], str]:
    """Gives the openings, and a note of how bare numbers were read. Raises `ValueError` where that stays open.

    `unit` is the heading's. `is_checked` says that the figures would show it if the sieves were taken upside down.
    """
    bare = [each for each in written if isinstance(each, Decimal)]

    def with_bare(sizes: Sequence[Decimal | None]) -> list[Decimal]:
        rest = filter(None, sizes)
        return [next(rest) if isinstance(each, Decimal) else parse_sieve(each) for each in written]

    if not all(each > 0 for each in bare):
        raise ValueError("a sieve's size is zero or less. Name the last row Pan, if that is what it is.")
    if not bare or unit in ("mm", "um"):
        return with_bare([each / 1000 if unit == "um" else each for each in bare]), ""
    ways = {name: with_bare(sizes) for name, way in WAYS.items() if all(sizes := way(bare))}
    falling = {name for name, sizes in ways.items() if all(a > b for a, b in pairwise(sizes))}
    rising = {name for name, sizes in ways.items() if all(a < b for a, b in pairwise(sizes))}
    usual = {name for name, sizes in ways.items() if max(sizes) <= LARGEST_USUAL_MM}
    named = {"US sieve numbers"} if unit in (NUMBERS, "in") else set()
    left = falling | rising or set(ways)
    for narrower in (named, usual, falling if is_checked else set()):
        left = left & narrower or left
    shown = ", ".join(map(plain_text, bare[:8]))
    if len(left) != 1:
        raise ValueError(
            f"the sieves {shown} could be sieve numbers or openings. Write them like No. 4 or 4.75 mm, "
            "or put the unit in their heading."
        )
    way = left.pop()
    return ways[way], f"The sieves written as {shown} are read as {way}."
