"""The rules of test frequency, by hand calculation."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.methods.coverage import Rules, rules_sentence
from labsite.records.working.calculating import calculate
from labsite.worksheet.exact import Exact
from tests.sheets import Worked

PAD = {"surface_ft2": 2600, "test_each_ft2": 2500, "lift_count": 2}
ROAD = {"start_station_ft": 1000, "end_station_ft": 1600, "longest_gap_ft": 300, "lift_count": 1}


def shot(lift=1, verdict="pass", percent=96, **more):
    return {"lift": lift, "verdict": verdict, "compaction_pct": percent, **more}


def lot(readings, *tests, units="us", **changes):
    return Worked("coverage", readings, units, tests=list(tests), **changes)


@pytest.mark.parametrize(("surface", "required"), [(2500, "2"), ("2500.1", "4"), (5000, "4"), (5001, "6"), (1, "2")])
def test_part_of_a_unit_needs_a_test(surface, required):
    assert lot(PAD, surface_ft2=surface)["required"] == required


def test_one_lift_does_not_make_up_for_another():
    worked = lot(PAD, shot(1), shot(1), shot(1), shot(2))
    assert worked.lines("state", "counted", "required") == ["short", "4", "4"]
    assert [found["message"] for found in worked.findings] == ["Lift 2 has 1 of 2 tests."]


def test_a_lift_needs_the_most_that_any_rule_asks():
    road = ROAD | {"test_each_ft": 250, "least_per_lift": 2, "surface_ft2": 100, "test_each_ft2": 2500}
    assert lot(road)["lifts"] == [{"required": "3", "counted": "0"}]


@pytest.mark.parametrize(("volume", "required"), [(1000, "4"), (2001, "5")])
def test_the_larger_of_the_lifts_and_the_volume_is_required(volume, required):
    worked = lot(PAD, *[shot(1), shot(2)] * 2, volume_yd3=volume, test_each_yd3=500)
    assert worked.lines("required", "state") == [required, "complete" if required == "4" else "short"]


def test_a_failure_and_its_retests_count_once_at_the_failures_place_with_the_last_figure():
    tests = shot(1, "fail", 88), shot(2, "fail", 89, retest_of=1), shot(2, "pass", 97, retest_of=2)
    worked = lot({"lift_count": 2, "least_mean_pct": 95}, *tests)
    assert worked["lifts"] == [{"required": "1", "counted": "1", "mean_pct": "97.0"}, {"required": "1", "counted": "0"}]


@pytest.mark.parametrize(("last", "state"), [("fail", "failed"), ("accepted", "complete"), ("pass", "complete")])
def test_a_failure_is_open_until_its_last_retest_passes_or_is_accepted(last, state):
    assert lot({"lift_count": 1}, shot(), shot(1, "fail"), shot(1, last, retest_of=2))["state"] == state


def test_a_check_test_does_not_count_again_but_can_fail():
    rules = {"lift_count": 1, "least_per_lift": 2}
    assert lot(rules, shot(), shot(check_of=1)).lines("state", "counted") == ["short", "1"]
    assert lot(rules, shot(), shot(), shot(1, "fail", check_of=1))["state"] == "failed"


@pytest.mark.parametrize(
    ("stations", "state"),
    [([1300], "complete"), (["1300.1"], "short"), ([1100, 1250], "short"), ([900, 1700], "short"), ([None], "short")],
)
def test_no_stretch_is_longer_than_the_rule(stations, state):
    assert lot(ROAD, *(shot(station_ft=each) for each in stations))["state"] == state


def test_a_gap_is_named_by_its_stations():
    assert lot(ROAD, shot(station_ft=1250)).findings[0]["message"] == "Lift 1 has no test from 12+50 to 16+00."


@pytest.mark.parametrize(("levels", "codes"), [([-0.6, 0], set()), ([-0.6, 0.1], {"rise-too-long"})])
def test_no_rise_is_greater_than_the_rule(levels, codes):
    fill = {"bottom_elevation_m": -1.2, "top_elevation_m": 0.6, "longest_rise_m": 0.6}
    assert lot(fill, *(shot(None, elevation_m=each) for each in levels), units="si").codes == codes


@pytest.mark.parametrize(
    ("rounding", "mean", "state"), [("half-even", "99.8", "failed"), ("half-up", "99.9", "complete")]
)
def test_a_mean_is_rounded_once_by_the_projects_rule(rounding, mean, state):
    tests = [shot(percent=each) for each in ("101.0", "99.5", "98.7", "100.2")]
    readings = {"least_per_lift": 4, "least_mean_pct": "99.9", "lift_count": 1, "tests": tests}
    results = calculate({"method": "coverage", "readings": readings, "rounding": rounding})["results"]
    assert (results["lifts"][0]["mean_pct"], results["state"]) == (mean, state)


def test_a_lift_that_lacks_tests_has_no_mean_yet():
    assert lot({"least_per_lift": 2, "least_mean_pct": 98, "lift_count": 1}, shot(percent=95)).codes == {
        "too-few-tests"
    }


@pytest.mark.parametrize(
    "readings",
    [
        {},
        {"surface_ft2": 100, "test_each_ft2": 2500},
        {"lift_count": 1, "test_each_ft2": 2500},
        {"lift_count": 1, "longest_gap_ft": 300, "start_station_ft": 0},
        {"lift_count": 1, "test_each_yd3": 500},
        {"longest_rise_ft": 2, "top_elevation_ft": 10},
        {"lift_count": 1, "test_each_ft2": 0, "surface_ft2": 100},
        {"lift_count": 1, "test_each_ft2": "many", "surface_ft2": 100},
        {"lift_count": 1, "test_each_ft2": 2500, "surface_ft2": 0},
        {"lift_count": 1.5},
    ],
)
def test_a_lot_with_a_size_missing_or_unreadable_is_never_complete(readings):
    assert lot(readings, shot(), shot())["state"] == "unknown"


def test_a_failure_outranks_a_missing_size_and_a_lot_with_no_test_is_short():
    assert lot({"test_each_ft2": 2500}, shot(1, "fail"))["state"] == "failed"
    assert lot({"bottom_elevation_ft": 0, "top_elevation_ft": 1, "longest_rise_ft": 2})["state"] == "short"


@pytest.mark.parametrize("test", [shot(retest_of=1), shot(retest_of=0), shot(verdict=""), shot(percent=None)])
def test_a_test_that_cannot_be_read_is_an_error(test):
    worked = lot({"lift_count": 1, "least_mean_pct": 95}, test)
    assert (worked["state"], worked.findings[0]["level"]) == ("unknown", "error")


def test_units_may_be_mixed():
    # 2,500 ft² is 232.2576 m², and 500 yd³ is 382.277 m³.
    assert lot({"lift_count": 1, "test_each_ft2": 2500, "surface_m2": "232.2576"})["required"] == "1"
    assert lot({"lift_count": 1, "test_each_ft2": 2500, "surface_m2": "232.26"})["required"] == "2"
    assert lot({"test_each_yd3": 500, "volume_m3": "382.3"}, units="si")["required"] == "2"


@given(st.integers(1, 9999), st.integers(500, 5000), st.lists(st.integers(0, 6), min_size=1, max_size=5))
def test_a_lot_is_complete_just_when_each_lifts_tests_cover_its_surface(surface, rule, counts):
    tests = [shot(lift) for lift, count in enumerate(counts, 1) for _ in range(count)]
    worked = lot({"surface_ft2": surface, "test_each_ft2": rule, "lift_count": len(counts)}, *tests)
    assert (worked["state"] == "complete") == (min(counts) * rule >= surface)


@given(st.lists(st.integers(0, 100), min_size=1, max_size=8), st.integers(5, 60))
def test_a_gap_is_found_just_when_a_window_that_long_fits_between_the_tests(stations, longest):
    starts = (Fraction(2 * half + 1, 4) for half in range(2 * (100 - longest)))
    fits = any(not any(start <= each <= start + longest for each in stations) for start in starts)
    road = {"start_station_m": 0, "end_station_m": 100, "longest_gap_m": longest, "lift_count": 1}
    assert ("gap-too-long" in lot(road, *(shot(station_m=each) for each in stations), units="si").codes) == fits


def test_the_rules_read_as_a_sentence():
    rules = Rules(test_each_surface=Exact(2500), least_per_lift=Exact(2), longest_rise=Exact("1.5"))
    assert rules_sentence(rules, "us") == (
        "On each lift, one test for every 2,500 ft² and at least 2 tests. "
        "In all, no rise of over 1.5 ft without a test."
    )
