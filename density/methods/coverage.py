"""Whether a lot has had the tests that its contract asks for.

Lengths, surfaces and volumes are in the units of one project.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import NamedTuple

from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.stations import station_text
from labsite.worksheet.units import US

FAILED, UNKNOWN, SHORT, COMPLETE = "failed", "unknown", "short", "complete"
OPEN_FAILURE, MEAN_TOO_LOW, SIZE_MISSING = "open-failure", "mean-too-low", "size-missing"
TOO_FEW, GAP_TOO_LONG, RISE_TOO_LONG = "too-few-tests", "gap-too-long", "rise-too-long"
STATES = {FAILED: (OPEN_FAILURE, MEAN_TOO_LOW), UNKNOWN: (SIZE_MISSING,), SHORT: (TOO_FEW, GAP_TOO_LONG, RISE_TOO_LONG)}
"""A lot is in the first state for which it has a finding."""
MOST_LIFTS = 200


@dataclass(frozen=True)
class Rules:
    test_each_surface: Exact = BLANK
    test_each_length: Exact = BLANK
    least_per_lift: Exact = BLANK
    longest_gap: Exact = BLANK
    test_each_volume: Exact = BLANK
    longest_rise: Exact = BLANK
    least_mean_pct: Exact = BLANK


@dataclass(frozen=True)
class Sizes:
    surface: Exact = BLANK
    lift_count: Exact = BLANK
    start_station: Exact = BLANK
    end_station: Exact = BLANK
    volume: Exact = BLANK
    bottom_elevation: Exact = BLANK
    top_elevation: Exact = BLANK


RULE_NAMES, SIZE_NAMES = (tuple(each.name for each in fields(kind)) for kind in (Rules, Sizes))
NEEDS = {
    "test_each_surface": ("surface", "lift_count"),
    "test_each_length": ("start_station", "end_station", "lift_count"),
    "least_per_lift": ("lift_count",),
    "longest_gap": ("start_station", "end_station", "lift_count"),
    "test_each_volume": ("volume",),
    "longest_rise": ("bottom_elevation", "top_elevation"),
    "least_mean_pct": ("lift_count",),
}
SIZE_WORDS = {name: name.replace("_", " ") for name in SIZE_NAMES} | {"lift_count": "number of lifts"}


@dataclass(frozen=True)
class TestedSpot:
    """A test, or a failure with its retests: at the first one's place, and with the last one's figure."""

    name: str
    counts: bool
    is_open_failure: bool = False
    lift: Exact = BLANK
    station: Exact = BLANK
    elevation: Exact = BLANK
    compaction_pct: Exact = BLANK


class Shortfall(NamedTuple):
    code: str
    words: str
    lift: int | None = None


@dataclass(frozen=True)
class LiftCount:
    number: int
    required: int | None
    """None where a size is missing."""
    counted: int
    mean_pct: Exact
    """Blank unless a mean is required and the lift has its tests."""
    gaps: list[tuple[Exact, Exact]]


@dataclass(frozen=True)
class Assessment:
    required: int | None
    counted: int
    lifts: list[LiftCount]
    shortfalls: list[Shortfall]

    @property
    def state(self) -> str:
        return state_of(self.shortfalls)


def state_of(shortfalls: Sequence[Shortfall]) -> str:
    codes = {each.code for each in shortfalls}
    return next((state for state, own in STATES.items() if codes.intersection(own)), COMPLETE)


def symbols(units: str) -> dict[str, str]:
    if units == US:
        return {"length": "ft", "surface": "ft²", "volume": "yd³"}
    return {"length": "m", "surface": "m²", "volume": "m³"}


def figure_text(value: Exact) -> str:
    return f"{value.decimal(3):,f}".rstrip("0").rstrip(".")


def rules_sentence(rules: Rules, units: str) -> str:
    """As a specification words it. It is empty where there is no rule."""
    length, surface, volume = symbols(units).values()

    def clauses(*wordings: tuple[Exact, str]) -> list[str]:
        return [words.format(figure_text(figure)) for figure, words in wordings if figure.known]

    on_each_lift = clauses(
        (rules.test_each_surface, f"one test for every {{}} {surface}"),
        (rules.test_each_length, f"one test for every {{}} {length}"),
        (rules.least_per_lift, "at least {} test" + "s" * (rules.least_per_lift != 1)),
        (rules.longest_gap, f"no stretch of over {{}} {length} without a test"),
        (rules.least_mean_pct, "a mean compaction of at least {} %"),
    )
    in_all = clauses(
        (rules.test_each_volume, f"one test for every {{}} {volume} of fill"),
        (rules.longest_rise, f"no rise of over {{}} {length} without a test"),
    )
    parts = (("On each lift", on_each_lift), ("In all", in_all))
    return " ".join(f"{start}, {listed(own)}." for start, own in parts if own)


def size_texts(sizes: Sizes, units: str) -> dict[str, str]:
    """Those that are given, by name, each with its unit."""
    symbol, texts = symbols(units), {}
    for name in (name for name in SIZE_NAMES if getattr(sizes, name).known):
        size = getattr(sizes, name)
        if name.endswith("station"):
            texts[name] = station_text(size.decimal(3), units)
        elif name.endswith("elevation"):
            texts[name] = f"{_level(size)} {symbol['length']}"
        else:
            texts[name] = f"{figure_text(size)} {symbol.get(name, '')}".strip()
    return texts


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def missing_sizes(rules: Rules, sizes: Sizes) -> list[str]:
    """With no rule, only its number of lifts can say what a lot needs."""
    needed = {size for rule, own in NEEDS.items() if getattr(rules, rule).known for size in own} or {"lift_count"}
    return [name for name in SIZE_NAMES if name in needed and not getattr(sizes, name).known]


def assess(rules: Rules, sizes: Sizes, spots: Sequence[TestedSpot], units: str) -> Assessment:
    counted, missing = [spot for spot in spots if spot.counts], missing_sizes(rules, sizes)
    lifts = [_lift(number, rules, sizes, counted) for number in range(1, rounded_up(sizes.lift_count) + 1)]
    by_volume = rounded_up(sizes.volume / rules.test_each_volume)

    shortfalls = [
        Shortfall(OPEN_FAILURE, f"{spot.name} is an open failure{f' on lift {lift}' if lift else ''}.", lift)
        for spot in spots
        if spot.is_open_failure
        for lift in [next((each.number for each in lifts if spot.lift == each.number), None)]
    ]
    if missing:
        words = listed([SIZE_WORDS[name] for name in missing])
        shortfalls.append(Shortfall(SIZE_MISSING, f"Its {words} {'are' if missing[1:] else 'is'} not given."))
    shortfalls += [each for lift in lifts for each in _of_a_lift(lift, rules, units)]
    if len(counted) < by_volume:
        shortfalls.append(Shortfall(TOO_FEW, f"It has {_share(len(counted), by_volume)} for its volume."))
    elif not (counted or lifts):
        shortfalls.append(Shortfall(TOO_FEW, "It has no test that counts."))
    levels = [spot.elevation for spot in counted]
    for low, high in _untested(levels, sizes.bottom_elevation, sizes.top_elevation, rules.longest_rise):
        words = f"It has no test from El. {_level(low)} to {_level(high)} {symbols(units)['length']}."
        shortfalls.append(Shortfall(RISE_TOO_LONG, words))

    required = None if missing else max(sum(lift.required or 0 for lift in lifts), by_volume)
    return Assessment(required, len(counted), lifts, shortfalls)


def rounded_up(value: Exact) -> int:
    """A blank asks for nothing."""
    return 0 if value.fraction is None else math.ceil(value.fraction)


def _lift(number: int, rules: Rules, sizes: Sizes, counted: Sequence[TestedSpot]) -> LiftCount:
    here = [spot for spot in counted if spot.lift == number]
    shares = {
        "test_each_surface": sizes.surface / rules.test_each_surface,
        "test_each_length": abs(sizes.end_station - sizes.start_station) / rules.test_each_length,
        "least_per_lift": rules.least_per_lift,
    }
    asked = [share for name, share in shares.items() if getattr(rules, name).known]
    required = max([1, *map(rounded_up, asked)]) if all(share.known for share in asked) else None
    has_a_mean = rules.least_mean_pct.known and required is not None and len(here) >= required
    mean_pct = mean(spot.compaction_pct for spot in here).rounded(1) if has_a_mean else BLANK
    gaps = _untested([spot.station for spot in here], sizes.start_station, sizes.end_station, rules.longest_gap)
    return LiftCount(number, required, len(here), mean_pct, gaps)


def _untested(places: Sequence[Exact], one_end: Exact, other_end: Exact, longest: Exact) -> list[tuple[Exact, Exact]]:
    """A test beyond an end shortens no stretch."""
    if not (one_end.known and other_end.known):
        return []
    low, high = sorted((one_end, other_end))
    inside = sorted(place for place in places if low <= place <= high)
    return [(start, end) for start, end in pairwise([low, *inside, high]) if end - start > longest]


def _of_a_lift(lift: LiftCount, rules: Rules, units: str) -> Iterator[Shortfall]:
    name = f"Lift {lift.number}"
    if lift.mean_pct < rules.least_mean_pct:
        words = (
            f"{name} has a mean of {lift.mean_pct.text(1)} %, under the {figure_text(rules.least_mean_pct)} % required."
        )
        yield Shortfall(MEAN_TOO_LOW, words, lift.number)
    if lift.required and lift.counted < lift.required:
        yield Shortfall(TOO_FEW, f"{name} has {_share(lift.counted, lift.required)}.", lift.number)
    if lift.gaps:
        stretches = (f"from {' to '.join(station_text(end.decimal(1), units) for end in gap)}" for gap in lift.gaps)
        yield Shortfall(GAP_TOO_LONG, f"{name} has no test {', or '.join(stretches)}.", lift.number)


def _share(counted: int, required: int) -> str:
    return f"{counted} of {required} test{'s' * (required != 1)}"


def _level(elevation: Exact) -> str:
    return plain_text(elevation.decimal(3), 1)
