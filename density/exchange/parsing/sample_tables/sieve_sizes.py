"""A file's list of sieves as openings in mm. A bare 4 or 200 is settled by its heading and by the sieves beside it."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from density.exchange.parsing.sample_tables.headings import BARE_NUMBER, words_of
from labsite.worksheet.numbers import parse_number, plain_text
from labsite.worksheet.sieves import BY_NUMBER, parse_sieve

SIEVE_NUMBERS = "no"
LARGEST_BARE_MM, LARGEST_BARE_INCHES = 150, 3
ONLY_MILLIMETRES = {Decimal(microns) / 1000 for microns in (37500, 12500, 9500, 4760, 4750, 425, 150, 80, 75, 74, 63)}
"""No sieve has one of these as its number, or as its size in inches."""


def size_unit(heading: str) -> str:
    """Gives the unit that a heading sets for bare numbers: mm, um, in, or `SIEVE_NUMBERS`."""
    words, unit = words_of(heading)
    return unit if unit in ("mm", "um", "in") else SIEVE_NUMBERS if "no" in words or "mesh" in heading.lower() else ""


def openings(sieves: Sequence[str], unit: str, decimal_mark: str) -> tuple[list[Decimal], str]:
    """Gives the openings, and a note of how bare numbers were read. Raises `ValueError` where that stays open."""
    bare = {text: parse_number(text, decimal_mark=decimal_mark) for text in sieves if BARE_NUMBER.fullmatch(text)}

    def read_as(unit: str) -> list[Decimal]:
        return [_opening(bare[text], unit) if text in bare else parse_sieve(text) for text in sieves]

    if not bare or unit in ("mm", "um", "in"):
        return read_as(unit), ""
    numbers = set(bare.values())
    is_us_stack = unit == SIEVE_NUMBERS or 200 in numbers or len(numbers) < len(set(sieves))
    is_us_stack &= all(each in BY_NUMBER or (each <= LARGEST_BARE_INCHES and each * 8 % 1 == 0) for each in numbers)
    shown = ", ".join(list(bare)[:8])
    for way, words, fits in (
        ("mm", "millimetres", bool(numbers & ONLY_MILLIMETRES) and max(numbers) <= LARGEST_BARE_MM),
        (SIEVE_NUMBERS, "US sieve numbers", is_us_stack and bool(numbers & BY_NUMBER.keys())),
        ("um", "micrometres", max(numbers) >= 1000 and min(numbers) >= 20),
    ):
        if fits and len({a > b for a, b in pairwise(read_as(way)) if a != b}) < 2:
            if way == SIEVE_NUMBERS and (inches := [text for text in bare if bare[text] not in BY_NUMBER]):
                words += f", except for {', '.join(inches)}, in inches"
            return read_as(way), f"The sieves written as {shown} are read as {words}."
    raise ValueError(
        f"the sieves {shown} could be sieve numbers or openings. Write them like No. 4, 3/4 in or 4.75 mm, "
        "or put the unit in their heading."
    )


def _opening(number: Decimal, unit: str) -> Decimal:
    """A US stack begins with its inch sieves: 2, 1, 3/4, 4, 10."""
    if unit == SIEVE_NUMBERS and number in BY_NUMBER:
        return Decimal(BY_NUMBER[int(number)])
    return number if unit == "mm" else number / 1000 if unit == "um" else parse_sieve(f"{plain_text(number)} in")
