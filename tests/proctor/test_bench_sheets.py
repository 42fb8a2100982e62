"""Sieves and limits as labs run them, and the moisture and gravity sheets. Each figure was worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.proctor.test_index_tests import passing, sieves
from tests.sheets import Worked

FINE = ((2, 200), (0.425, 190), (0.075, 100))
WASHED_WHOLE = {"dry_mass_g": 3000, "washed_dry_mass_g": 2800, "washed_part": "whole", "pan_g": 10}
WASHED_WHOLE |= {"split_size_mm": "#4", "split_dry_mass_g": 500, "sieves": sieves((9.5, 600), (4.76, 500), *FINE)}


def reported(*pairs):
    return [{"size_mm": size, "reported_passing_pct": share} for size, share in pairs]


def test_the_wash_loss_of_a_whole_sample_is_fines():
    worked = Worked("sieve", WASHED_WHOLE, passing_split_g=1700)
    # The part's 500 g stand for 1700 g, so its pan for 34 g. With the 200 g washed out, that is 234 g of 3000.
    assert (passing(worked), worked.codes) == (["80.0", "63.3", "40.7", "19.1", "7.8"], set())


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({}, {"coarse-part-unchecked"}),
        ({"passing_split_g": 1708}, set()),
        ({"passing_split_g": 1709}, {"mass-check"}),
        ({"passing_split_g": 1700, "sieves": sieves((9.5, 60), (4.75, 500), *FINE)}, {"mass-check"}),
        ({"passing_split_g": 1700, "pan_g": 13}, {"mass-check"}),
        ({"passing_split_g": 1700, "washed_dry_mass_g": ""}, {"incomplete", "mass-check"}),
        ({"passing_split_g": 1900, "washed_part": ""}, {"impossible-reading"}),
        ({"washed_dry_mass_g": 1000}, {"impossible-reading", "mass-check", "coarse-part-unchecked"}),
    ],
)
def test_both_parts_of_a_split_sample_are_checked(changes, codes):
    assert Worked("sieve", WASHED_WHOLE | changes).codes == codes


@given(st.lists(st.integers(0, 300), min_size=6, max_size=6), st.integers(1, 99), st.booleans())
def test_cumulative_masses_give_what_single_ones_do_with_the_pan_alone_or_as_the_last_total(masses, pan, pan_is_total):
    coarse, fine, names = masses[:2], masses[2:], ("3/4 in", "#4", "#10", "#40", "#100", "#200")
    split = {"dry_mass_g": 9000, "split_size_mm": "No. 4", "split_dry_mass_g": sum(fine) + pan}
    totals = [sum(part[: n + 1]) for part in (coarse, fine) for n in range(len(part))]
    single = Worked("sieve", split, pan_g=pan, sieves=sieves(*zip(names, masses, strict=True)))
    last = pan + sum(fine) * pan_is_total
    summed = Worked("sieve", split, pan_g=last, cumulative=True, sieves=sieves(*zip(names, totals, strict=True)))
    assert (summed.results, summed.serious) == (single.results, set())


def test_single_masses_that_are_taken_for_totals_are_refused():
    worked = Worked("sieve", {"dry_mass_g": 500, "pan_g": 10, "cumulative": True, "sieves": sieves(*FINE)})
    assert ("impossible-reading" in worked.codes, "fines_pct" in worked.results) == (True, False)


@pytest.mark.parametrize(
    ("sizes", "units", "warns"),
    [
        ((4, 10, 40, 200), "si", True),
        ((4, 10, 40), "si", True),
        ((19, 4.75, 0.425, 200), "si", True),
        ((19, 4.75, 0.425, 75), "si", True),
        ((19, 9.5, 4, 0.075), "us", True),
        ((19, 9.5, 4, 0.075), "si", False),
        ((4.75, 19, 1, 9.5, 0.075), "us", True),
        ((4.75, 19, 2, 9.5, 0.075), "us", True),
        ((4.75, 2, 0.425, 0.075, 19, 9.5), "us", False),
        ((2, 1, 0.5, 0.075), "us", False),
        *(((4.75, 0.425, 0.075, size), units, True) for size in (1, 1.5) for units in ("si", "us")),
        ((4.75, 0.075, 19, 9.5, 1), "si", True),
        ((5, 0.08, 20, 1.25, 2.5), "si", False),
        ((40, 20, 10), "si", False),
        ((75, 50, 4.75, 0.075), "us", False),
    ],
)
def test_a_sieves_number_typed_as_its_size_warns(sizes, units, warns):
    readings = {"dry_mass_g": 500, "pan_g": 500 - 50 * len(sizes), "sieves": sieves(*((size, 50) for size in sizes))}
    assert Worked("sieve", readings, units).serious == ({"sizes-look-like-numbers"} if warns else set())


def test_older_figures_for_the_usual_sieves_are_those_sieves_and_cobbles_are_not_gravel():
    worked = Worked("sieve", {"sieves": reported((125, 100), (76.2, 70), (4.76, 62), (0.074, 42))})
    assert worked.lines("cobbles_pct", "gravel_pct", "sand_pct", "fines_pct") == ["30.0", "8.0", "20.0", "42.0"]


@pytest.mark.parametrize(("fines", "above", "d10"), [(12, 14, "0.038"), (12.1, 14, None), (11, 11, None)])
def test_the_last_segment_is_extended_to_d10_only_up_to_12_percent_of_fines(fines, above, d10):
    """Two points are lost each time that the size is halved."""
    worked = Worked("sieve", {"sieves": reported((4.75, 100), (0.15, above), (0.075, fines))})
    assert (worked.results.get("d10_mm"), worked.codes) == (d10, {"d10-extended"} if d10 else set())


@pytest.mark.parametrize(
    ("fines", "serious"), [(6, set()), (8, set()), (8.1, {"impossible-reading"}), (3.9, {"mass-check"})]
)
def test_a_summary_is_kept_as_reported_and_must_add_up(fines, serious):
    worked = Worked("sieve", {"reported_gravel_pct": 70, "reported_sand_pct": 24, "reported_fines_pct": fines})
    assert (worked.lines("gravel_pct", "sand_pct"), worked.serious) == (["70.0", "24.0"], serious)


@pytest.mark.parametrize(
    ("figures", "index", "codes"),
    [
        ((24, 0, 0), "NP", set()),
        ((0, 0, 0), "NP", set()),
        ((24, "", 0), "NP", set()),
        ((38, "", 16), "16", set()),
        ((38, 15, 22), "23", set()),
        ((38, 15, 21), "23", {"conflicting-readings"}),
        ((38, 15, 0), "23", {"conflicting-readings"}),
        ((20, 22, 9), "NP", {"conflicting-readings"}),
        ((24, 0, ""), "NP", {"impossible-reading", "limit-not-found"}),
        ((24, 0, 24), "NP", {"impossible-reading", "limit-not-found", "conflicting-readings"}),
    ],
)
def test_reported_limits_are_read_as_files_mean_them(figures, index, codes):
    names = ("reported_liquid_limit", "reported_plastic_limit", "reported_plasticity_index")
    worked = Worked("atterberg", dict(zip(names, figures, strict=True)))
    assert (worked["plasticity_index"], worked.codes) == (index, codes)


@pytest.mark.parametrize(
    ("trials", "codes"),
    [
        (((25, 41), (25, 42)), set()),
        (((25, 41), (25, 42.1)), {"trials-disagree"}),
        # 16, 20 and 25 are evenly spaced in log, so the middle trial lies two thirds of its rise off the line.
        (((16, 50), (20, 48), (25, 40)), set()),
        (((16, 50), (20, 48.2), (25, 40)), {"trials-disagree"}),
        (((15, 41), (18, 40), (24, 39)), {"unbalanced-points"}),
        (((26, 41), (30, 40), (35, 39)), {"unbalanced-points"}),
    ],
)
def test_liquid_limit_trials_must_agree_and_span_25_blows(trials, codes):
    liquid = [{"limit": "liquid", "blows": blows, "moisture_pct": moisture} for blows, moisture in trials]
    assert Worked("atterberg", {"trials": [*liquid, {"limit": "plastic", "moisture_pct": 20}]}).codes == codes


def test_small_masses_print_to_a_hundredth():
    pan = {"wet_soil_pan_g": 13.46, "dry_soil_pan_g": 12.08, "pan_g": 7.16}
    (trial,) = Worked("atterberg", {"trials": [{"limit": "liquid", "blows": 25, **pan}]})["trials"]
    assert [trial["water_g"], trial["dry_soil_g"]] == ["1.38", "4.92"]
    assert Worked("moisture", pan).lines("water_g", "dry_soil_g", "moisture_pct") == ["1.38", "4.92", "28.0"]


def soil(no_4, fines, liquid, index, **more):
    shares = {"passing_4750_pct": no_4, "passing_2000_pct": fines, "passing_425_pct": fines, "passing_75_pct": fines}
    return shares | {"liquid_limit": liquid, "plasticity_index": index} | more


@pytest.mark.parametrize(
    ("readings", "symbol", "name"),
    [
        (soil(62, 42, 38, 20), "GC", "Clayey gravel with sand"),
        (soil(62, 42, 38, 20, passing_75000_pct=70), "CL", "Sandy lean clay with cobbles"),
        (soil(40, 20, 38, 20, passing_75000_pct=80), "GC", "Clayey gravel with sand and cobbles"),
        (soil(100, 90, 80, 30, oven_dried_liquid_limit=59), "OH", "Organic silt"),
        (soil(100, 90, 80, 30, oven_dried_liquid_limit=60), "MH", "Elastic silt"),
        (soil(100, 80, 49, 25, oven_dried_liquid_limit=30), "OL", "Organic clay with sand"),
        (soil(100, 30, 40, 5, oven_dried_liquid_limit=20), "SM", "Silty sand with organic fines"),
        ({"peat": True}, "Pt", "Peat"),
    ],
)
def test_cobbles_are_set_aside_and_organic_soil_is_known(readings, symbol, name):
    assert Worked("classification", readings).lines("uscs", "uscs_name") == [symbol, name]


FLASK = {"dry_soil_g": 75, "flask_water_g": 672.4, "flask_soil_water_g": 719.7}
ROCK = {"dry_g": 2030.9, "surface_dry_g": 2058.0, "in_water_g": 1290.5}


@pytest.mark.parametrize(
    ("temperature", "gravity"),
    [
        ({"water_temperature_c": 20}, "2.708"),
        ({"water_temperature_c": 30}, "2.701"),
        ({"water_temperature_f": 86}, "2.701"),
    ],
)
def test_a_soils_gravity_is_given_at_20_degrees(temperature, gravity):
    """75 / 27.7 is 2.7076, and the coefficient at 30 °C is 0.99744."""
    worked = Worked("specific-gravity", FLASK | temperature)
    assert (worked["specific_gravity"], worked.codes) == (gravity, set())


def test_a_rocks_gravity_and_absorption():
    assert Worked("rock-gravity", ROCK).lines("bulk_specific_gravity", "absorption_pct") == ["2.646", "1.3"]


@pytest.mark.parametrize(
    ("method", "readings", "code"),
    [
        ("specific-gravity", FLASK, "incomplete"),
        ("specific-gravity", FLASK | {"water_temperature_c": 72}, "impossible-reading"),
        ("specific-gravity", FLASK | {"water_temperature_c": 20, "dry_soil_g": 40}, "impossible-reading"),
        ("specific-gravity", FLASK | {"water_temperature_c": 20, "flask_water_g": 627.4}, "impossible-reading"),
        ("specific-gravity", FLASK | {"water_temperature_c": 20, "dry_soil_g": 85}, "implausible-gravity"),
        ("specific-gravity", {"reported_specific_gravity": 27}, "impossible-reading"),
        ("rock-gravity", ROCK | {"dry_g": 2060}, "impossible-reading"),
        ("rock-gravity", ROCK | {"in_water_g": 2040}, "impossible-reading"),
        ("rock-gravity", ROCK | {"in_water_g": 920.5}, "implausible-gravity"),
        ("rock-gravity", ROCK | {"reported_bulk_specific_gravity": 2.7}, None),
        ("rock-gravity", ROCK | {"reported_bulk_specific_gravity": 2.71}, "conflicting-readings"),
        ("moisture", {"wet_soil_pan_g": 479.3, "dry_soil_pan_g": 511, "pan_g": 38.4}, "impossible-reading"),
        ("moisture", {"wet_soil_pan_g": 511, "dry_soil_pan_g": 479.3, "pan_g": 0}, "zero-tare"),
        ("moisture", {"reported_moisture_pct": 0.12}, "implausible-moisture"),
        ("moisture", {}, "incomplete"),
    ],
)
def test_a_slip_on_a_bench_sheet_is_named(method, readings, code):
    assert Worked(method, readings).codes == {code} - {None}
