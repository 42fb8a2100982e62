"""A lot's outline on a plan: its corners, each in percent across and down."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import TypeVar

Corners = Sequence[Sequence[float]]
Point = TypeVar("Point", bound=Sequence[float])
MOST_CORNERS = 60
SMALLEST = 0.04
"""In percent squared. A pin is kept to 0.1 % each way, so this holds four of its steps."""
PAIR = re.compile(r"([0-9]{1,3}(?:\.[0-9]+)?),([0-9]{1,3}(?:\.[0-9]+)?)")


def encloses(corners: Corners, across: float, down: float) -> bool:
    """A line drawn to the right from an inside point crosses the outline an odd number of times.

    A point on the side between two lots lies in one of them, and never in both.
    """
    return sum(across < crossing for crossing in _crossings(corners, down)) % 2 == 1


def read_corners(text: str) -> list[list[float]]:
    """From “10,20 30,20 30,45”, to a hundredth of a percent. A `ValueError` says what is wrong."""
    pairs = [PAIR.fullmatch(each) for each in text.split()]
    points = [[round(float(figure), 2) for figure in pair.groups()] for pair in pairs if pair]
    if len(points) < len(pairs):
        raise ValueError("Its corners cannot be read.")
    corners = [corner for corner, following in _sides(points) if corner != following]
    if any(max(corner) > 100 for corner in corners):
        raise ValueError("A corner lies off the plan.")
    if not 3 <= len(corners) <= MOST_CORNERS:
        raise ValueError(f"An outline needs 3 to {MOST_CORNERS} corners.")
    if any(_cross(*one, *other) for one, other in combinations(_sides(corners), 2)):
        raise ValueError("Its sides cross each other.")
    if abs(sum(x1 * y2 - x2 * y1 for (x1, y1), (x2, y2) in _sides(corners))) / 2 < SMALLEST:
        raise ValueError("It encloses too little of the plan to hold a pin.")
    return corners


def corners_text(corners: Corners) -> str:
    return " ".join(f"{across:g},{down:g}" for across, down in corners)


def span(corners: Corners, share: float) -> tuple[float, float, float]:
    """The left end, right end and level of the widest stretch inside it, at `share` of the way from top to bottom."""
    top, bottom = min(y for _, y in corners), max(y for _, y in corners)
    down = top + share * (bottom - top)
    ends = sorted(_crossings(corners, down))
    left, right = max(zip(ends[::2], ends[1::2], strict=True), key=lambda pair: pair[1] - pair[0], default=(0, 0))
    return left, right, down


def middle(corners: Corners) -> tuple[float, float]:
    """A point inside it, even if it is L-shaped."""
    left, right, down = span(corners, 0.5)
    return (left + right) / 2, down


def _sides(corners: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    return pairwise([*corners, *corners[:1]])


def _crossings(corners: Corners, down: float) -> list[float]:
    sides = _sides(corners)
    return [x1 + (down - y1) * (x2 - x1) / (y2 - y1) for (x1, y1), (x2, y2) in sides if (y1 > down) != (y2 > down)]


def _cross(a: Sequence[float], b: Sequence[float], c: Sequence[float], d: Sequence[float]) -> bool:
    """Whether the ends of each side lie on opposite sides of the other. Sides that only touch do not cross."""

    def turn(start: Sequence[float], end: Sequence[float], to: Sequence[float]) -> float:
        return round((end[0] - start[0]) * (to[1] - start[1]) - (end[1] - start[1]) * (to[0] - start[0]), 6)

    return turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
