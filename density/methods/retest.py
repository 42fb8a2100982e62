"""What a retest must share with the test that failed."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from density.methods.place import Place, same_level, same_offset
from density.methods.verdict import Limits
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.stations import station_text
from labsite.worksheet.units import SI, US


@dataclass(frozen=True)
class Near:
    """How far a retest may be from its test."""

    along: int
    unit: str
    across_m: float
    down_m: float
    down: str
    """The same in `unit`."""


NEAR = {SI: Near(15, "m", 3, 0.15, "0.15"), US: Near(50, "ft", 3.048, 0.1524, "0.5")}
LESS_ROCK_POINTS = 2
"""Each point of rock is about a quarter of a percent of the maximum."""
GPS_NEAR_M, PINS_NEAR_PCT, EARTH_M = 50, 10, 6_371_000


def place_differences(retest: Place, failed: Place, units: str) -> dict[str, str]:
    """By line. A retest may say more of its place than the failure did, but not less."""
    near, found = NEAR[units], {}
    checks: dict[str, tuple[Callable[[Any, Any], bool], str]] = {
        "area": (operator.eq, "are in different areas"),
        "lot": (operator.eq, "are in different lots"),
        "location": (lambda a, b: same_offset(a, b, units, near.across_m), "are at different places"),
        "elevation": (lambda a, b: abs(a - b) <= Decimal(near.down), "are at different elevations"),
        "station": (lambda a, b: abs(a - b) <= near.along, f"are over {near.along} {near.unit} apart"),
        "offset": (lambda a, b: same_offset(a, b, units, near.across_m), "are at different places"),
        "depth": (lambda a, b: same_level(a, b, units, near.down_m), "are at different levels"),
        "lift": (lambda a, b: a == b or str(a).casefold() == str(b).casefold(), "are of different lifts"),
    }
    for line, (same, words) in checks.items():
        now, then = getattr(retest, line), getattr(failed, line)
        if then not in (None, "") and (now in (None, "") or not same(now, then)):
            found[line] = f"{words}: {_said(line, then, units)}, then {_said(line, now, units)}"
    if retest.position and failed.position and _metres_apart(retest.position, failed.position) > GPS_NEAR_M:
        found["latitude"] = f"are over {GPS_NEAR_M} m apart by GPS"
    pins = retest.pin, failed.pin
    if pins[0] and pins[1] and pins[0].plan == pins[1].plan:
        apart = math.hypot(pins[0].across_pct - pins[1].across_pct, pins[0].down_pct - pins[1].down_pct)
        found |= {"area": "are pinned far apart on the plan"} if apart > PINS_NEAR_PCT else {}
    return found


def _said(line: str, value: Any, units: str) -> str:
    if value in (None, ""):
        return "none given"
    return (
        f"“{value}”"
        if isinstance(value, str)
        else station_text(value, units)
        if line == "station"
        else plain_text(value)
    )


def _metres_apart(one: tuple[float, float], other: tuple[float, float]) -> float:
    north, east, other_north, other_east = map(math.radians, (*one, *other))
    return EARTH_M * math.hypot(north - other_north, (east - other_east) * math.cos(north))


def same_limits(one: Limits, other: Limits) -> bool:
    """An effort that is not stated differs from none."""

    def plain(limits: Limits) -> list[object]:
        return [
            each.fraction if isinstance(each, Exact) else each for each in vars(replace(limits, effort="")).values()
        ]

    return plain(one) == plain(other) and len({one.effort, other.effort} - {""}) < 2
