from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sheets import Worked

POUND = Decimal("453.59237")
# By hand: 2370.3 g / 1.472 = 1610.3 cm³ = 0.0569 ft³; 41.3 / 310.3 = 13.3 %; 7.31 / 1.133 = 6.45 lb; 113.4 pcf.
CONE = {
    "apparatus_before_g": "6520.4",
    "apparatus_after_g": "2488.9",
    "cone_correction_g": "1661.2",
    "sand_density_g_cm3": "1.472",
    "wet_soil_lb": "7.31",
    "wet_soil_pan_g": "412.6",
    "dry_soil_pan_g": "371.3",
    "pan_g": "61.0",
    "max_particle_size_mm": "12.5",
    "max_dry_density_pcf": "117.3",
}
# By hand: 4.12 / 0.0325 = 126.77 pcf; / 1.146 = 110.6; / 114.0 = 97.0 %.
BALLOON = {
    "initial_reading_ft3": "0.00325",
    "final_reading_ft3": "0.03575",
    "wet_soil_lb": "4.12",
    "moisture_pct": "14.6",
    "max_particle_size_mm": 25,
    "max_dry_density_pcf": "114.0",
}


def test_the_sand_cone_carries_each_rounded_step():
    worked = Worked("ND-T-191", CONE)
    steps = worked.lines("hole_volume_ft3", "moisture_pct", "dry_soil_lb", "dry_density_pcf", "compaction_pct")
    assert (steps, worked.findings) == (["0.0569", "13.3", "6.45", "113.4", "96.7"], [])


def test_the_balloon_carries_its_wet_density_unrounded():
    worked = Worked("ND-D-2167", BALLOON, moisture_pct="14.7")
    # 126.77 / 1.147 = 110.52, where the printed 126.8 would give 110.55.
    assert worked.lines("hole_volume_ft3", "wet_density_pcf", "dry_density_pcf") == ["0.03250", "126.8", "110.5"]


def test_speedy_moisture_is_for_the_balloon_alone():
    speedy = Worked("ND-D-2167", BALLOON, moisture_pct=None, drying="speedy", speedy_moisture_pct="14.6")
    assert (speedy["compaction_pct"], speedy.findings) == ("97.0", [])
    assert Worked("ND-T-191", CONE, drying="speedy").serious


@pytest.mark.parametrize(("size", "least"), [("12.5", "0.025"), ("19", "0.03"), ("25", "0.03"), ("37.5", "0.035")])
def test_north_dakotas_own_least_balloon_holes(size, least):
    sheet = BALLOON | {"max_particle_size_mm": size, "initial_reading_ft3": 0}
    assert "hole-too-small" not in Worked("ND-D-2167", sheet, final_reading_ft3=least).codes
    assert "hole-too-small" in Worked("ND-D-2167", sheet, final_reading_ft3=Decimal(least) - Decimal("0.00001")).codes


@pytest.mark.parametrize(
    ("size", "hole", "sample"),
    [("4.75", "0.025", 100), ("12.5", "0.05", 250), ("25", "0.075", 500), ("37.5", "0.1", 1000)],
)
def test_the_sand_cones_table(size, hole, sample):
    def too_small(hole_ft3, sample_g):
        sheet = {"apparatus_before_lb": 100 * hole_ft3, "apparatus_after_g": 0, "cone_correction_g": 0}
        sheet |= {"sand_density_pcf": 100, "max_particle_size_mm": size, "pan_g": 0, "wet_soil_pan_g": sample_g}
        return {code for code in Worked("ND-T-191", sheet).codes if "small" in code}

    assert too_small(Decimal(hole), sample) == set()
    assert too_small(Decimal(hole) - Decimal("0.0001"), sample - 1) == {"hole-too-small", "moisture-sample-too-small"}


def test_sand_that_does_not_fill_the_cone_is_impossible():
    assert "impossible-reading" in Worked("ND-T-191", CONE, apparatus_after_g=5000).codes


@pytest.mark.parametrize("method", ["ND-T-191", "ND-D-2167"])
@given(pounds=st.lists(st.decimals("0.01", 20, places=3), min_size=6, max_size=6))
def test_grams_and_pounds_give_the_same_result(method, pounds):
    stems = ["wet_soil", "pan", "dry_soil_pan", "wet_soil_pan", "apparatus_after", "apparatus_before"]
    masses = dict(zip(stems if method == "ND-T-191" else stems[:4], sorted(pounds), strict=False))
    given_sheet = CONE if method == "ND-T-191" else BALLOON | {"moisture_pct": None}
    rest = {name: value for name, value in given_sheet.items() if name.rpartition("_")[0] not in stems}
    in_pounds = Worked(method, rest | {f"{stem}_lb": mass for stem, mass in masses.items()})
    in_grams = Worked(method, rest | {f"{stem}_g": mass * POUND for stem, mass in masses.items()})
    assert (in_pounds.results, in_pounds.findings) == (in_grams.results, in_grams.findings)


def test_a_speedy_moisture_on_an_oven_dried_sample_is_an_error():
    assert "conflicting-readings" in Worked("ND-D-2167", {"drying": "oven", "speedy_moisture_pct": 10}).codes
