"""A sieve analysis, dry or washed, whole or split."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.limits import limit, limit_line
from labsite.worksheet.lines import Rows, Section, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

MOST_SIEVES, LARGEST_MM = 30, 300
MOST_LOST = limit_line("sieve_most_lost_pct", "Sieves and pan add up within", "0.3")
# A metric set has these in place of the No. 4, ⅜ in, ¾ in, No. 40 and No. 200.
STANDS_FOR = {"4.75": "5", "9.5": "10", "19": "20", "0.425": "0.4", "0.075": "0.08"}
Grading = Sequence[tuple[Exact, Exact]]
"""Size in mm and percent passing, largest first."""


@dataclass(frozen=True)
class Sieve:
    size_mm: Exact = BLANK
    retained_g: Exact = BLANK
    least_passing_pct: Exact = BLANK
    most_passing_pct: Exact = BLANK
    reported_passing_pct: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    dry_mass_g: Exact = BLANK
    """Before washing."""
    split_size_mm: Exact = BLANK
    split_dry_mass_g: Exact = BLANK
    """Of the part that was taken from what passed the split, before washing."""
    washed_dry_mass_g: Exact = BLANK
    """Of that part, where the sample was split."""
    sieves: tuple[Sieve, ...] = ()
    pan_g: Exact = BLANK
    sieve_most_lost_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    is_reported = any(sieve.reported_passing_pct.known for sieve in readings.sieves)
    stack = _stack(readings, sheet, "reported_passing_pct" if is_reported else "retained_g")
    grading = _as_reported(stack, sheet) if is_reported else _by_mass(readings, stack, sheet)
    for (number, sieve), (_, passing) in zip(stack, grading, strict=True):
        _judge(sheet.row(number), sieve, sheet.row(number).put("passing_pct", passing))
    if grading and all(passing.known for _, passing in grading):
        _sum_up(sheet, grading)


def _as_reported(stack: list[tuple[int, Sieve]], sheet: Sheet) -> Grading:
    above = Exact(100)
    for number, sieve in stack:
        if sieve.retained_g.known:
            sheet.row(number).error(CONFLICTING, "Give the masses or what was reported, not both.", "retained_g")
        if sieve.reported_passing_pct > above:
            sheet.row(number).error(IMPOSSIBLE, "More passes it than passes a larger sieve.", "reported_passing_pct")
        above = sieve.reported_passing_pct
    return [(sieve.size_mm, sieve.reported_passing_pct) for _, sieve in stack]


def _by_mass(readings: Readings, stack: list[tuple[int, Sieve]], sheet: Sheet) -> Grading:
    sheet.need(readings, "dry_mass_g", "pan_g")
    split = readings.split_size_mm
    if split.known or readings.split_dry_mass_g.known:
        sheet.need(readings, "split_size_mm", "split_dry_mass_g")
    if split.known and not any(sieve.size_mm == split for _, sieve in stack):
        sheet.error(CONFLICTING, f"{sheet.says('split_size_mm', split)}, and no sieve has that size.", "split_size_mm")
    mass, share, so_far = sheet.positive("dry_mass_g", readings.dry_mass_g), Exact(100), Exact(0)
    grading = []
    for number, sieve in stack:
        so_far += sieve.retained_g
        passing = share * (mass - so_far) / mass
        if passing < 0:
            sheet.row(number).error(IMPOSSIBLE, "More is retained so far than the sample weighs.", "retained_g")
            passing = so_far = BLANK
        grading.append((sieve.size_mm, passing))
        if sieve.size_mm == split:
            mass, share, so_far = sheet.positive("split_dry_mass_g", readings.split_dry_mass_g), passing, Exact(0)
    _check_mass(readings, sheet, mass, so_far + readings.pan_g)
    return grading


def _stack(readings: Readings, sheet: Sheet, needed: str) -> list[tuple[int, Sieve]]:
    """Each with its number, largest first."""
    stack: list[tuple[int, Sieve]] = []
    for number, sieve in enumerate(readings.sieves, 1):
        column = sheet.row(number)
        if not (sieve.size_mm.known or getattr(sieve, needed).known):
            continue
        column.need(sieve, "size_mm", needed)
        if sieve.size_mm > LARGEST_MM:
            column.error(IMPOSSIBLE, f"No sieve is {sieve.size_mm.text(0)} mm. Type 4.75 for 4,750 µm.", "size_mm")
        elif any(other.size_mm == sieve.size_mm for _, other in stack):
            column.error(CONFLICTING, "Another sieve has this size.", "size_mm")
        elif column.positive("size_mm", sieve.size_mm).known:
            stack.append((number, sieve))
    if not stack:
        sheet.missing("size_mm", "The sieves are missing.")
    return sorted(stack, key=lambda each: -float(each[1].size_mm))


def _judge(column: Sheet, sieve: Sieve, passing: Exact) -> None:
    least, most = sieve.least_passing_pct, sieve.most_passing_pct
    if least > most:
        column.error(CONFLICTING, "The envelope's minimum is over its maximum.", "least_passing_pct")
    elif passing < least or passing > most:
        side = f"under the {least.text(1)} % minimum" if passing < least else f"over the {most.text(1)} % maximum"
        column.warn(
            "outside-envelope", f"{passing.text(1)} % passes {float(sieve.size_mm):g} mm, {side}.", "passing_pct"
        )


def _check_mass(readings: Readings, sheet: Sheet, dry: Exact, weighed: Exact) -> None:
    sieved = readings.washed_dry_mass_g.otherwise(dry)
    if sieved > dry:
        sheet.error(IMPOSSIBLE, "It is heavier after washing than before. Are the two swapped?", "washed_dry_mass_g")
    elif (gap := sheet.put("mass_gap_pct", 100 * abs(weighed - sieved) / sieved)) > limit(readings, MOST_LOST):
        fact = f"The sieves and pan hold {weighed.text(1)} g of the {sieved.text(1)} g sieved: {gap.text(2)} % out."
        sheet.warn("mass-check", fact, "pan_g", "Weigh them again.")


def _sum_up(sheet: Sheet, grading: Grading) -> None:
    no_4, fines = (passing_at(grading, size).rounded(1) for size in ("4.75", "0.075"))
    for name, share in (("gravel_pct", 100 - no_4), ("sand_pct", no_4 - fines), ("fines_pct", fines)):
        sheet.put(name, share)
    d10, d30, d60 = sizes = [size_at(grading, percent) for percent in (10, 30, 60)]
    for name, size in zip(("d10_mm", "d30_mm", "d60_mm"), sizes, strict=True):
        sheet.put(name, size)
    sheet.put("cu", d60 / d10)
    sheet.put("cc", d30 * d30 / (d10 * d60))


def passing_at(grading: Grading, size_mm: str) -> Exact:
    """On that sieve or its metric twin, or else on the line between two sieves. Nothing is extrapolated."""
    by_size = {size.fraction: passing for size, passing in grading}
    for size in (Exact(size_mm), Exact(STANDS_FOR.get(size_mm))):
        if size.fraction in by_size:
            return by_size[size.fraction]
    wanted = Exact(size_mm)
    for (large, above), (small, below) in pairwise(grading):
        if small < wanted < large:
            along = math.log(float(wanted / small)) / math.log(float(large / small))
            return below + (above - below) * Exact(f"{along:.12f}")
    return Exact(100) if grading and wanted > grading[0][0] and grading[0][1] == 100 else BLANK


def size_at(grading: Grading, percent: int) -> Exact:
    """The smallest size that this share passes, on straight lines against log size."""
    for (small, below), (large, above) in pairwise(reversed(grading)):
        if below <= percent <= above:
            along = float((percent - below) / (above - below)) if above > below else 0
            return Exact(f"{float(small) * float(large / small) ** along:.9f}")
    return BLANK


METHOD = Method(
    key="sieve",
    name="Sieve analysis",
    title="Particle sizes by sieving",
    readings=Readings,
    work=work,
    rows=Rows("sieves", "sieve", offered=8, most=MOST_SIEVES),
    sections=(
        Section(
            "Masses",
            (
                typed("A", "dry_mass_g", "Dry mass, before any washing"),
                typed(
                    "",
                    "washed_dry_mass_g",
                    "Dry mass after washing",
                    optional=True,
                    hint="Of the split part, if split.",
                ),
                typed("", "pan_g", "Mass in the pan"),
                worked("", "mass_gap_pct", "Sieves and pan are out by", 2),
                MOST_LOST,
            ),
        ),
        Section(
            "Split sample",
            (
                typed("", "split_size_mm", "Split on this sieve", 2, optional=True),
                typed("", "split_dry_mass_g", "Dry mass of the part taken, before washing", optional=True),
            ),
            folded=True,
        ),
        Section(
            "Sieves",
            (
                typed("", "size_mm", "Opening", 3, per_row=True),
                typed("B", "retained_g", "Retained on this sieve", per_row=True),
                worked("", "passing_pct", "Passing", 1, "100 (A − ΣB) / A", per_row=True),
            ),
        ),
        Section(
            "Percent passing from another lab",
            (typed("", "reported_passing_pct", "Reported passing", per_row=True, optional=True),),
            folded=True,
        ),
        Section(
            "Gradation limits",
            (
                typed(
                    "", "least_passing_pct", "Minimum passing", exported_as="Least passing", per_row=True, optional=True
                ),
                typed(
                    "", "most_passing_pct", "Maximum passing", exported_as="Most passing", per_row=True, optional=True
                ),
            ),
            folded=True,
        ),
        Section(
            "Result",
            (
                *(worked("", f"{name}_pct", name.title(), key_result=True) for name in ("gravel", "sand", "fines")),
                *(worked("", f"d{share}_mm", f"D{share}", 3, optional=True) for share in (10, 30, 60)),
                worked("Cu", "cu", "Uniformity", 1, "D60 / D10", optional=True),
                worked("Cc", "cc", "Curvature", 2, "D30² / (D10 × D60)", optional=True),
            ),
        ),
    ),
)
