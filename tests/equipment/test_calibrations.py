from datetime import timedelta

import pytest

from density.demo.figures import FIGURE_4
from equipment.methods.vessel import water_density_g_cm3
from equipment.models import Item
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.worksheet.exact import Exact
from tests.bench import CHART_TEXT, codes
from tests.sheets import Worked


def chart(**mistyped):
    return Worked("cylinder-chart", {"rows": [[scale, mistyped.get(f"at_{scale}", v)] for scale, v in FIGURE_4]})


def test_figure_4_is_a_clean_chart():
    assert chart().findings == []


def test_a_row_that_falls_is_named():
    assert [found["message"][:22] for found in chart(at_1310=1238).findings] == ["Row 131 (1310 → 1238) "]


def test_a_small_slip_that_still_rises_is_named_alone():
    (found,) = chart(at_1310=1289).findings
    assert (found["code"], found["message"][:8]) == ("chart-row-odd", "Row 131 ")


@pytest.mark.parametrize(("celsius", "density"), [(4, "0.99997"), (20, "0.99821"), (30, "0.99565")])
def test_water_density_matches_the_handbook(celsius, density):
    assert water_density_g_cm3(Exact(celsius)).text(5) == density


@pytest.mark.parametrize(("volume", "out"), [(930, False), (929, True), (958, False), (959, True)])
def test_a_small_mold_is_944_within_14(volume, out):
    worked = Worked("mold-volume", {"mold_diameter_mm": 102, "certified_volume_cm3": volume})
    assert ("out-of-tolerance" in worked.codes) == out


def test_a_mold_of_the_specified_dimensions_holds_944():
    worked = Worked("mold-volume", {"mold_diameter_mm": 102, "inside_diameter_mm": "101.6", "height_mm": "116.4"})
    assert (worked["volume_cm3"], worked.findings) == ("944", [])


def test_a_test_takes_the_calibration_of_its_own_date(bench):
    bench.calibrate("pressure-gauge", bench.volutester, 5, gauge_reading="3.0")
    assert [bench.balloon(days_ago=days).values["gauge_reading"] for days in (6, 5)] == ["2.5", "3.0"]


@pytest.mark.parametrize(("days_ago", "valid"), [(10, True), (9, False)])
def test_a_calibration_holds_through_its_due_date(bench, days_ago, valid):
    bench.calibrate("pressure-gauge", bench.volutester, 30, gauge_reading="3.0", due_on=bench.day(10))
    assert ("no-valid-calibration" not in codes(bench.balloon(State.DRAFT, days_ago))) == valid


def test_the_due_date_defaults_to_twelve_months(bench):
    assert bench.mold
    assert bench.mold_calibration.valid_until - bench.day(100) in (timedelta(365), timedelta(366))


def test_the_reviewer_needs_a_reason_to_accept_a_test_with_no_valid_calibration(bench):
    test = bench.balloon(State.SUBMITTED, days_ago=101)
    with pytest.raises(Refused, match="Say why"):
        bench.approve(test)
    assert bench.approve(test, "Checked the next day, and unchanged.").state == State.APPROVED


def test_a_volutester_with_no_chart_gives_no_volume(bench):
    test = bench.balloon(State.DRAFT, volutester=Item.objects.create(type="volutester", code="V-2"))
    assert "hole_volume_cm3" not in test.values
    assert "no-valid-calibration" in codes(test)


def test_a_submitted_calibration_is_used_but_must_be_approved_first(bench):
    assert bench.volutester
    newer = bench.enter("cylinder-chart", None, 10, {"rows": CHART_TEXT}, State.SUBMITTED, item=bench.volutester.pk)
    test = bench.balloon(State.SUBMITTED)
    with pytest.raises(Refused, match=f"{newer.label} .* must be approved first"):
        bench.approve(test)
    bench.approve(newer)
    assert bench.approve(test).state == State.APPROVED


def test_a_calibration_entered_late_reaches_a_test_that_waits_for_review(bench):
    test = bench.balloon(State.SUBMITTED)
    bench.calibrate("pressure-gauge", bench.volutester, 3, gauge_reading="3.0")
    assert test.specific().values["gauge_reading"] == "3.0"
    with pytest.raises(Refused, match="changed after you opened it"):
        moves.approve(bench.supervisor, test, test.version)
