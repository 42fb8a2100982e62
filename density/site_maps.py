"""Tests as pins, on an area's plan or by their GPS positions. templates/density/site_map.svg draws one."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from density.methods.retest import EARTH_M
from labsite.worksheet.units import US

WIDTH = 1000
"""Of a map, in its own units."""
MARGIN, APART = 90, 34
LEAST_SPREAD_M = 15
"""Positions that lie closer than a tablet's GPS can tell apart make no map."""
ASIDE = [
    cmath.rect(ring * APART, step * math.tau / (6 * ring or 1)) for ring in range(5) for step in range(6 * ring or 1)
]
SCALES = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)


@dataclass(frozen=True)
class Pin:
    x: int
    y: int
    """Where its mark stands. It is moved aside if another is there."""
    spot: tuple[int, int]
    number: int
    verdict: str
    level: str
    url: str
    has_warning: bool = False


@dataclass(frozen=True)
class SiteMap:
    title: str
    height: int
    pins: list[Pin]
    plan: Any = None
    scale: tuple[int, str] | None = None
    """A bar's length, and what it stands for."""

    @property
    def levels(self) -> list[tuple[str, list[Pin]]]:
        found = defaultdict(list)
        for pin in self.pins:
            found[pin.level].append(pin)
        return list(found.items())


def maps_of(tests: Sequence[Any]) -> list[SiteMap]:
    """One for each plan that has pins, then one of each area's other tests where their positions mean something."""
    pinned, loose = defaultdict(list), defaultdict(list)
    for test in sorted(tests, key=lambda test: test.number):
        if test.place.pin:
            pinned[test.plan].append(test)
        elif test.place.position:
            loose[test.place.area].append(test)
    by_gps = (_gps_map(area, each) for area, each in loose.items())
    return [*(plan_map(plan, each) for plan, each in pinned.items()), *filter(None, by_gps)]


def plan_map(plan: Any, tests: Sequence[Any]) -> SiteMap:
    height = round(WIDTH * plan.height / plan.width)
    spots = [(test.place.pin.across_pct * WIDTH / 100, test.place.pin.down_pct * height / 100) for test in tests]
    return SiteMap(tests[0].place.area, height, _pins(tests, spots, height), plan)


def _gps_map(area: str, tests: Sequence[Any]) -> SiteMap | None:
    north, east = ([math.radians(test.place.position[axis]) * EARTH_M for test in tests] for axis in (0, 1))
    east = [each * math.cos(north[0] / EARTH_M) for each in east]
    wide, tall = max(east) - min(east), max(north) - min(north)
    if max(wide, tall) < LEAST_SPREAD_M:
        return None
    per_metre = (WIDTH - 2 * MARGIN) / max(wide, 2 * tall)
    height, left = round(tall * per_metre) + 2 * MARGIN, (WIDTH - wide * per_metre) / 2
    spots = [
        (left + (x - min(east)) * per_metre, MARGIN + (max(north) - y) * per_metre)
        for x, y in zip(east, north, strict=True)
    ]
    unit, metres = ("ft", 0.3048) if tests[0].project.units == US else ("m", 1)
    length = max((each for each in SCALES if each * metres * per_metre <= WIDTH / 3), default=SCALES[0])
    scale = round(length * metres * per_metre), f"{length} {unit}"
    return SiteMap(f"{area or 'Tests'}, by GPS position", height, _pins(tests, spots, height), scale=scale)


def _pins(tests: Sequence[Any], spots: Sequence[tuple[float, float]], height: int) -> list[Pin]:
    """A retest is at its failure's very place, and each lift lies over the last, so marks are moved until all show."""
    pins: list[Pin] = []
    for test, (x, y) in zip(tests, spots, strict=True):
        around = ((x + aside.real, y + aside.imag) for aside in ASIDE)
        inside = [
            (a, b) for a, b in around if APART / 2 <= a <= WIDTH - APART / 2 and APART / 2 <= b <= height - APART / 2
        ]
        free = (place for place in inside if all(math.dist(place, (pin.x, pin.y)) >= APART - 1 for pin in pins))
        a, b = next(free, (x, y))
        about = test.number, test.verdict, test.level, test.get_absolute_url(), bool(test.warnings)
        pins.append(Pin(round(a), round(b), (round(x), round(y)), *about))
    return pins
