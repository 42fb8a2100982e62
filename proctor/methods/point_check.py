"""Whether one compacted point belongs to a curve (after AASHTO T 272)."""

from collections.abc import Sequence
from itertools import pairwise

from labsite.worksheet.limits import limit_line

DRIEST_SHARE = 0.8
MOST_OFF = limit_line("one_point_most_off_kg_m3", "A one-point check fits a curve within", "32")


def distance(
    moisture_pct: float, dry_density: float, optimum_pct: float, trace: Sequence[Sequence[float]]
) -> float | None:
    """From the line, in its own unit. None unless the point is at 80 to 100 % of optimum, where the line is drawn."""
    if not DRIEST_SHARE * optimum_pct - 1e-9 <= moisture_pct <= optimum_pct:
        return None
    for (x, y), (next_x, next_y) in pairwise(trace):
        if x <= moisture_pct <= next_x and next_x > x:
            return abs(dry_density - y - (next_y - y) * (moisture_pct - x) / (next_x - x))
    return None
