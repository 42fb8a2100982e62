"""The sieves of one analysis: their sizes, the checks on those, and the standard stacks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI, US

LARGEST_MM, GRAVEL_SIEVES_OVER_MM = 300, 9
SIEVE_NUMBERS = (4, 8, 10, 16, 20, 30, 40, 50, 60, 80, 100, 140, 200)
MICRONS = (63, 75, 80, 106, 150, 160, 180, 212, 250, 300)
INCHES = tuple(map(Exact, ("3", "2.5", "2", "1.5", "1.25", "1", "0.75", "0.5", "0.375")))
USUAL_OPENINGS = {US: (Exact(2),), SI: tuple(map(Exact, ("2.5", "2", "1.25", "0.5")))}
"""Those of `INCHES` that a lab often has as an opening in mm."""
E11_STACKS = {
    "Soil (ASTM D6913)": "75 50 37.5 25 19 9.5 4.75 2 0.85 0.425 0.25 0.15 0.106 0.075",
    "Soil (AASHTO T 88)": "75 50 25 9.5 4.75 2 0.425 0.075",
    "Aggregate (ASTM C136, AASHTO T 27)": "37.5 25 19 12.5 9.5 4.75 2.36 1.18 0.6 0.3 0.15 0.075",
}
STANDARD_STACKS = {US: E11_STACKS, SI: {"Metric": "40 25 20 16 10 5 1.25 0.63 0.315 0.16 0.08", **E11_STACKS}}
"""By a project's units, then by name: the openings in mm."""


@dataclass(frozen=True)
class Sieve:
    size_mm: Exact = BLANK
    retained_g: Exact = BLANK
    least_passing_pct: Exact = BLANK
    most_passing_pct: Exact = BLANK
    reported_passing_pct: Exact = BLANK


Stack = list[tuple[int, Sieve]]
"""Each sieve, with the number of its row."""


def stack_of(sieves: Sequence[Sieve], sheet: Sheet, needed: str) -> Stack:
    """Gives those that can be true, largest first. `needed` is the reading that each must have."""
    stack: Stack = []
    for number, sieve in enumerate(sieves, 1):
        column = sheet.row(number)
        if not (sieve.size_mm.known or getattr(sieve, needed).known):
            continue
        column.need(sieve, "size_mm", needed)
        if sieve.size_mm > LARGEST_MM:
            column.error(IMPOSSIBLE, f"No sieve is {sieve.size_mm.text(0)} mm. Type 4.75 for 4,750 µm.", "size_mm")
        elif any(other.size_mm == sieve.size_mm for _, other in stack):
            column.error(CONFLICTING, "Another sieve has this size.", "size_mm")
        elif sieve.size_mm == 0:
            column.positive("size_mm", sieve.size_mm)
        elif sieve.size_mm.known:
            stack.append((number, sieve))
    if not stack:
        sheet.missing("size_mm", "The sieves are missing.")
    _check_sizes([sieve for _, sieve in stack], sheet)
    return sorted(stack, key=lambda each: -float(each[1].size_mm))


def _check_sizes(as_typed: list[Sieve], sheet: Sheet) -> None:
    """Warns of sizes that are openings, but read like the numbers of sieves, micrometres or inches."""
    holding = [each.size_mm for each in as_typed if each.retained_g > 0]
    numbers = [each.size_mm for each in as_typed if each.size_mm in SIEVE_NUMBERS]
    is_rising = numbers[1:] and numbers == sorted(numbers, key=float) and numbers[-1] >= 10
    doubtful = numbers if is_rising and all(each.size_mm >= 4 for each in as_typed) else []
    # A US lab's only sieves of such sizes are the 2 in and the 4 in.
    doubtful = doubtful or [
        size for size in holding if size in numbers and (size > 100 or (sheet.units == US and size not in (50, 100)))
    ]
    doubtful = doubtful or [
        each.size_mm
        for above, each in pairwise(as_typed)
        if above.size_mm < 1 and each.size_mm in holding and each.size_mm in (*MICRONS, 100)
    ]
    if doubtful := doubtful or _like_inches([each.size_mm for each in as_typed], holding, sheet.units):
        sizes = ", ".join(f"{float(size):g}" for size in doubtful)
        fact = f"A sieve is typed as {sizes} mm, which looks like a sieve's name."
        remedy = "If another sieve was meant, type its name, such as #200, 1 in or 75 µm."
        sheet.warn("sizes-look-like-numbers", fact, "size_mm", remedy)


def _like_inches(sizes: list[Exact], holding: list[Exact], units: str) -> list[Exact]:
    """A usual opening, such as 2 mm, is doubted only if it alone is out of order, or if it is a 2 among the gravel."""
    unusual = [size for size in holding if size in INCHES and size not in USUAL_OPENINGS[units]]
    if _is_in_order(sizes):
        return unusual if units == US and _has_gravel(sizes) else []
    among_gravel = [size for at, size in enumerate(sizes) if size == 2 and _has_gravel(sizes[max(at - 1, 0) : at + 2])]
    return _out_of_order(sizes) or unusual or among_gravel


def _out_of_order(sizes: list[Exact]) -> list[Exact]:
    """Gives the sizes such as 1 and 2 that break the order in which the other sieves are typed."""
    others = [size for size in sizes if size not in INCHES]
    if not _is_in_order(others):
        return []
    sizes, has_gravel = sizes if _falls(others) else sizes[::-1], _has_gravel(sizes)
    return [
        size
        for at, size in enumerate(sizes)
        if size in INCHES and (max(sizes[at:]) > size or (has_gravel and min(sizes[: at + 1]) < size))
    ]


def _is_in_order(sizes: list[Exact]) -> bool:
    return _falls(sizes) or _falls(sizes[::-1])


def _falls(sizes: list[Exact]) -> bool:
    return all(above > below for above, below in pairwise(sizes))


def _has_gravel(sizes: list[Exact]) -> bool:
    return any(size > GRAVEL_SIEVES_OVER_MM for size in sizes)
