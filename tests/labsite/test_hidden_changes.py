"""Late changes that an earlier warning, a decision or a missed mark could hide."""

import pytest

from density.models import NuclearTest
from equipment.models import Incident, Item
from labsite.records.life import affected, moves, reworking
from labsite.records.life.refusals import Stale
from labsite.records.models import Doubt, Record, State
from labsite.reports.standing import standing_of
from tests.bench import codes, pdf_pages, signed_in
from tests.density.test_gauge_offsets import pairs
from tests.labsite.test_standing import amend, cover
from tests.labsite.test_still_true import correlate, in_doubt, now, respecify
from tests.proctor.test_samples import proctor


def gauge_calibration():
    return Record.objects.get(kind="gauge-calibration", state=State.APPROVED)


def test_a_second_passing_count_of_the_day_is_news_and_a_corrected_one_is_not(bench):
    bench.shot("2005")
    recount = bench.calibrate("standard-count", bench.nuclear_gauge, 2, density_count=2503, moisture_count=601)
    assert in_doubt() == []
    bench.move("void", recount, "Twice."), bench.correct(bench.count, 0, "Misread.", {"density_count": "2503"})
    assert in_doubt() == ["Test 1"]


def test_a_warning_that_is_mended_does_not_hide_another_that_has_come_on_the_same_line(bench):
    gauge = Item.objects.create(type="gauge", code="G-8")
    calibration = bench.calibrate("gauge-calibration", gauge, 100, certificate_number="C", calibrated_by="The maker")
    bench.approve(bench.shot("2005", State.SUBMITTED, gauge=gauge), "The count is on paper.")
    bench.correct(calibration, 0, "It had run out.", {"due_on": str(bench.day(30))})
    bench.calibrate("standard-count", gauge, 2, density_count=2500, moisture_count=600)
    assert in_doubt() == ["Test 1"]


def test_a_first_calibration_after_a_test_that_was_accepted_without_one_is_no_doubt(bench):
    oven = Item.objects.create(type="oven", code="O")
    bench.approve(bench.balloon(State.SUBMITTED, oven=oven), "It is checked tomorrow.")
    bench.calibrate("oven-check", oven, 1, **{"positions-1-temperature_c": 110})
    assert in_doubt() == []


def test_an_event_that_was_accepted_does_not_hide_a_second(bench):
    for what, days_ago in (("repaired", 20), ("damaged", 5)):
        event = {"what": what, "happened_on": bench.day(days_ago), "logged_by": bench.technician}
        Incident.objects.create(item=bench.nuclear_gauge, **event)
        if what == "repaired":
            bench.approve(bench.shot("2005", State.SUBMITTED), "Only its battery.")
    bench.finish_jobs()
    assert "damaged on" in affected.open_doubts().get().words


def test_a_test_that_was_kept_for_a_day_overdue_is_not_kept_for_three_months(bench):
    test = bench.shot("2005")
    bench.correct(gauge_calibration(), 0, "Its due date.", {"due_on": str(bench.day(3))})
    bench.move("keep", test, "One day.")
    bench.correct(gauge_calibration(), 0, "Its due date.", {"due_on": str(bench.day(90))})
    assert in_doubt() == ["Test 1"]


def test_a_decision_to_keep_is_stale_once_the_difference_has_changed(bench):
    test = bench.shot("2005")
    curve = bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1680"})
    bench.correct(curve, 0, "Misread again.", {"peak_max_dry_density": "1800"})
    with pytest.raises(Stale):
        moves.keep(bench.supervisor, test, test.version, "One kilogram.")


def test_a_kept_test_that_would_fail_says_so_on_its_page_its_sheet_and_its_report(bench):
    test, report, client = bench.shot("1940"), bench.issue(), signed_in(bench.contractor)
    respecify(bench, least_pct="100", corrects="yes")
    bench.move("keep", test, "The engineer allowed it.")
    (sheet,) = pdf_pages(client.get(f"{test.get_absolute_url()}sheet.pdf").content)
    for text in (client.get(test.get_absolute_url()).text, sheet, cover(amend(bench, report))):
        assert "a new sheet of its readings would fail: The engineer allowed it." in text


def test_a_sheet_that_is_under_review_is_stamped_so(bench):
    test = bench.shot("2005")
    bench.move("void", bench.count, "Wrong block.")
    (sheet,) = pdf_pages(signed_in(bench.contractor).get(f"{test.get_absolute_url()}sheet.pdf").content)
    assert "UNDER REVIEW: this result may change" in sheet


def test_keeping_a_later_revision_of_its_curve_reaches_a_report(bench):
    bench.balloon(curve=(curve := bench.proctor()))
    renamed, report = bench.correct(curve, 0, "The wrong pit.", {"source": "Pit 6"}), bench.issue()
    bench.move("void", bench.mold_calibration, "The balance was off.")
    bench.move("keep", renamed, "Measured again.")
    assert (standing_of(report).word, "Measured again." in cover(amend(bench, report))) == ("in-doubt", True)


def test_a_test_that_needs_an_answer_shows_what_its_figures_give_and_its_revision_stays_in_view(bench):
    test, client = bench.shot("1920"), signed_in(bench.supervisor)
    correlate(bench, 5)
    assert now(test) == ("93.8 %", "fail")
    typed = {"chosen": test.pk, "move": "revise", "reason": "Its correlation.", "seen": affected.last_event()}
    assert "1 revised, but not finished" in client.post("/review/affected/", typed).text
    assert [each.label for each in client.get("/").context["revising"]] == ["Test 1 rev. 1"]


def test_a_late_microwave_correlation_reaches_a_test_that_names_no_microwave(bench):
    bench.passing(drying="microwave")
    typed = {name: "20" if "quick" in name else "21.2" for name in pairs() if "moisture" in name}
    bench.calibrate(
        "microwave-correlation", Item.objects.create(type="microwave", code="W"), 9, soil=bench.curve, **typed
    )
    assert in_doubt() == ["Test 1"]


@pytest.mark.parametrize("correction", [{"oven_moisture_pct": "21"}, {"station": "5000"}])
def test_a_corrected_failure_reaches_the_retest_that_closed_it_at_any_remove(bench, correction):
    first = bench.shot("1806")
    bench.shot("1920", asked={"retest": bench.shot("1810", asked={"retest": first.uid}).uid})
    bench.correct(first, 0, "As in the notebook.", correction)
    assert "Test 3" in in_doubt()


def test_a_waiting_test_that_is_retyped_before_the_worker_reaches_it_has_failed_all_the_same(bench, monkeypatch):
    sample = bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Till"})
    test = bench.shot("1850", State.DRAFT, curve="", gauge_moisture_pct="15", logged_sample=sample)
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    proctor(bench, sample)
    assert "changed-after-fail" in codes(moves.save(bench.technician, test, {"wet_density": "2050"}, test.version))


def test_offsets_that_one_test_went_without_still_count_for_the_tests_after_it(bench):
    bench.shot("2000", density_offset="-40", offsets_are="to-apply")
    found = [codes(bench.shot(wet, State.DRAFT)) for wet in ("2000", "1925", "1920")]
    assert found == [set(), {"correction-dropped"}, {"correction-dropped"}]


def test_the_tablet_is_told_that_a_curve_is_under_review(bench):
    curve = bench.proctor()
    bench.move("void", bench.mold_calibration, "The balance was off.")
    (project,) = signed_in(bench.technician).get("/field/kit/").json()["projects"]
    (option,) = [each for each in project["forms"]["nuclear"]["options"]["curve"] if each["uid"] == str(curve.uid)]
    assert [found["code"] for found in option["findings"]] == ["basis-in-doubt"]


@pytest.mark.parametrize(("afterwards", "found"), [("discarded", []), ("approved", ["Test 1"])])
def test_an_earlier_releases_keep_covers_only_what_had_changed_by_then(bench, monkeypatch, afterwards, found):
    """That release stored no difference, and may have missed the later change."""
    test = bench.shot("2005")
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    curve = bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1680"})
    decision = test.events.create(action="kept", reason="One kilogram.")
    Doubt.objects.create(record=test, words="Curve 1 was revised.", raised=decision, ended=decision)
    if afterwards == "discarded":
        bench.move("discard", bench.move("revise", curve, "Perhaps."))
    else:
        bench.correct(curve, 0, "Misread again.", {"peak_max_dry_density": "1800"})
    affected.note_earlier_differences()
    reworking.compare_all(NuclearTest.objects.all())
    assert in_doubt() == found
