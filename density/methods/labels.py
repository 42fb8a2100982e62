"""Where the labels of a map's marks stand, so that none covers a mark or another label."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from density.methods.outline import Corners, encloses

NEAR, FAR, FARTHEST = 5, 9, 60
"""Rings around a mark: how far a label goes to stay in its lot, to keep clear of leaders, and to find any room."""


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    """Of its centre."""
    width: float
    height: float

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def top(self) -> float:
        return self.y - self.height / 2


class Cover:
    """The cells of a map that something covers, as one number to a row with one bit to a cell."""

    def __init__(self, cell: float, boxes: Iterable[Box] = ()) -> None:
        self.cell = cell
        self.rows: dict[int, int] = {}
        for box in boxes:
            self.add(box)

    def _cells(self, box: Box) -> tuple[range, int]:
        first, last, top, bottom = (
            max(int(edge / self.cell), 0) for edge in (box.left, box.left + box.width, box.top, box.top + box.height)
        )
        return range(top, bottom + 1), (2 << last) - (1 << first)

    def add(self, box: Box) -> None:
        rows, bits = self._cells(box)
        for row in rows:
            self.rows[row] = self.rows.get(row, 0) | bits

    def touches(self, box: Box) -> bool:
        rows, bits = self._cells(box)
        return any(self.rows.get(row, 0) & bits for row in rows)


def place_labels(
    marks: Sequence[Box],
    widths: Sequence[float],
    height: float,
    *,
    room: tuple[float, float],
    lots: Sequence[Corners] = (),
    avoid: Sequence[Box] = (),
) -> list[Box]:
    """One label for each mark, of that width and this `height`, as near to it as there is room.

    A label keeps to its mark's lot where it can, since a reader takes a number to belong to the lot that it is on.
    """
    cell = height / 6
    taken, leaders = Cover(cell, [*marks, *avoid]), Cover(cell)

    def free(mark: Box, width: float, rings: int) -> Iterator[Box]:
        for box in _around(mark, width, height, rings):
            if 0 <= box.left <= room[0] - width and 0 <= box.top <= room[1] - height and not taken.touches(box):
                yield box

    def choices(mark: Box, width: float) -> Iterator[Box]:
        def is_clear(box: Box) -> bool:
            beyond = (point for point in _along(mark, box, cell) if _apart(mark, point) > mark.width)
            return not leaders.touches(box) and not any(map(taken.touches, beyond))

        if lot := next((lot for lot in lots if encloses(lot, mark.x, mark.y)), None):
            for box in filter(is_clear, free(mark, width, NEAR)):
                if encloses(lot, box.left, box.top) and encloses(lot, box.left + width, box.top + height):
                    yield box
        yield from filter(is_clear, free(mark, width, FAR))
        yield from free(mark, width, FARTHEST)
        yield next(_around(mark, width, height, 1))

    placed = []
    for mark, width in zip(marks, widths, strict=True):
        placed.append(label := next(choices(mark, width)))
        taken.add(label)
        for point in _along(mark, label, cell):
            leaders.add(point)
    return placed


def _around(mark: Box, width: float, height: float, rings: int) -> Iterator[Box]:
    """Ring by ring, and in each from straight above."""
    for ring in range(rings):
        gap, steps = height * (0.4 + 0.7 * ring), 8 + 4 * ring
        for step in sorted(range(steps), key=lambda step: step % (steps // 2) != 0):
            way = cmath.rect(1, math.tau * (step / steps - 0.25))
            reach = max(abs(way.real), abs(way.imag))
            x = mark.x + way.real * ((mark.width + width) / 2 / reach + gap)
            yield Box(x, mark.y + way.imag * ((mark.height + height) / 2 / reach + gap), width, height)


def _apart(one: Box, other: Box) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)


def _along(mark: Box, label: Box, step_length: float) -> Iterator[Box]:
    """Points on the leader between them."""
    steps = int(_apart(mark, label) / step_length)
    for step in range(steps):
        yield Box(mark.x + (label.x - mark.x) * step / steps, mark.y + (label.y - mark.y) * step / steps, 0, 0)
