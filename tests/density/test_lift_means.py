"""What reports say of a lift's mean. Wet densities of 1945, 1965, 2005 and 2025 are 97.0, 98.0, 100.0 and 101.0 %."""

import pytest

from density import failures
from labsite.records.models import State
from labsite.reports.models import Report
from tests.density.test_final_reports import FAIL, issue, pages_of


@pytest.fixture
def base(bench):
    return bench.project.areas.create(name="Base", lift_count=2, least_per_lift=2, least_mean_pct=99)


def test_passes_cannot_hide_a_failed_lift(bench, base):
    for lift, wet_density in ((1, 1945), (1, 2005), (2, 2025)):
        bench.shot(wet_density, area=base, lift=lift)
    report = bench.issue()
    page = pages_of(report)[0]
    assert "3 passed, 0 failed. 1 lift fails on its mean." in page
    assert "Base, lift 1: The mean of its 2 tests is 98.5 %, under the 99 % required." in page
    assert (
        "lift 2: The mean of its 1 test is 101.0 %, but cannot be judged against 99 % yet: it has 1 of its 2 tests."
        in page
    )
    assert report.as_issued["more"]["results"][0] == "3 passed, 0 failed. 1 lift fails on its mean."


@pytest.mark.usefixtures("unprinted")
def test_a_mean_that_was_met_is_watched(bench, base):
    for wet_density in (1965, 2005):
        bench.shot(wet_density, area=base, lift=1)
    report = bench.issue()
    bench.shot(2005, area=base, lift=1)
    assert not Report.objects.flagged()
    bench.shot(1945, area=base, lift=1)
    assert list(Report.objects.flagged()) == [report]


def under_review(bench):
    bench.finish_jobs()
    return list(Report.objects.flagged())


def next_day(bench, wet_density, **entry):
    return bench.approve(bench.shot(wet_density, State.SUBMITTED, tested_on=bench.day(1), **entry), "Counted on paper.")


def said(report):
    return [lift["words"] for lift in report.as_issued["more"]["lift_means"]]


@pytest.mark.usefixtures("unprinted")
class TestSlips:
    def test_an_accepted_failure_can_fail_a_mean_that_was_met(self, bench, base):
        for wet_density in (1965, 2005):
            bench.shot(wet_density, area=base, lift=1)
        report, failed = bench.issue(), next_day(bench, FAIL, area=base, lift=1)
        assert under_review(bench) == []
        failures.accept(bench.supervisor, failed, failed.specific().version, "It is close enough.")
        assert under_review(bench) == [report]

    def test_a_lift_that_its_lot_does_not_have_still_shows_its_mean(self, bench, base):
        for _ in range(2):
            bench.shot(1945, area=base, lift=3)
        report = bench.issue()
        assert said(report)[0].startswith("The mean of its 2 tests is 97.0 %, but cannot be judged against 99 % yet")
        base.lift_count = 3
        base.save()
        assert under_review(bench) == [report]

    def test_a_mean_rests_on_no_test_that_is_under_review(self, bench, base):
        other = bench.supplied(source="Pit 9")
        bench.shot(2005, area=base, lift=1, curve=other)
        next_day(bench, 1965, area=base, lift=1)
        report = bench.issue(1, 1)
        bench.correct(other, 0, "A slip.", {"peak_max_dry_density": "1750"})
        assert under_review(bench) == [report]
        next_day(bench, 2005, area=base, lift=1)
        assert "one of its tests is under review" in said(bench.issue(1, 1, supplement=True))[0]

    def test_voiding_a_test_that_was_in_no_mean_is_nothing(self, bench, base):
        unjudged = bench.shot(2005, area=base, lift=1, specification="")
        for wet_density in (1965, 2005):
            next_day(bench, wet_density, area=base, lift=1)
        bench.issue(1, 1)
        bench.move("void", unjudged, "It was a trial shot.")
        assert under_review(bench) == []

    def test_a_final_report_takes_no_mean_from_a_draft_and_watches_each_lift_of_a_failed_lot(self, bench, base):
        for wet_density in (1965, 2005):
            bench.shot(wet_density, area=base, lift=2)
        bench.shot(FAIL, area=base, lift=1)
        low = bench.shot(1945, State.SUBMITTED, area=base, lift=2)
        report = issue(bench, exception="Lift 1 is to be reworked.")
        assert ("mean" in str(report.as_issued["more"]["closeout"]["open_items"]), under_review(bench)) == (False, [])
        bench.approve(low)
        assert under_review(bench) == [report]
