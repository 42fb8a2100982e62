import pytest
from hypothesis import given
from hypothesis import strategies as st

from proctor.methods import att_23
from proctor.plot import grid
from tests.sheets import FIGURE_2, RUNS, Worked

HAND = {"max_dry_density_kg_m3": 1785, "optimum_moisture_pct": "15.8"}


def proctor(**changes):
    return Worked("ATT-23", FIGURE_2, **changes)


def curve(*points, **changes):
    return Worked("curve", {"points": [list(point) for point in points]}, **changes)


def test_figure_2_is_reproduced_with_full_precision_carried():
    runs = proctor()["runs"]
    assert [run["wet_density_kg_m3"] for run in runs] == ["1868", "1994", "2060", "2068", "2037"]
    assert [run["dry_density_kg_m3"] for run in runs] == ["1676", "1754", "1784", "1759", "1704"]
    assert [run["moisture_pct"] for run in runs] == ["11.4", "13.7", "15.5", "17.6", "19.5"]


def test_the_fit_lands_beside_the_agencys_hand_drawn_peak():
    worked = proctor()
    assert abs(int(worked["max_dry_density_kg_m3"]) - 1785) <= 2
    assert abs(float(worked["optimum_moisture_pct"]) - 15.8) <= 0.21
    assert worked.serious == set()


def test_a_hand_peak_counts_and_the_fitted_one_is_kept():
    worked = proctor(peak=HAND)
    assert worked.lines("max_dry_density_kg_m3", "optimum_moisture_pct", "saturation_pct") == ["1785", "15.8", "80.4"]
    assert worked["fitted_max_dry_density_kg_m3"] == proctor()["max_dry_density_kg_m3"]


@pytest.mark.parametrize(("maximum", "far"), [(1809, False), (1810, True), (1774, False), (1773, True)])
def test_a_peak_may_be_25_above_the_top_point_or_10_below(maximum, far):
    assert ("peak-far-from-points" in proctor(peak=HAND | {"max_dry_density_kg_m3": maximum}).codes) == far


@given(st.permutations(RUNS))
def test_the_order_of_the_runs_does_not_matter(runs):
    peak = ("max_dry_density_kg_m3", "optimum_moisture_pct")
    assert proctor(runs=list(runs)).lines(*peak) == proctor().lines(*peak)


@pytest.mark.parametrize("runs", [RUNS[:2], RUNS[:3], RUNS[2:], []])
def test_runs_that_bracket_no_peak_give_none(runs):
    worked = proctor(runs=runs)
    assert "no-peak" in worked.codes
    assert "max_dry_density_kg_m3" not in worked.results


def test_a_run_that_is_left_out_is_printed_but_not_counted():
    worked = proctor(runs=[*RUNS, RUNS[2] | {"soil_mold_g": 6400, "left_out": "Stone in the mold"}])
    assert worked["max_dry_density_kg_m3"] == proctor()["max_dry_density_kg_m3"]
    assert (worked["runs"][5]["wet_soil_g"], worked.serious) == ("2235.7", set())


def test_one_run_on_the_wet_side_is_unbalanced():
    assert "unbalanced-points" in proctor(runs=RUNS[:4]).codes


@pytest.mark.parametrize(("retained", "wrong"), [(1410, False), (1411, True)])
def test_more_than_seven_percent_retained_needs_the_large_mold(retained, wrong):
    assert ("wrong-procedure" in proctor(sample_g=20000, retained_5000_g=retained).codes) == wrong


@pytest.mark.parametrize(("soil", "gravity"), [("", "2.70"), ("SM", "2.65"), ("CL", "2.71"), ("CH", "2.775")])
def test_relative_density_is_assumed_from_the_soil_class(soil, gravity):
    worked = proctor(relative_density=None, soil_class=soil)
    assert worked.lines("relative_density_used", "relative_density_basis") == [gravity, "assumed"]


def test_the_saturation_example_of_3_7():
    assert curve(peak={"max_dry_density_kg_m3": 1663, "optimum_moisture_pct": "19.4"})["saturation_pct"] == "84.0"


@pytest.mark.parametrize(
    ("gravity", "moisture", "density"), [("2.72", 10, "2138"), ("2.65", 7, "2235"), ("2.75", 35, "1401")]
)
def test_zero_air_voids_as_in_table_1(gravity, moisture, density):
    worked = Worked("zav", {"relative_density": gravity, "moistures_pct": [moisture]})
    assert worked["rows"][0]["dry_density_kg_m3"] == density


def test_a_flat_top_peaks_in_its_middle():
    worked = curve((8, 1700), (10, 1800), (12, 1800), (14, 1800), (17, 1700))
    assert worked.lines("max_dry_density_kg_m3", "optimum_moisture_pct") == ["1800", "12.0"]


def test_points_of_equal_moisture_are_averaged():
    worked = curve((10, 1700), (12, 1790), (12, 1810), (14, 1700))
    assert worked.lines("max_dry_density_kg_m3", "optimum_moisture_pct") == ["1800", "12.0"]


@given(
    st.lists(st.tuples(st.integers(2, 40), st.integers(1200, 2300)), min_size=3, max_size=9, unique_by=lambda p: p[0])
)
def test_a_fitted_peak_lies_among_the_points_and_under_none(points):
    worked = curve(*points)
    if "no-peak" not in worked.codes:
        assert min(x for x, _ in points) <= float(worked["optimum_moisture_pct"]) <= max(x for x, _ in points)
        assert int(worked["max_dry_density_kg_m3"]) >= max(y for _, y in points)


@pytest.mark.parametrize(("fourth", "words"), [("6112.6", "add 200 g"), ("6105.0", "no water added")])
def test_the_bench_is_told_what_to_do_with_run_5(fourth, words):
    runs = [*RUNS[:3], RUNS[3] | {"soil_mold_g": fourth}]
    advice = " ".join(att_23.METHOD.calculate(FIGURE_2 | {"runs": runs, "soil_class": "CI"}).advice)
    assert words in advice
    assert "12 h" in advice


def test_the_grid_is_25_apart_and_coarsens_when_the_range_is_wide():
    assert grid(1676, 1790, 25, 16) == [1675, 1700, 1725, 1750, 1775, 1800]
    assert grid(1210, 1990, 25, 16)[:3] == [1200, 1250, 1300]


def test_a_valley_has_no_peak():
    assert "no-peak" in Worked("curve", {"points": [[10, 1800], [12, 1700], [14, 1800]]}).codes
