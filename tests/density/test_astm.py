"""ASTM's methods, a project's choice of methods, and rock at a test. Each figure was worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.demo.reporting import specify
from equipment.models import Item, Setting
from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.projects.models import Project
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, State
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working.registry import kinds_in
from tests.bench import codes, pdf_pages, signed_in
from tests.sheets import RUNS, Worked

SAND = {"apparatus_before_g": 7000, "apparatus_after_g": 3100, "cone_correction_g": 1500, "sand_density_g_cm3": 1.5}
SOIL = {"moisture_pct": 10, "max_dry_density_kg_m3": 2000}
ROCK = {"oversize_pct": "20", "oversize_relative_density": "2.5", "oversize_moisture_pct": "2"}
RESULTS = ("dry_density_kg_m3", "compaction_pct")


@pytest.mark.parametrize(
    ("method", "readings"),
    [
        ("D1556", SAND | {"wet_soil_g": 3344}),  # 2400 g / 1.5 = 1600 cm³; 3344 / 1.6 / 1.1 = 1900
        ("D2167", {"initial_reading_cm3": 100, "final_reading_cm3": 1700, "wet_soil_g": 3344}),
        ("D2937", {"cylinder_volume_cm3": 1000, "cylinder_g": 600, "soil_cylinder_g": 2690}),
    ],
)
def test_each_method_gives_the_same_soil_in_both_systems(method, readings):
    worked = Worked(method, readings | SOIL)
    assert (worked.lines(*RESULTS), worked.serious) == (["1900", "95.0"], set())
    # 1900 / 16.01846 = 118.6, and 2000 is 124.9.
    assert Worked(method, readings | SOIL, "us").lines("dry_density_pcf", "compaction_pct") == ["118.6", "95.0"]


@given(st.integers(1420, 3000), st.integers(1500, 2300), st.integers(20, 250))
def test_a_balloon_and_a_cylinder_of_one_volume_agree(volume, wet_density, tenths):
    mass, soil = volume * wet_density // 1000, SOIL | {"moisture_pct": f"{tenths / 10:.1f}"}
    balloon = Worked("D2167", soil, initial_reading_cm3=50, final_reading_cm3=50 + volume, wet_soil_g=mass)
    cylinder = Worked("D2937", soil, cylinder_volume_cm3=volume, cylinder_g=500, soil_cylinder_g=500 + mass)
    assert balloon.lines(*RESULTS) == cylinder.lines(*RESULTS)
    assert abs(int(balloon["dry_density_kg_m3"]) - 1e6 * mass / volume / (1000 + tenths)) <= 0.5001


@pytest.mark.parametrize(("size", "hole", "small"), [(12.5, 1420, False), (12.5, 1419, True), (19, 2119, True)])
def test_a_hole_is_held_to_the_next_row_up(size, hole, small):
    readings = {"initial_reading_cm3": 0, "final_reading_cm3": hole, "wet_soil_g": 2 * hole}
    assert ("hole-too-small" in Worked("D2167", readings | SOIL, max_particle_size_mm=size).codes) == small


@pytest.mark.parametrize(
    ("method", "letter", "share", "too_coarse"),
    [("D698", "A", 25, False), ("D698", "A", 25.1, True), ("D1557", "C", 30, False), ("T-99", "A", 39, False)],
)
def test_each_procedure_allows_its_own_share_of_oversize(method, letter, share, too_coarse):
    readings = {"procedure": letter, "mold_volume_cm3": 942, "mold_g": "4164.3", "runs": RUNS, **ROCK}
    assert ("too-coarse" in Worked(method, readings, oversize_pct=share).codes) == too_coarse


def test_rock_corrects_the_peak_for_every_method_but_att_8():
    # 100 / (80 / 2000 + 20 / 2500) = 2083; (12 × 80 + 2 × 20) / 100 = 10.0; 1900 / 2083 = 91.2 %.
    worked = Worked("D1556", SAND | SOIL | ROCK, wet_soil_g=3344, optimum_moisture_pct=12)
    names = ("max_dry_density_kg_m3", "corrected_max_dry_density_kg_m3", "corrected_optimum_moisture_pct")
    assert worked.lines(*names, "compaction_pct") == ["2000", "2083", "10.0", "91.2"]
    with pytest.raises(ValueError, match="oversize_pct"):
        Worked("ATT-8", ROCK)


def test_a_tests_own_rock_replaces_its_curves_and_the_report_prints_both_peaks(bench):
    curve = bench.supplied(**ROCK | {"oversize_pct": "10", "oversize_sieve_mm": "4.75"})
    # The curve's own: 100 / (90 / 1679 + 10 / 2500) = 1736. This test's: 100 / (80 / 1679 + 20 / 2500) = 1797, at
    # (19.4 × 80 + 2 × 20) / 100 = 15.9 %. Its dry density is 1972 / 1.16 = 1700.
    plain, rocky = (bench.shot("1972", curve=curve, gauge_moisture_pct="16", **rock) for rock in ({}, ROCK))
    assert [(each.headline, each.verdict) for each in (plain, rocky)] == [("97.9 %", "pass"), ("94.6 %", "fail")]
    text = " ".join(pdf_pages(read_stored(bench.issue().file)))
    assert "1700 1797 16.0 15.9 13.9–17.9 94.6" in text
    assert "Peak corrected for this test's 20.0 % rock, from 1679 at 19.4 %." in text


def test_too_little_rock_to_correct_for_is_told_to_the_reviewer_and_on_the_report(bench):
    """1645 kg/m³ dry is 94.8 % of the curve's corrected 1736, and 98.0 % of its own 1679."""
    curve = bench.supplied(**ROCK | {"oversize_pct": "10", "oversize_sieve_mm": "4.75"})
    plain, slip = (
        bench.shot("1941", State.SUBMITTED, curve=curve, gauge_moisture_pct="18", **rock)
        for rock in ({}, ROCK | {"oversize_pct": "1.4"})
    )
    assert [(each.headline, each.verdict) for each in (plain, slip)] == [("94.8 %", "fail"), ("98.0 %", "pass")]
    for address in ("/review/", slip.get_absolute_url()):
        assert signed_in(bench.supervisor).get(address).text.count("With its own rock, 1.4 %") == 1
    bench.approve(plain), bench.approve(slip)
    text = " ".join(pdf_pages(read_stored(bench.issue().file)))
    assert "Test 2: Peak not corrected, since this test has 1.4 % rock." in text


@pytest.mark.parametrize(
    ("wet_density", "rock_pct", "why"),
    [
        ("1941", "0", "0.2 % under the 95.0 % minimum"),
        ("1941", "6", "0.2 % under the 95.0 % minimum"),
        ("1944", "1.4", "0.1 % under the 95.0 % minimum"),
        ("1946", "1.4", ""),
        ("1946", "10", ""),
    ],
)
def test_a_pass_that_needs_less_rock_than_its_curve_has_must_be_opened(bench, wet_density, rock_pct, why):
    """At 18 % these are 1645, 1647 and 1649 kg/m³ dry: 94.8, 94.9 and 95.0 % of the curve's corrected 1736."""
    curve = bench.supplied(**ROCK | {"oversize_pct": "10", "oversize_sieve_mm": "4.75"})
    own = (ROCK if float(rock_pct) > 5 else {}) | {"oversize_pct": rock_pct}
    test = bench.shot(wet_density, State.SUBMITTED, curve=curve, gauge_moisture_pct="18", **own)
    said = [found.message for found in test.worked.findings() if found.code == "passes-by-own-rock"]
    assert (test.verdict, test.warnings) == ("pass", 0)
    assert said == ([f"With its curve's 10.0 % rock, this test would fail: {why}."] if why else [])
    assert ('name="chosen"' in signed_in(bench.supervisor).get("/review/").text) == (not why)


def test_rock_on_another_sieve_than_the_curves_gives_no_verdict(bench):
    curve = bench.supplied(**ROCK | {"oversize_pct": "10", "oversize_sieve_mm": "4.75"})
    test = bench.shot("2100", State.DRAFT, curve=curve, oversize_sieve_mm="19", **ROCK)
    assert ("wrong-sieve" in codes(test), test.verdict) == (True, "")


def open_project(bench, preset, units="si"):
    typed = {"number": "B-1", "name": "Pad", "units": units, "preset": preset, "members": [bench.technician.pk]}
    signed_in(bench.supervisor).post("/projects/new/", typed | {"least_plausible_pct": 75, "most_plausible_pct": 105})
    return Project.objects.get(number="B-1")


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_preset_chooses_the_methods_whatever_the_units(bench, units):
    project = open_project(bench, "ASTM", units)
    assert {kind.key for kind in kinds_in(project, Family.FIELD_TEST)} == {"nuclear", "D1556", "D2167", "D2937"}
    assert {kind.key for kind in kinds_in(project, Family.CURVE)} == {"D698", "D1557", "curve"}


def test_a_project_that_ticks_nothing_keeps_the_methods_of_its_units(bench):
    assert {kind.key for kind in kinds_in(bench.project, Family.FIELD_TEST)} == {"ATT-8", "nuclear"}
    with pytest.raises(Refused, match="Select it"):
        bench.enter("ND-T-191", bench.project, 2, {}, State.DRAFT)


def test_a_sheet_keeps_the_citation_that_it_was_approved_with(bench):
    project = open_project(bench, "AASHTO")
    test = bench.shot("2005", project=project, curve=bench.supplied(project=project))
    project.citations = {"nuclear": "ATT-11"}
    project.save()
    assert "AASHTO T 310, In-place density" in pdf_pages(sheets_pdf([test.specific()], Lab.current(), ""))[0]


def test_an_agencys_form_keeps_its_units_on_a_project_in_the_others(bench):
    bench.project = project = open_project(bench, "Alberta", "us")
    curve = bench.supplied(peak_max_dry_density="104.8")  # 1678.7 kg/m³
    limits = specify(bench, project, "Fill", 95, 2, 2)
    test = bench.balloon(curve=curve, specification=limits, station="12+50")
    assert [test.values[name] for name in ("max_dry_density_kg_m3", "station")] == ["1679", "12+50"]
    assert test.headline == "100.8 %"
    text = pdf_pages(read_stored(bench.issue().file))[0]
    assert "104.8 19.8 19.4 17.4–21.4 100.8" in text
    assert "Calculated in kg/m³." in text
    # The check point is typed in the project's units: 124.5 / 1.137 is 109.5 pcf.
    point = {"check_effort": "standard", "check_wet_density": "124.5", "check_moisture_pct": "13.7"}
    checked = bench.balloon(State.DRAFT, curve=curve, specification=limits, station="12+50", **point)
    assert checked.values["check_dry_density_pcf"] == "109.5"


def test_a_lab_edits_an_unconfirmed_limit(bench):
    apparatus = Item.objects.create(type="volutester", code="V-9")
    entry = {"volutester": apparatus, "initial_reading": 0, "final_reading": 1300}
    assert "hole-too-small" in codes(bench.enter("D2167", bench.project, 2, entry, State.DRAFT))
    Setting.objects.create(name="d2167_least_hole_1_cm3", value=1250)
    assert "hole-too-small" not in codes(bench.enter("D2167", bench.project, 2, entry, State.DRAFT))


def test_a_drive_cylinder_needs_its_calibrated_volume(bench):
    cylinder = Item.objects.create(type="drive_cylinder", code="D-1")
    entry = {"location": "Lot 4", "drive_cylinder": cylinder, "curve": bench.curve, "cylinder": 600}
    entry |= {"soil_cylinder": 2600, "wet_soil_pan": 460, "dry_soil_pan": 400, "pan": 100}
    assert "no-valid-calibration" in codes(bench.enter("D2937", bench.project, 2, entry, State.DRAFT))
    bench.calibrate("drive-cylinder-volume", cylinder, 9, certified_volume_cm3="1000")
    assert bench.enter("D2937", bench.project, 2, entry).values["dry_density_kg_m3"] == "1667"  # 2000 / 1.2


@pytest.mark.parametrize(
    ("then", "now", "differs"), [("20", "", True), ("20", "18", False), ("", "0", True), ("", "", False)]
)
def test_a_retest_with_less_rock_than_its_failure_warns(bench, then, now, differs):
    curve = bench.supplied(**ROCK | {"oversize_pct": "10", "oversize_sieve_mm": "4.75"})
    then, now = (ROCK | {"oversize_pct": share} if share else {} for share in (then, now))
    failed = bench.shot("1806", curve=curve, **then)
    retest = bench.shot("2100", State.DRAFT, asked={"retest": failed.uid}, curve=curve, **now)
    assert ("retest-differs" in codes(retest)) == differs


def test_a_change_of_methods_is_in_the_history(bench):
    project = open_project(bench, "ASTM")
    project.methods, project.citations = ["nuclear"], {"nuclear": "ATT-11"}
    project.save()
    assert "nuclear: ATT-11" in signed_in(bench.supervisor).get("/history/").text
    assert "js/presets" in signed_in(bench.supervisor).get("/projects/new/").text
