import pytest
from django.db import IntegrityError, transaction

from density.demo.figures import FIGURE_2
from density.models import FieldTest
from labsite.accounts.models import Lab
from labsite.records.life.refusals import Invalid
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from proctor.methods import att_20
from tests import sheets
from tests.bench import codes, pdf_pages
from tests.sheets import RUNS, Worked

SHEET = sheets.FIGURE_2 | {"mold_diameter_mm": 102, "runs": [RUNS[2]]}
RUN_3 = {name.replace("-3-", "-1-"): value for name, value in FIGURE_2.items() if "-3-" in name}


def one_point(bench, test, until=State.APPROVED):
    return bench.enter("ATT-20", bench.project, 2, {"mold": bench.mold, **RUN_3}, until, test=test.uid)


def test_the_highest_run_is_the_maximum_until_a_peak_is_bracketed():
    rising = Worked("ATT-20", SHEET, runs=RUNS[:3])
    assert rising.lines("max_dry_density_kg_m3", "optimum_moisture_pct") == ["1784", "15.5"]
    assert "one-point-reads-low" in rising.codes
    assert "one-point-reads-low" not in Worked("ATT-20", SHEET, runs=RUNS[1:4]).codes


@pytest.mark.parametrize(("mold", "water"), [(102, "40.0"), (152, "30.0")])
def test_the_next_point_is_two_or_one_and_a_half_percent_away(mold, water):
    runs = [{"soil_mold_g": 6000, "moisture_pct": "12.5"}]
    worked = Worked("ATT-20", SHEET, mold_diameter_mm=mold, runs=runs, remaining_wet_soil_g=2250)
    assert worked.lines("remaining_dry_soil_g", "next_water_g") == ["2000.0", water]


def test_the_bench_is_told_to_dry_back_past_the_densest_run():
    runs = [{"soil_mold_g": 6100, "moisture_pct": "10.5"}, {"soil_mold_g": 6100, "moisture_pct": "12.5"}]
    sheet = att_20.METHOD.calculate(SHEET | {"runs": runs, "remaining_wet_soil_g": 2250})
    assert "dry off 80.0 g of water, for a run at about 8.5 %" in " ".join(sheet.advice)


@pytest.mark.parametrize(
    ("soil", "compacted", "found"),
    [
        ({"lime_treated": True}, "11:00", set()),
        ({"lime_treated": True}, "11:01", {"lime-delay"}),
        ({"soil_class": "CH"}, "11:00", set()),
        ({"soil_class": "CH"}, "10:59", {"clay-not-rested"}),
        ({"soil_class": "SW"}, "10:05", set()),
    ],
)
def test_lime_must_not_wait_an_hour_and_clay_must(soil, compacted, found):
    times = {"dug_at": "2026-05-14 10:00", "wetted_at": "2026-05-14 10:00", "compacted_at": f"2026-05-14 {compacted}"}
    assert Worked("ATT-20", SHEET, **soil, **times).serious == found


def test_a_one_point_becomes_its_tests_curve_and_the_report_says_so(bench):
    test = bench.balloon(State.DRAFT)
    one_point(bench, test)
    test = bench.approve(bench.move("submit", test, by=bench.technician))
    # 1692.8 / 1784
    assert test.headline == "94.9 %"
    assert "is based on a one-point" in pdf_pages(sheets_pdf([test], Lab.current(), ""))[0]
    assert bench.correct(test, 1, "Wrong offset.", {"offset": "2 m Lt"}).headline == "94.9 %"


def test_the_page_and_the_database_both_refuse_a_second_use(bench):
    curve, other = one_point(bench, bench.balloon(State.DRAFT)), bench.balloon(State.DRAFT)
    with pytest.raises(Invalid):
        bench.balloon(curve=curve)
    with pytest.raises(IntegrityError, match="only its own field test"), transaction.atomic():
        FieldTest.objects.filter(pk=other.pk).update(curve=curve.pk)


def test_the_material_picks_the_mold(bench):
    test = bench.balloon(State.DRAFT, material="contaminated-subgrade", curve="")
    curve = one_point(bench, test, State.DRAFT)
    assert (curve.values["blows"], curve.offered("mold")) == ("56", [])
    assert "wrong-mold" in codes(curve)
