"""Honest mistakes about where a test lies, none of which may leave a lot complete or its letter current."""

import pytest

from density import failures
from density.closeout.scope import Scope
from density.models import Lot
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.reports.models import Report
from tests.bench import signed_in, words_on
from tests.density.test_final_reports import FAIL, PASS, WORDS, form, issue

pytestmark = pytest.mark.usefixtures("unprinted")


def open_in(bench, *lots, areas=()):
    chosen = {"lots": [lot.pk for lot in lots], "areas": [area.pk for area in areas]}
    return " ".join(f"{name}: {why}" for name, why in Scope.of(bench.project, chosen).open_items)


def under_review(bench):
    bench.finish_jobs()
    return list(Report.objects.flagged().order_by("number"))


def test_corrected_stations_hold_both_lots_until_the_test_is_settled(bench):
    road = bench.project.areas.create(name="Road")
    first = Lot.objects.create(area=road, name="1", start_station=0, end_station=200, lift_count=1)
    second = Lot.objects.create(area=road, name="2", start_station=200, end_station=400, lift_count=1)
    passed, _ = bench.shot(PASS, lot=first, station=150, lift=1), bench.shot(PASS, lot=second, station=300, lift=1)
    letters = [issue(bench, "letter", [lot]) for lot in (first, second)]
    first.end_station = second.start_station = 100
    for lot in (first, second):
        lot.save()
    assert open_in(bench, first) == "Lot 1: Test 1 no longer fits its lot. Its station is not within Lot 1."
    assert under_review(bench) == letters
    bench.correct(passed, 0, "The stake was wrong, and the lot is right.", {})
    assert open_in(bench, first) == ""
    bench.shot(FAIL, lot=first, station=160, lift=1)
    assert open_in(bench, second) == "Lot 2: Test 3 is an open failure that may lie here."


def test_a_failed_retest_holds_the_lot_that_it_names(bench, pads):
    letter, failed = issue(bench, "letter", pads[1:2]), bench.shot(FAIL, lot=pads[0], lift=1)
    bench.shot(FAIL, asked={"retest": failed.uid}, lot=pads[1])
    assert under_review(bench) == [letter]
    bench.move("void", failed, "It named the wrong lot.")
    assert ("Test 5 is an open failure on lift 1" in open_in(bench, pads[1]), under_review(bench)) == (True, [letter])


@pytest.mark.parametrize("until", [State.DRAFT, State.SUBMITTED, State.APPROVED])
def test_a_failure_in_no_lot_is_not_cleared_by_a_retest_that_waits(bench, pads, until):
    failed = bench.shot(FAIL, until, area=pads[0].area)
    bench.shot(PASS, State.SUBMITTED, asked={"retest": failed.uid})
    assert open_in(bench, pads[0]).endswith("may lie here.")


def test_accepting_a_failure_in_no_lot_frees_the_letters(bench, pads):
    letter, failed = issue(bench, "letter", pads[:1]), bench.shot(FAIL, area=pads[0].area)
    assert under_review(bench) == [letter]
    failures.accept(bench.supervisor, failed, failed.specific().version, "It is outside the pads.")
    assert under_review(bench) == []


def test_a_failure_that_is_being_revised_into_a_lot_holds_it(bench, pads):
    draft = bench.move("revise", bench.shot(FAIL, lot=pads[1], lift=1), "It was on Lot 1.")
    moves.save(bench.technician, draft, {"lot": str(pads[0].pk)}, draft.version)
    assert open_in(bench, pads[0]) == "Lot 1: A test that is not yet approved may lie here."


def test_a_failure_with_no_area_is_open_wherever_it_may_lie(bench, pads):
    trench = bench.project.areas.create(name="Trench")
    assert open_in(bench, areas=[trench]) == "Trench: It has no approved test."
    bench.shot(PASS, area=trench)
    bench.shot(FAIL, station="", location="North pad")
    assert open_in(bench, areas=[trench]) == "Test 5: It is an open failure that names no area."
    bench.project.areas.create(name="Road", takes_unassigned=True)
    assert open_in(bench, pads[0]) == "Lot 1: Test 5 is an open failure that may lie here."


def test_a_range_of_lots_takes_in_none_that_is_left_out(bench, pads):
    Lot.objects.create(area=pads[0].area, name="2A")
    assert Scope.of(bench.project, {"lots": [lot.pk for lot in pads]}).title == "Lot 1, Lot 2, Lot 3"


def test_a_letter_does_not_stand_for_a_name_that_another_lot_has_taken(bench, pads):
    letter = issue(bench, "letter", pads[:1])
    for lot, name in ((pads[0], "4"), (pads[2], "1")):
        lot.name = name
        lot.save()
    assert under_review(bench) == [letter]


def test_a_new_rule_or_a_corrected_volume_is_held_against_a_final_report(bench):
    bench.project.proctor_each_volume = 1000
    bench.project.save()
    fill, pad = (
        bench.project.areas.create(name="Fill", volume=400),
        bench.project.areas.create(name="Pad", volume=500, lift_count=1),
    )
    for area in (fill, pad):
        bench.shot(PASS, area=area, lift=1)
    report = issue(bench)
    for area, name, wrong, right in ((fill, "volume", 4000, 400), (pad, "least_mean_pct", 95, None)):
        for figure, expected in ((wrong, [report]), (right, [])):
            setattr(area, name, figure)
            area.save()
            assert under_review(bench) == expected


def test_no_words_are_lost_when_no_lot_is_left_or_the_form_has_been_used(bench, pads):
    batch, single = form(bench, "letters/"), form(bench, f"letters/{pads[0].pk}/")
    posted = single.fields | WORDS
    assert (single.save(posted), single.save(posted, opinion="Other words.")) == (302, 200)
    assert "has already issued Report P-1-R1" in words_on(single.response)
    bench.shot(FAIL, State.SUBMITTED, area=pads[0].area)
    assert (batch.save(WORDS), batch.holds(WORDS)) == (200, True)
    with pytest.raises(Refused, match="may lie here"):
        issue(bench, "letter", pads[1:2])


def test_lots_with_no_size_are_offered_by_name_and_a_us_size_may_have_its_comma(bench):
    area = bench.open_project(number="US", name="Pads", units="us").areas.create(name="Pads")
    for name in "123":
        area.lots.create(name=name)
    client, url = signed_in(bench.supervisor), f"/projects/{area.project_id}/areas/{area.pk}/lots/new/"
    names = client.get(url).context["form"]["names"].value()
    client.post(url, {"names": names, "surface": "4,800"})
    assert (names, list(area.lots.values_list("surface", flat=True))) == ("Lots 1–3", [4800] * 3)


def test_tests_that_a_mistyped_station_leaves_in_no_lot_are_open_work(bench):
    road = bench.project.areas.create(name="Road")
    Lot.objects.create(area=road, name="1", start_station=0, end_station=200, lift_count=1)
    for station in (100, 250, 300):
        bench.shot(PASS, area=road, station=station, lift=1)
    assert open_in(bench) == "Tests 2, 3: They are in no lot of Road."
    assert "Tests 2, 3" in words_on(signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/close/"))
