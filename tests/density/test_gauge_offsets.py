"""The gauge's second reading, its offsets, and the correlations that give them. Each figure was worked by hand."""

from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.models import FieldTest
from equipment.models import Item
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from tests.bench import codes, pdf_pages, signed_in
from tests.sheets import Worked

READ = {"wet_density_kg_m3": 2000, "gauge_moisture_pct": 25}
RESULTS = ("moisture_pct", "dry_density_kg_m3")
TRENCH = {"trench_density_offset_kg_m3": -10, "trench_water_offset_kg_m3": -30}


@pytest.mark.parametrize(
    ("more", "results"),
    [
        ({"second_wet_density_kg_m3": 2040, "second_gauge_moisture_pct": 23}, ["24.0", "1629"]),  # 2020 / 1.24
        ({"density_offset_kg_m3": 40, "moisture_offset_k": -40}, ["20.0", "1700"]),  # 25 − 40 × 125 / 1000
        ({"density_offset_kg_m3": 40, "moisture_offset_k": -40, "offsets_are": "in-gauge"}, ["25.0", "1600"]),
        (TRENCH, ["22.8", "1620"]),  # M = 400 − 30; 1990 − 370
        (TRENCH | {"trench_offsets_are": "in-gauge"}, ["25.0", "1600"]),
        ({"moisture_offset_k": -40, "oven_moisture_pct": 22}, ["22.0", "1639"]),  # The oven's takes no offset.
    ],
)
def test_what_adjusts_a_reading(more, results):
    worked = Worked("nuclear", READ | more)
    assert (worked.lines(*RESULTS), worked.serious) == (results, set())


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"second_wet_density_kg_m3": 2200, "second_gauge_moisture_pct": 25}, "readings-disagree"),
        ({"second_wet_density_kg_m3": 2010}, "incomplete"),
        ({"density_offset_kg_m3": 400}, "implausible-offset"),
        ({"gauge_moisture_pct": 3, "moisture_offset_k": -90}, "impossible-reading"),
    ],
)
def test_a_slip_in_an_adjustment_is_not_clean(more, code):
    assert code in Worked("nuclear", READ | more).serious


@given(st.integers(50, 250), st.integers(-30, 30))
def test_a_correlations_own_means_come_back_as_the_ovens(tenths, gap):
    pair = {"quick_moisture_pct": f"{tenths / 10:.1f}", "oven_moisture_pct": f"{(tenths + gap) / 10:.1f}"}
    k = Worked("microwave-correlation", {"pairs": [pair] * 3})["moisture_offset_k"]
    worked = Worked("nuclear", READ, gauge_moisture_pct=pair["quick_moisture_pct"], moisture_offset_k=k)
    assert worked["moisture_pct"] == pair["oven_moisture_pct"]


def pairs(count=10, **changes):
    """The gauge reads 20 kg/m³ low, and 25.0 % where the oven gives 20.0: k = 1000 × −5 / 125 = −40."""
    entry = {}
    for number in range(1, count + 1):
        pair = {"gauge_wet_density": 1950 + number, "true_wet_density": 1970 + number}
        pair |= {"quick_moisture_pct": 25, "oven_moisture_pct": 20}
        entry |= {f"pairs-{number}-{name}": value for name, value in pair.items()}
    return entry | changes


def correlate(bench, count=10, **changes):
    return bench.calibrate("gauge-correlation", bench.nuclear_gauge, 9, soil=bench.curve, **pairs(count, **changes))


def test_a_correlation_gives_its_offsets_to_that_gauge_on_that_soil_once(bench):
    assert [correlate(bench).values[name] for name in ("density_offset_kg_m3", "moisture_offset_k")] == ["20", "-40.0"]
    read = {"gauge_moisture_pct": "25"}
    applied = bench.shot("1996", offsets_are="to-apply", **read)
    assert [applied.values[name] for name in RESULTS] == ["20.0", "1680"]  # 2016 / 1.2
    assert "density offset 20 kg/m³, k -40.0" in str(applied.outcome["uses"])
    assert bench.shot("1996", offsets_are="in-gauge", **read).values["dry_density_kg_m3"] == "1597"
    assert bench.shot("1996", curve=bench.supplied(source="Pit 6"), **read).values["dry_density_kg_m3"] == "1597"


def test_whether_an_offset_is_in_the_gauge_is_never_assumed(bench):
    for typed in ({"density_offset": "20"}, {"trench_water_offset": "-20"}):
        test = bench.shot("2005", State.DRAFT, **typed)
        assert ("not-said" in codes(test), test.verdict) == (True, "")
    correlate(bench)
    assert "not-said" in codes(bench.shot("2005", State.DRAFT))
    assert "offset-by-hand" in codes(bench.shot("2005", State.DRAFT, density_offset="5", offsets_are="to-apply"))


def test_a_mistyped_pair_or_too_few_are_not_clean(bench):
    assert "pairs-disagree" in codes(correlate(bench, **{"pairs-4-true_wet_density": 2974}))
    assert "few-pairs" in codes(correlate(bench, 4))
    with pytest.raises(Refused):
        correlate(bench, 2)


def test_a_project_can_require_a_correlation(bench):
    bench.project.needs_correlation = True
    bench.project.save()
    waiting = bench.shot("2005", State.DRAFT, offsets_are="in-gauge")
    assert ("no-correlation" in codes(waiting), waiting.verdict) == (True, "")
    correlate(bench)
    assert bench.move("submit", waiting, by=bench.technician).verdict == "pass"


def test_voiding_a_correlation_puts_its_tests_in_doubt(bench):
    correlation = correlate(bench)
    test = bench.shot("1996", offsets_are="to-apply", gauge_moisture_pct="25")
    bench.move("void", correlation, "The pairs were of another soil.")
    assert test.doubts.count() == 1


def test_a_microwave_is_corrected_against_the_oven(bench):
    microwave = Item.objects.create(type="microwave", code="W-1")
    moistures = {name: value for name, value in pairs().items() if "moisture" in name}
    bench.calibrate("microwave-correlation", microwave, 9, soil=bench.curve, **moistures)
    # Figure 3's 19.81 %, less 40 × 119.81 / 1000.
    assert bench.balloon(State.DRAFT, drying="microwave", microwave=microwave).values["moisture_pct"] == "15.0"
    assert bench.balloon(State.DRAFT, drying="oven", microwave=microwave).values["moisture_pct"] == "19.8"


def test_a_leak_test_is_in_the_calibration_book_and_fails_from_185_becquerels(bench):
    by = {"measured_by": "A lab", "certificate_number": "L-1"}
    tests = [bench.calibrate("leak-test", bench.nuclear_gauge, 5, removable_activity_bq=bq, **by) for bq in (184, 185)]
    under = bench.calibrate("leak-test", bench.nuclear_gauge, 4, removable_activity_bq=185, below_detection="yes", **by)
    assert [each.failed for each in (*tests, under)] == [False, True, False]
    book = bench.download(bench.technician, signed_in(bench.technician).post("/equipment/book/"))
    assert "LEAK TEST" in " ".join(pdf_pages(book))


def test_each_row_of_a_table_has_its_own_place_level_and_curve_or_takes_the_shared_ones(bench):
    other = bench.supplied(source="Pit 6", peak_max_dry_density="1900")
    typed = {"uid": uuid4(), "action": "submit", "tested_on": bench.day(2), "mode": "backscatter", "lift": "2"}
    typed |= {"gauge": bench.nuclear_gauge.pk, "curve": bench.curve.pk, "specification": bench.specification.pk}
    rows = [{"location": "Lot 1"}, {"station": "50", "lift": "Final", "elevation": "903.5", "curve": other.pk}]
    for number, row in enumerate(rows, 1):
        row |= {"wet_density": "2005", "gauge_moisture_pct": "19.4"}
        typed |= {f"row-{number}-{name}": value for name, value in row.items()}
    signed_in(bench.technician).post(f"/projects/{bench.project.pk}/tests/table/nuclear/", typed)
    assert [(each.subject, each.level, each.headline) for each in FieldTest.objects.order_by("number")] == [
        ("Lot 1", "lift 2", "100.0 %"),
        ("0+050", "Final lift, El. 903.5 m", "88.4 %"),
    ]
