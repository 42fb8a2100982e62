from datetime import timedelta
from itertools import combinations
from uuid import uuid4

import pytest
from django.utils import timezone

from density.demo.reporting import specify
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.models import FieldTest
from equipment.due import statuses
from equipment.models import Item, Setting
from labsite import clock
from labsite.accounts.models import Lab
from labsite.records.life import affected, moves
from labsite.records.life.starting import new_record
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working.registry import KINDS
from labsite.tables.columns import Answers
from tests.bench import codes, pdf_pages, signed_in
from tests.sheets import Worked

# By hand: 2028 / 1.198 = 1692.8, printed 1693; 1693 / 1679 = 100.8 %.
READINGS = {"station": "10+816", "probe_depth": "150", "wet_density": "2028", "gauge_moisture_pct": "19.8"}


@pytest.fixture
def gauge(bench):
    item = Item.objects.create(type="gauge", code="G-1")
    bench.calibrate("gauge-calibration", item, 100, certificate_number="C-1", calibrated_by="The maker")
    for days_ago, density in zip(range(7, 2, -1), (2004, 1990, 2010, 1995, 2005), strict=True):
        count(bench, item, days_ago, density)
    return item


def count(bench, gauge, days_ago, density=2000, moisture=600):
    return bench.calibrate("standard-count", gauge, days_ago, density_count=density, moisture_count=moisture)


def shoot(bench, gauge, until=State.DRAFT, **changes):
    return bench.enter("nuclear", bench.project, 2, READINGS | {"gauge": gauge, "curve": bench.curve} | changes, until)


def test_percent_compaction_comes_from_the_printed_dry_density():
    # 120.2 / 1.268 = 94.79, printed 94.8; 94.8 / 99.0 = 95.76 %, where 94.79 would give 95.7.
    worked = Worked("nuclear", {"wet_density_pcf": "120.19", "moisture_pct": "26.8", "max_dry_density_pcf": 99}, "us")
    assert worked.lines("dry_density_pcf", "compaction_pct") == ["94.8", "95.8"]


def test_an_oven_moisture_replaces_the_gauges_and_both_print(bench, gauge):
    count(bench, gauge, 2)
    test = shoot(bench, gauge, State.APPROVED, gauge_moisture_pct="23.4", oven_moisture_pct="19.8")
    (page,) = pdf_pages(sheets_pdf([test], Lab.current(), ""))
    assert all(words in page for words in ("Gauge moisture % 23.4", "Oven moisture % 19.8", "100.8", "Standard count"))


@pytest.mark.parametrize(
    ("density", "moisture", "fails"), [(2020, 612, False), (1980, 588, False), (2021, 600, True), (2000, 587, True)]
)
def test_a_count_is_judged_against_the_mean_of_the_last_four(bench, gauge, density, moisture, fails):
    made = count(bench, gauge, 2, density, moisture)
    assert (made.values["density_mean"], made.failed) == ("2000.00", fails)


def test_the_lab_can_widen_the_rule(bench, gauge):
    Setting.objects.create(name="density_count_tolerance_pct", value=2)
    assert not count(bench, gauge, 2, 2040).failed


def test_a_test_on_a_day_with_no_passing_count_warns(bench, gauge):
    assert codes(shoot(bench, gauge)) == {"no-valid-calibration"}
    count(bench, gauge, 2, 2030)
    assert codes(shoot(bench, gauge)) == {"out-of-tolerance"}
    count(bench, gauge, 2, 2005)
    assert codes(shoot(bench, gauge)) == set()


def test_a_table_saves_all_its_rows_or_none_and_only_once(bench, gauge):
    typed = {"uid": uuid4(), "action": "submit", "gauge": gauge.pk, "curve": bench.curve.pk, "probe_depth": "150"}
    typed |= {f"row-{n}-{name}": text for n in (1, 3) for name, text in READINGS.items()}
    client, url = signed_in(bench.technician), f"/projects/{bench.project.pk}/tests/table/nuclear/"
    assert "is not a number" in client.post(url, typed | {"row-3-wet_density": "x"}).text
    assert not FieldTest.objects.exists()
    for _ in range(2):
        assert client.post(url, typed).status_code == 302
    assert list(FieldTest.objects.values_list("state", "headline")) == [("submitted", "100.8 %")] * 2


def test_a_gauges_spreadsheet_imports(bench, gauge):
    text = f"Date,Station,Wet density (kg/m3),Moisture (%),Curve\n{bench.day(2)},10+816,2028,19.8,{bench.curve.number}"
    Import(bench.technician, parse_file("tests", text.encode(), Answers(units="si")), bench.project).save("a file")
    assert FieldTest.objects.values_list("kind", "headline").get() == ("nuclear", "100.8 %")


def test_repeating_a_bad_count_never_makes_it_pass(bench, gauge):
    for _ in range(4):
        made = bench.calibrate("standard-count", gauge, 0, density_count=2060, moisture_count=600)
        assert (made.values["density_shift_pct"], made.failed) == ("3.00", True)


def test_todays_count_shows_on_the_gauges_page_and_a_failed_one_is_due(bench, gauge):
    def words(**asked):
        return [status.word for status in statuses([gauge], bench.day(0), **asked)]

    assert (words(), words(with_daily=True)) == (["valid"], ["valid", "missing"])
    count(bench, gauge, 0, 2100)
    assert words() == ["valid", "failed"]
    count(bench, gauge, 0)
    assert words() == ["valid", "valid"]


@pytest.mark.parametrize(("depth", "warned"), [(24, True), (25, False), (305, False), (306, True)])
def test_a_probe_depth_in_the_wrong_unit_warns(depth, warned):
    readings = {"mode": "direct", "probe_depth_mm": depth, "wet_density_kg_m3": 2028, "moisture_pct": 15}
    assert Worked("nuclear", readings).codes == ({"implausible-depth"} if warned else set())


def test_the_curve_and_lift_carry_over_from_a_test_by_another_method(bench, gauge):
    shoot(bench, gauge, lift="1", probe_depth="200")
    other = bench.supplied(source="Pit 6")
    bench.balloon(State.DRAFT, curve=other, lift="4")
    sheet = signed_in(bench.technician).get(f"/records/new/nuclear/?project={bench.project.pk}").context["record"]
    assert (sheet.curve_id, sheet.lift, sheet.probe_depth) == (other.pk, 4, 200)


def test_a_count_that_fails_later_in_the_day_puts_that_days_approved_tests_in_doubt(bench, gauge):
    count(bench, gauge, 2)
    test = shoot(bench, gauge, State.APPROVED)
    recount = {"tested_on": bench.day(2), "density_count": 2100, "moisture_count": 600}
    bench.calibrate("standard-count", gauge, 1, **recount)
    assert affected.undecided(bench.supervisor).get().pk == test.pk


def test_an_afternoon_event_does_not_send_a_sheet_back_to_yesterdays_count(bench, gauge):
    test = shoot(bench, gauge)
    bench.calibrate("standard-count", gauge, 1, tested_on=bench.day(2), density_count=2000, moisture_count=600)
    gauge.incidents.create(what="damaged", happened_on=bench.day(2), logged_by=bench.technician)
    assert codes(moves.refresh(test.specific())) == set()


def test_failed_counts_never_join_the_mean(bench, gauge):
    for _ in range(4):
        count(bench, gauge, 3, 1840)
    monday = count(bench, gauge, 0, 1840)
    assert (monday.values["density_mean"], monday.failed) == ("2000.00", True)


def test_a_calibration_begins_the_baseline_afresh(bench, gauge):
    assert count(bench, gauge, 2, 1976).failed
    bench.calibrate("gauge-calibration", gauge, 1, certificate_number="C-2", calibrated_by="The maker")
    first, second = count(bench, gauge, 0, 1976), count(bench, gauge, 0, 1950)
    assert (first.failed, second.values["density_mean"], second.failed) == (False, "1976.00", True)


def test_a_new_baseline_needs_the_supervisor_before_anything_that_rests_on_it(bench, gauge):
    def submit(days_ago, **more):
        entry = {"density_count": 1976, "moisture_count": 600, **more}
        return bench.enter("standard-count", None, days_ago, entry, State.SUBMITTED, item=gauge.pk)

    start, test, later = submit(2, new_baseline_reason="Decay"), shoot(bench, gauge, State.SUBMITTED), submit(1)
    assert (start.failed, later.failed, later.values["density_mean"]) == (False, False, "1976.00")
    assert "density -1.20 %, moisture 0.00 %). Reason: Decay." in start.outcome["findings"][0]["message"]
    assert 'name="chosen"' not in signed_in(bench.supervisor).get("/review/").text
    bench.move("send_back", start, "Have it serviced.")
    assert (later.specific().failed, "no-valid-calibration" in codes(test.specific())) == (True, True)


def test_a_failed_count_that_is_retyped_warns(bench, gauge):
    entry = {"density_count": 1840, "moisture_count": 600}
    made = bench.move(
        "recall", bench.enter("standard-count", None, 0, entry, State.SUBMITTED, item=gauge.pk), by=bench.technician
    )
    assert codes(moves.save(bench.technician, made, {"density_count": "2000"}, made.version)) == {"changed-after-fail"}


FIGURES = {
    "wet_density_pcf": "135.0",
    "gauge_dry_density_pcf": "120.0",
    "gauge_water_pcf": "15.0",
    "gauge_moisture_pct": "12.5",
}


@pytest.mark.parametrize("names", [*combinations(FIGURES, 2), tuple(FIGURES)])
def test_any_two_of_the_gauges_figures_will_do(names):
    worked = Worked("nuclear", {name: FIGURES[name] for name in names}, "us")
    assert (worked.lines("dry_density_pcf", "moisture_pct"), worked.serious) == (["120.0", "12.5"], set())


@pytest.mark.parametrize("name", FIGURES)
def test_one_figure_is_not_enough(name):
    worked = Worked("nuclear", {name: FIGURES[name]}, "us")
    assert (worked.serious, "dry_density_pcf" in worked.results) == ({"incomplete"}, False)


@pytest.mark.parametrize(
    ("changes", "conflict"),
    [
        ({"gauge_dry_density_pcf": "120.2"}, False),
        ({"gauge_dry_density_pcf": "120.3"}, True),
        ({"gauge_moisture_pct": "15"}, True),
    ],
)
def test_more_figures_than_needed_must_agree(changes, conflict):
    assert ("conflicting-readings" in Worked("nuclear", FIGURES, "us", **changes).codes) == conflict


@pytest.mark.parametrize(("moisture", "warned"), [("0.125", True), ("0.9", True), ("1.0", False)])
@pytest.mark.parametrize("name", ["gauge_moisture_pct", "oven_moisture_pct", "optimum_moisture_pct"])
def test_a_moisture_given_as_a_fraction_warns(name, moisture, warned):
    readings = {"wet_density_kg_m3": 1900, "gauge_moisture_pct": 12, name: moisture}
    assert ("implausible-moisture" in Worked("nuclear", readings).codes) == warned


@pytest.mark.parametrize(("gravity", "assumed"), [("", True), ("2.70", False)])
def test_a_point_above_zero_air_voids_says_if_the_specific_gravity_was_assumed(bench, gravity, assumed):
    curve = bench.supplied(relative_density=gravity, peak_max_dry_density="1800")
    for record in (curve, bench.shot(2150, curve=curve)):
        (message,) = [found["message"] for found in record.outcome["findings"] if found["code"] == "above-zav"]
        assert ("assumed" in message) == assumed


@pytest.mark.parametrize("until", [State.DRAFT, State.SUBMITTED])
def test_a_failed_count_still_warns_as_a_draft_until_a_later_one_passes(bench, gauge, until):
    def recount(density, until):
        entry = {"tested_on": bench.day(2), "density_count": density, "moisture_count": 600}
        return bench.enter("standard-count", None, 0, entry, until, item=gauge.pk)

    count(bench, gauge, 2)
    test, failed = shoot(bench, gauge, State.SUBMITTED), recount(1900, until)
    if until == State.SUBMITTED:
        bench.move("send_back", failed, "Count again.")
    assert codes(test.specific()) == {"out-of-tolerance"}
    with clock.set_back(timezone.now() + timedelta(days=1)):
        later = new_record(bench.technician, KINDS["standard-count"], None, {"item": str(gauge.pk)})
    entry = {"tested_on": str(bench.day(2)), "density_count": "2000", "moisture_count": "600"}
    bench.move("submit", moves.save(bench.technician, later, entry, 0))
    assert codes(test.specific()) == set()


@pytest.mark.parametrize(("oven", "warned"), [("13.1", False), ("13.0", True), ("21.2", True)])
def test_an_oven_moisture_far_from_the_gauges_warns(oven, warned):
    readings = {"wet_density_kg_m3": 1900, "gauge_moisture_pct": "17.1", "oven_moisture_pct": oven}
    assert ("moistures-disagree" in Worked("nuclear", readings).codes) == warned


def test_swapped_counts_warn():
    assert Worked("standard-count", {"density_count": 650, "moisture_count": 2400}).serious == {"implausible-count"}


@pytest.mark.parametrize(("moisture", "warned"), [("1.94", True), ("9.6", True), ("9.7", False)])
def test_a_pass_at_under_half_of_optimum_warns(bench, moisture, warned):
    wet_only = specify(bench, bench.project, "Wet only", 95, None, 2)
    test = bench.shot(1780, State.DRAFT, gauge_moisture_pct=moisture, specification=wet_only)
    assert (test.verdict, "far-too-dry" in codes(test)) == ("pass", warned)


def test_a_test_begun_while_the_count_was_failing_still_warns_after_one_passes(bench, gauge):
    def made(kind, minutes, entry, **asked):
        with clock.set_back(timezone.now() - timedelta(minutes=minutes)):
            sheet = new_record(bench.technician, KINDS[kind], None if asked else bench.project, asked)
            return moves.submit_if_ready(bench.technician, moves.save(bench.technician, sheet, entry, 0))[0]

    typed, counts = READINGS | {"gauge": str(gauge.pk), "curve": str(bench.curve.pk)}, {"moisture_count": "600"}
    made("standard-count", 4, counts | {"density_count": "1800"}, item=str(gauge.pk))
    during = made("nuclear", 3, typed)
    made("standard-count", 2, counts | {"density_count": "2000"}, item=str(gauge.pk))
    assert [codes(each.specific()) for each in (during, made("nuclear", 1, typed))] == [{"out-of-tolerance"}, set()]
