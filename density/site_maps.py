"""One map: tests as marks, on a plan or by their GPS positions. templates/density/site_map.svg draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from density.methods import outline
from density.methods.labels import Box, place_labels
from density.methods.place import depth_of, level_words
from density.methods.retest import EARTH_M
from density.methods.verdict import FAIL, PASS
from labsite.records.models.record import address_of
from labsite.worksheet.units import US

WIDTH = 1000
"""Of a map, in its own units."""
MARGIN = 90
PANEL_SIZE = 32
"""Of the figures on the small map of a test's own page."""
FIGURE_WIDTH, MARK_WIDTH = 0.52, 1.1
"""Each as a share of the figures' size."""
LEAST_SPREAD_M = 15
"""Positions that lie closer than a tablet's GPS can tell apart make no map."""
SCALES = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)
SHAPES = {FAIL: "Fail", "warned": "Pass with a warning", "none": "No result", PASS: "Pass"}
"""Largest first. They are drawn in this order, so a failure shows around its retest."""
COLUMNS = (
    *("uid", "number", "verdict", "warnings", "lift", "lift_word", "depth", "elevation"),
    *("plan_id", "pin_x", "pin_y", "latitude", "longitude"),
)


@dataclass(frozen=True)
class MappedTest:
    uid: UUID
    number: int
    shape: str
    area: str
    level: str
    layer: str
    """Its lift in words, or its whole level where it names no lift. A crowded map is split by this."""
    order: tuple[int, Decimal | float, str]
    """Of its layer, from the bottom up."""
    plan: int | None
    pin: tuple[float, float] | None
    position: tuple[float, float] | None

    @classmethod
    def of(cls, test: Any, area: str, units: str) -> "MappedTest":
        """From a field test, or a row of its `COLUMNS`."""
        lift = test.lift_word or test.lift
        level = level_words(lift, test.depth, test.elevation, units)
        layer = level if lift is None else level_words(lift, "", None, units).lower()
        if lift is not None:
            rank, height = (1, 0) if test.lift_word else (0, lift)
        elif test.elevation is not None:
            rank, height = 2, test.elevation
        else:
            rank, height = (3, -(depth_of(test.depth, units) or 0)) if level else (4, 0)
        shape = "warned" if test.verdict == PASS and test.warnings else test.verdict or "none"
        pin = _pair(test.pin_x, test.pin_y) if test.plan_id else None
        where = test.plan_id if pin else None, pin, _pair(test.latitude, test.longitude)
        return cls(test.uid, test.number, shape, area, level, layer, (rank, height, layer), *where)

    @property
    def url(self) -> str:
        return address_of(self.uid)

    @property
    def result(self) -> str:
        return SHAPES[self.shape]


def _pair(first: Decimal | None, second: Decimal | None) -> tuple[float, float] | None:
    return None if first is None or second is None else (float(first), float(second))


@dataclass(frozen=True)
class Pin:
    test: MappedTest
    mark: Box
    """Where the test was made. It is never moved."""
    label: Box

    @property
    def leader(self) -> str:
        return f"M{self.mark.x:.1f} {self.mark.y:.1f} L{self.label.x:.1f} {self.label.y:.1f}"


@dataclass(frozen=True)
class Outline:
    corners: list[tuple[float, float]]
    name: str
    """Blank where the lot is too narrow for it."""
    name_box: Box

    @property
    def points(self) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in self.corners)


@dataclass(frozen=True)
class SiteMap:
    title: str
    height: int
    size: float
    """Of its figures. Marks and lines are in proportion."""
    pins: list[Pin]
    outlines: Sequence[Outline] = ()
    plan: Any = None
    scale: tuple[int, str] | None = None
    """A bar's length, and what it stands for."""

    @property
    def shapes(self) -> list[tuple[str, str]]:
        """For its key."""
        used = {pin.test.shape for pin in self.pins}
        return [(shape, words) for shape, words in reversed(SHAPES.items()) if shape in used]


def height_of(plan: Any) -> int:
    return max(round(WIDTH * int(plan.height) / int(plan.width)), 1)


def plan_map(plan: Any, tests: Sequence[Any]) -> SiteMap:
    """For the page of a field test, with the lots of its area."""
    area, units = tests[0].area, tests[0].project.units
    mapped = [MappedTest.of(test, str(area or ""), units) for test in tests]
    return on_plan(str(area or plan), plan, mapped, area.lots.filter(plan=plan) if area else [], PANEL_SIZE)


def on_plan(title: str, plan: Any, tests: Sequence[MappedTest], lots: Sequence[Any], size: float) -> SiteMap:
    height = height_of(plan)

    def scaled(across_pct: float, down_pct: float) -> tuple[float, float]:
        return across_pct * WIDTH / 100, down_pct * height / 100

    outlines = [_outline(lot, [scaled(*corner) for corner in lot.outline], size) for lot in lots if lot.outline]
    spots = [scaled(*test.pin) for test in tests if test.pin]
    return _pinned(SiteMap(title, height, size, [], outlines, plan), tests, spots)


def _outline(lot: Any, corners: list[tuple[float, float]], size: float) -> Outline:
    """Its name stands near its foot, clear of the middle, where most tests are made."""
    tall = max(y for _, y in corners) - min(y for _, y in corners)
    left, right, down = outline.span(corners, 1 - 0.8 * size / tall if tall > 1.6 * size else 0.5)
    name = next((each for each in (str(lot), lot.name) if len(each) * FIGURE_WIDTH * size <= right - left), "")
    return Outline(corners, name, Box((left + right) / 2, down, len(name) * FIGURE_WIDTH * size, size))


def _metres(tests: Sequence[MappedTest]) -> tuple[list[float], list[float]]:
    """East of the westernmost, and south of the northernmost."""
    positions = [test.position for test in tests if test.position]
    north, east = ([math.radians(each[axis]) * EARTH_M for each in positions] for axis in (0, 1))
    west, top, shrink = min(east), max(north), math.cos(north[0] / EARTH_M)
    return [(each - west) * shrink for each in east], [top - each for each in north]


def lie_apart(tests: Sequence[MappedTest]) -> bool:
    return max(map(max, _metres(tests))) >= LEAST_SPREAD_M


def by_position(title: str, tests: Sequence[MappedTest], units: str, size: float) -> SiteMap:
    east, south = _metres(tests)
    per_metre = (WIDTH - 2 * MARGIN) / max(*east, 2 * max(south), LEAST_SPREAD_M)
    height, left = round(max(south) * per_metre) + 2 * MARGIN, (WIDTH - max(east) * per_metre) / 2
    spots = [(left + x * per_metre, MARGIN + y * per_metre) for x, y in zip(east, south, strict=True)]
    unit, metres = ("ft", 0.3048) if units == US else ("m", 1)
    length = max((each for each in SCALES if each * metres * per_metre <= WIDTH / 3), default=SCALES[0])
    bar = round(length * metres * per_metre)
    arrow_and_bar = Box(960, 32, 50, 30), Box(30 + bar / 2, height - 36, bar, 32)
    return _pinned(SiteMap(title, height, size, [], scale=(bar, f"{length} {unit}")), tests, spots, arrow_and_bar)


def _pinned(
    bare: SiteMap, tests: Sequence[MappedTest], spots: Sequence[tuple[float, float]], avoid: Sequence[Box] = ()
) -> SiteMap:
    size = bare.size
    marks = [Box(x, y, MARK_WIDTH * size, MARK_WIDTH * size) for x, y in spots]
    labels = place_labels(
        marks,
        [(max(len(str(test.number)), 2) * FIGURE_WIDTH + 0.3) * size for test in tests],
        size,
        room=(WIDTH, bare.height),
        lots=[each.corners for each in bare.outlines],
        avoid=[*avoid, *(each.name_box for each in bare.outlines if each.name)],
    )
    pins = map(Pin, tests, marks, labels)
    return replace(bare, pins=sorted(pins, key=lambda pin: list(SHAPES).index(pin.test.shape)))
