import pytest

from tests.sheets import FIGURE_3, Worked

TRUE_CYLINDER = {"cylinder_chart": [[0, 0], [5000, 5000]], "initial_reading": 0}
GRANULAR = {"material": "granular-base", "max_particle_size_um": 20000, "soil_rocks_container_g": "4286.8"}


def balloon(**changes):
    return Worked("ATT-8", FIGURE_3, **changes)


def test_figure_3_is_reproduced_line_for_line():
    assert balloon().results == {
        "final_volume_cm3": "1278",
        "initial_volume_cm3": "83",
        "hole_volume_cm3": "1195",
        "rocks_pct": "1.1",
        "wet_soil_container_g": "2690.1",
        "wet_soil_g": "2403.3",
        "rock_volume_cm3": "10.0",
        "corrected_volume_cm3": "1185.0",
        "wet_density_kg_m3": "2028",
        "water_g": "62.4",
        "dry_soil_g": "315.0",
        "moisture_pct": "19.8",
        "dry_density_kg_m3": "1693",
        "optimum_moisture_pct": "19.4",
        "max_dry_density_kg_m3": "1679",
        "compaction_pct": "100.8",
    }
    assert balloon().findings == []


def test_a_half_on_the_chart_goes_to_the_even_digit():
    # Half way between 46 and 55.
    assert balloon(initial_reading=55)["initial_volume_cm3"] == "50"


def test_a_cubic_foot_chart_is_multiplied_by_28317():
    chart = [[0, 0], ["0.05", "0.05"]]
    worked = balloon(cylinder_chart=chart, cylinder_unit="ft3", initial_reading="0.003", final_reading="0.045")
    assert worked.lines("final_volume_cm3", "initial_volume_cm3", "hole_volume_cm3") == ["1274", "85", "1189"]


@pytest.mark.parametrize(("reading", "outside"), [(3000, False), (3001, True)])
def test_the_chart_is_never_extended(reading, outside):
    worked = balloon(final_reading=reading)
    assert ("outside-chart" in worked.codes) == outside == ("hole_volume_cm3" not in worked.results)


@pytest.mark.parametrize(("rocks", "printed", "wrong"), [("141.0", "7.0", False), ("141.1", "7.1", True)])
def test_the_rock_limit_is_judged_on_the_printed_number(rocks, printed, wrong):
    worked = balloon(soil_rocks_container_g="2286.8", rocks_g=rocks)
    assert (worked["rocks_pct"], "wrong-procedure" in worked.codes) == (printed, wrong)


@pytest.mark.parametrize(
    ("changes", "too_coarse"),
    [
        ({"rocks_g": 1200}, False),
        ({"rocks_g": 1204}, True),
        ({"rocks_g": 1204, "passing_20000_g": 2800}, False),
        ({"rocks_g": 1100, "passing_20000_g": 2796}, True),
    ],
)
def test_seventy_percent_must_pass(changes, too_coarse):
    assert ("too-coarse" in balloon(**GRANULAR, **changes).codes) == too_coarse


@pytest.mark.parametrize(
    ("size", "least"),
    [(5000, 1150), (10000, 1350), (12500, 1450), (14000, 1600), (20000, 1750), (25000, 1950), (40000, 3050)],
)
def test_table_1_sets_the_least_hole(size, least):
    sheet = TRUE_CYLINDER | GRANULAR | {"max_particle_size_um": size}
    assert "hole-too-small" not in balloon(**sheet, final_reading=least).codes
    assert "hole-too-small" in balloon(**sheet, final_reading=least - 1).codes


@pytest.mark.parametrize(
    ("material", "least"),
    [("fine-grained", 250), ("contaminated-subgrade", 500), ("sand-cement", 1000), ("granular-base", 1000)],
)
def test_each_material_has_its_least_moisture_sample(material, least):
    sheet = {"material": material, "pan_g": 100, "dry_soil_pan_g": 300}
    assert "moisture-sample-too-small" not in balloon(**sheet, wet_soil_pan_g=100 + least).codes
    assert "moisture-sample-too-small" in balloon(**sheet, wet_soil_pan_g=f"{99 + least}.9").codes


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"drying": "microwave"}, False),
        ({"drying": "microwave", "asphalt_contaminated": True}, True),
        ({"drying": "microwave", "asphalt_contaminated": True, "own_one_point": True}, False),
        ({"drying": "oven", "material": "sand-cement"}, True),
        ({"drying": "open-pan", "material": "sand-cement"}, False),
    ],
)
def test_the_drying_method_suits_the_material(changes, warned):
    assert ("wrong-drying" in balloon(**changes).codes) == warned


@pytest.mark.parametrize(
    "changes",
    [
        {"final_reading": 90},
        {"dry_soil_pan_g": "504.6"},
        {"dry_soil_pan_g": "127.1"},
        {"container_g": "2716.1"},
        {"rocks_g": "-1"},
        {"pan_g": "heavy"},
        {"pan_g": float("nan")},
        {"pan_g": float("inf")},
        {"pan_g": 1e300},
        {"max_dry_density_kg_m3": 0},
    ],
)
def test_an_impossible_reading_gives_a_finding_and_no_result(changes):
    worked = balloon(**changes)
    assert "impossible-reading" in worked.codes
    assert "compaction_pct" not in worked.results


def test_a_sheet_still_in_the_oven_is_worked_as_far_as_it_goes():
    worked = balloon(dry_soil_pan_g=None)
    assert (worked["wet_density_kg_m3"], worked.codes) == ("2028", {"incomplete"})


def test_a_blank_line_h_is_not_taken_for_no_rocks():
    assert balloon(rocks_g=None).codes == {"incomplete"}


@pytest.mark.parametrize(("maximum", "warned"), [(1612, False), (1611, True), (2258, False), (2259, True)])
def test_compaction_outside_75_to_105_is_doubted(maximum, warned):
    assert ("compaction-implausible" in balloon(max_dry_density_kg_m3=maximum).codes) == warned


@pytest.mark.parametrize(("gravity", "warned"), [("2.547", True), ("2.55", False)])
def test_a_point_on_the_zav_line_is_doubted(gravity, warned):
    # 1000 / (1/2.547 + 0.198) = 1693.1, and with 2.55 it is 1694.5.
    assert ("above-zav" in balloon(relative_density=gravity).codes) == warned


def test_a_curve_from_the_other_mold_is_an_error():
    assert "wrong-curve" in balloon(curve_mold_mm=152).codes
    assert "wrong-curve" not in balloon(curve_mold_mm=102).codes


@pytest.mark.parametrize(("passing", "conflict"), [("1900.0", False), ("1900.1", True)])
def test_what_passes_and_the_rocks_cannot_weigh_more_than_the_sample(passing, conflict):
    coarse = {"material": "granular-base", "max_particle_size_um": 20000, "soil_rocks_container_g": "2286.8"}
    worked = balloon(**coarse, rocks_g="100", passing_20000_g=passing)
    assert ("conflicting-readings" in worked.codes) == conflict


@pytest.mark.parametrize(
    ("size", "least"), [({"max_particle_size_in": "0.5"}, 1450), ({"max_particle_size_mm": "12.6"}, 1600)]
)
def test_half_an_inch_is_the_12500_sieve(size, least):
    messages = [found["message"] for found in balloon(material="granular-base", **size).findings]
    assert any(f"at least {least} cm³" in message for message in messages)
