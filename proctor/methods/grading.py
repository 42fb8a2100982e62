"""A grading curve: what passes any size, its fractions and its D sizes, and several gradings joined into one."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.sieves import usual_mm

# A metric set has these in place of the 3 in, No. 4, ⅜ in, ¾ in, No. 40 and No. 200.
STANDS_FOR = {"75": "80", "4.75": "5", "9.5": "10", "19": "20", "0.425": "0.4", "0.075": "0.08"}
COBBLES_MM, GRAVEL_MM, FINES_MM = "75", "4.75", "0.075"
Parting = tuple[str, str, str]
"""The sizes in mm that part cobbles, gravel, sand and fines."""
USCS_PARTING, BS_PARTING = (COBBLES_MM, GRAVEL_MM, FINES_MM), ("63", "2", "0.063")
FINES_SIEVES, MOST_BETWEEN_FINES_SIEVES = {Exact(FINES_MM), Exact(BS_PARTING[-1])}, 15
MOST_FINES_FOR_D10, FINEST_D10_MM = 12, Exact("0.001")
D10_EXTENDED = "Over 10 % passes the finest sieve, so D10 is found by extending the curve's last segment."
Grading = Sequence[tuple[Exact, Exact]]
"""Size in mm and percent passing, largest first."""


def passing_at(grading: Grading, size_mm: str) -> Exact:
    """On that sieve or its metric twin, or else on the line between two sieves. Nothing is extrapolated."""
    by_size = dict(grading)
    for size in (Exact(size_mm), Exact(STANDS_FOR.get(size_mm))):
        if size in by_size:
            return by_size[size]
    wanted = Exact(size_mm)
    for (large, above), (small, below) in pairwise(grading):
        if small < wanted < large:
            along = math.log(float(wanted / small)) / math.log(float(large / small))
            return below + (above - below) * Exact(f"{along:.12f}")
    return Exact(100) if grading and wanted > grading[0][0] and grading[0][1] == 100 else BLANK


def size_at(grading: Grading, percent: int) -> Exact:
    """The smallest size that this share passes, on straight lines against log size."""
    for fine, coarse in pairwise(reversed(grading)):
        if fine[1] <= percent <= coarse[1]:
            return _along(fine, coarse, percent)
    return BLANK


def _along(fine: tuple[Exact, Exact], coarse: tuple[Exact, Exact], percent: int) -> Exact:
    (small, below), (large, above) = fine, coarse
    along = float((percent - below) / (above - below)) if above > below else 0
    return Exact(f"{float(small) * float(large / small) ** along:.9f}")


def extended_d10(grading: Grading) -> Exact:
    """Gives the D10 of a soil with 10 to 12 % fines and no finer size. It is blank for any other."""
    if not (grading[1:] and passing_at(grading, FINES_MM).rounded(1) <= MOST_FINES_FOR_D10):
        return BLANK
    size = _along(grading[-1], grading[-2], 10) if 10 < grading[-1][1] < grading[-2][1] else BLANK
    return size if size >= FINEST_D10_MM else BLANK


def fractions(grading: Grading, parting: Parting = USCS_PARTING) -> dict[str, Exact]:
    """Gives the shares of the whole, by their lines' names. Cobbles are blank unless a sieve held some."""
    top, below_gravel, fines = (passing_at(grading, size).rounded(1) for size in parting)
    cobbles, gravel = 100 - top if top < 100 else BLANK, top.otherwise(Exact(100)) - below_gravel
    return {"cobbles_pct": cobbles, "gravel_pct": gravel, "sand_pct": below_gravel - fines, "fines_pct": fines}


def sizes(grading: Grading, d10_beyond: Exact = BLANK) -> dict[str, Exact]:
    """Gives D10, D30, D60, Cu and Cc, by their lines' names."""
    d10, d30, d60 = size_at(grading, 10).otherwise(d10_beyond), size_at(grading, 30), size_at(grading, 60)
    return {"d10_mm": d10, "d30_mm": d30, "d60_mm": d60, "cu": d60 / d10, "cc": d30 * d30 / (d10 * d60)}


def without_cobbles(grading: Grading) -> Grading:
    """Gives the grading of the part that passes 75 mm, which is the part that is classified."""
    if not (top := passing_at(grading, COBBLES_MM)) < 100 or top == 0:
        return grading
    finer = [(size, 100 * passing / top) for size, passing in grading if size < Exact(COBBLES_MM)]
    return [(Exact(COBBLES_MM), Exact(100)), *finer]


def joined(*gradings: Grading) -> Grading:
    """Where two of them give the same sieve, the later holds."""
    points: dict[Exact, Exact] = {}
    for grading in gradings:
        again = {_sieve(size) for size, _ in grading}
        points = {size: passing for size, passing in points.items() if _sieve(size) not in again}
        points |= {usual_mm(size): passing for size, passing in grading}
    return sorted(points.items(), key=lambda point: -float(point[0]))


def _sieve(size_mm: Exact) -> Exact:
    return next((Exact(size) for size, twin in STANDS_FOR.items() if size_mm == Exact(twin)), usual_mm(size_mm))


def clashes(earlier: Grading, later: Grading, most_points: Exact) -> Iterator[tuple[Exact, Exact, Exact, Exact]]:
    """Yields a size and share of each, where they differ on one sieve or more passes the finer of two.

    The 0.075 and 0.063 mm sieves are so alike that a great step between them is a clash too.
    """
    for size, passing in later:
        for other_size, other in earlier:
            sieves = {_sieve(size), _sieve(other_size)}
            rise = passing - other if size < other_size else other - passing
            is_step = sieves == FINES_SIEVES and abs(rise) > MOST_BETWEEN_FINES_SIEVES
            if is_step or (abs(rise) if len(sieves) == 1 else rise) > most_points:
                yield other_size, other, size, passing


def clashes_anew(before: Grading, after: Grading, most_points: Exact) -> bool:
    """Says whether a point that the curve did not have clashes with it."""
    return any(clashes(before, [point for point in after if point not in before], most_points))


def has_moved(before: Grading, after: Grading, most_points: Exact) -> bool:
    """Says whether a fraction has moved too far, or a new point clashes with the curve as it was."""
    shares = fractions(after)
    is_apart = any(abs(share - shares[name]) > most_points for name, share in fractions(before).items())
    return is_apart or clashes_anew(before, after, most_points)
