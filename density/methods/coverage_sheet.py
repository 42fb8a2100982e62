"""The method `coverage`, by which `calculate` judges one lot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from density.methods.coverage import (
    FAILED,
    MOST_LIFTS,
    RULE_NAMES,
    UNKNOWN,
    Rules,
    Sizes,
    TestedSpot,
    assess,
    rounded_up,
)
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE, Level
from labsite.worksheet.lines import Rows, Section, Shape, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import US, US_UNITS, convert, split_name

MOST_TESTS = 20_000


@dataclass(frozen=True)
class TestReadings:
    verdict: str = ""
    lift: Exact = BLANK
    station_m: Exact = BLANK
    elevation_m: Exact = BLANK
    compaction_pct: Exact = BLANK
    retest_of: Exact = BLANK
    check_of: Exact = BLANK
    """Like `retest_of`, this is the place of an earlier test in the list, counted from 1."""


@dataclass(frozen=True)
class Readings:
    test_each_m2: Exact = BLANK
    test_each_m: Exact = BLANK
    least_per_lift: Exact = BLANK
    longest_gap_m: Exact = BLANK
    test_each_m3: Exact = BLANK
    longest_rise_m: Exact = BLANK
    least_mean_pct: Exact = BLANK
    surface_m2: Exact = BLANK
    lift_count: Exact = BLANK
    start_station_m: Exact = BLANK
    end_station_m: Exact = BLANK
    volume_m3: Exact = BLANK
    bottom_elevation_m: Exact = BLANK
    top_elevation_m: Exact = BLANK
    tests: tuple[TestReadings, ...] = field(default=(), metadata={"most": MOST_TESTS})


def work(readings: Readings, sheet: Sheet) -> None:
    def figure(name: str) -> Exact:
        value = _in_units(name, getattr(readings, name), sheet.units)
        if value == 0 and not sheet.lines[name].signed:
            sheet.error(IMPOSSIBLE, f"{sheet.lines[name].title} is 0, but must be above zero.", name)
        elif name == "lift_count" and value.known and (value != value.rounded(0) or value > MOST_LIFTS):
            sheet.error(IMPOSSIBLE, f"The number of lifts must be a whole number up to {MOST_LIFTS}.", name)
        else:
            return value
        return BLANK

    figures = [figure(each.name) for each in fields(Readings) if each.name != "tests"]
    rules, sizes = Rules(*figures[: len(RULE_NAMES)]), Sizes(*figures[len(RULE_NAMES) :])
    found = assess(rules, sizes, list(_spots(readings.tests, rules, sheet)), sheet.units)
    # What could not be read may have been the very rule that the lot does not meet.
    is_unread = any(each.level == Level.ERROR for each in sheet.findings)
    sheet.results["state"] = UNKNOWN if is_unread and found.state != FAILED else found.state
    sheet.put("required", Exact(found.required))
    sheet.put("counted", Exact(found.counted))
    for lift in found.lifts:
        row = sheet.row(lift.number)
        row.put("required", Exact(lift.required))
        row.put("counted", Exact(lift.counted))
        row.put("mean_pct", lift.mean_pct)
    for each in found.shortfalls:
        sheet.warn(each.code, each.words)


def _in_units(name: str, value: Exact, units: str) -> Exact:
    unit = split_name(name)[1]
    return convert(value, unit.key, US_UNITS.get(unit.dimension, unit.key)) if unit and units == US else value


def _spots(tests: Sequence[TestReadings], rules: Rules, sheet: Sheet) -> Iterator[TestedSpot]:
    firsts: list[int] = []
    by_first: dict[int, list[int]] = {}
    for index, test in enumerate(tests):
        first, earlier = index, rounded_up(test.retest_of)
        if test.retest_of == earlier and 1 <= earlier <= index:
            first = firsts[earlier - 1]
        elif test.retest_of.known:
            sheet.error(
                IMPOSSIBLE, f"Test {index + 1} must be a retest of a test that is listed before it.", "retest_of"
            )
        if not test.verdict:
            sheet.missing("verdict", f"Test {index + 1} has no result.")
        firsts.append(first)
        by_first.setdefault(first, []).append(index)
    for first, here in by_first.items():
        start, last = tests[first], tests[here[-1]]
        counts = last.verdict in ("pass", "accepted") and not start.check_of.known
        if counts and rules.least_mean_pct.known and not last.compaction_pct.known:
            sheet.missing("compaction_pct", f"Test {here[-1] + 1} has no percent compaction for the mean.")
        verdicts = [tests[index].verdict for index in here if tests[index].verdict]
        place = (_in_units(name, getattr(start, name), sheet.units) for name in ("lift", "station_m", "elevation_m"))
        lift, station, elevation = place
        is_open = verdicts[-1:] == ["fail"]
        yield TestedSpot(f"Test {here[-1] + 1}", counts, is_open, lift, station, elevation, last.compaction_pct)


SIGNED: dict[str, Any] = {"signed": True}
METHOD = Method(
    key="coverage",
    name="Coverage",
    title="Tests required and achieved on one lot",
    readings=Readings,
    work=work,
    rows=Rows("lifts", "lift", offered=0, most=MOST_LIFTS),
    sections=(
        Section(
            "Rules",
            (
                typed("", "test_each_m2", "Surface to each test"),
                typed("", "test_each_m", "Length to each test"),
                typed("", "least_per_lift", "Minimum tests on a lift", 0),
                typed("", "longest_gap_m", "Longest stretch with no test"),
                typed("", "test_each_m3", "Volume to each test"),
                typed("", "longest_rise_m", "Maximum rise with no test"),
                typed("", "least_mean_pct", "Minimum mean compaction"),
            ),
        ),
        Section(
            "Lot",
            (
                typed("", "surface_m2", "Surface"),
                typed("", "lift_count", "Number of lifts", 0),
                typed("", "start_station_m", "Start station", **SIGNED),
                typed("", "end_station_m", "End station", **SIGNED),
                typed("", "volume_m3", "Volume"),
                typed("", "bottom_elevation_m", "Bottom elevation", **SIGNED),
                typed("", "top_elevation_m", "Top elevation", **SIGNED),
            ),
        ),
        Section(
            "Tests",
            (
                choice("verdict", "Result", (("pass", "Pass"), ("fail", "Fail"), ("accepted", "Accepted"))),
                typed("", "lift", "Lift", 0),
                typed("", "station_m", "Station", **SIGNED),
                typed("", "elevation_m", "Elevation", **SIGNED),
                typed("", "compaction_pct", "Percent compaction"),
                typed("", "retest_of", "Retest of", 0),
                typed("", "check_of", "Check of", 0),
            ),
        ),
        Section(
            "Coverage",
            (
                worked("", "state", "Status", shape=Shape.TEXT, key_result=True),
                worked("", "required", "Tests required", 0),
                worked("", "counted", "Tests counted", 0),
                worked("", "mean_pct", "Mean compaction"),
            ),
        ),
    ),
)
