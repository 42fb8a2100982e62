"""A lot's outline on a plan: its corners, each in percent across and down."""

from collections.abc import Sequence
from itertools import pairwise

Corners = Sequence[Sequence[float]]


def encloses(corners: Corners, across: float, down: float) -> bool:
    """A line drawn to the right from an inside point crosses the outline an odd number of times.

    A point on the side between two lots lies in one of them, and never in both.
    """
    crossings = sum(
        (y1 > down) != (y2 > down) and across < x1 + (down - y1) * (x2 - x1) / (y2 - y1)
        for (x1, y1), (x2, y2) in pairwise([*corners, *corners[:1]])
    )
    return crossings % 2 == 1
