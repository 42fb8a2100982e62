"""What a report freezes and prints of check tests, and when that stops being true."""

import re
from html import unescape

import pytest
from django.template.loader import render_to_string

from density.reports import checks
from labsite.backups.verifying import all_faults
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.standing import standing_of
from tests.pairs import checked, cylinder


def printed(issued):
    html = render_to_string("paper/report/checks.html", {"issued": issued})
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def reasons(report):
    return [reason.code for reason in standing_of(report).reasons]


def test_a_report_prints_its_approved_pairs(bench):
    checked(bench)
    bench.shot(2005, oven_moisture_pct="19.0")
    cylinder(bench, 1990, State.SUBMITTED, of=bench.shot(2005))
    report = bench.issue()
    words = printed(report.as_issued)
    assert "1 2, drive 2005 2020 +15 1679 1683 +4 19.4 20.0 +0.6 100.0 100.2 +0.2" in words
    assert ("Test 3, 19.4 and 19.0 % (−0.4)." in words, "1990" in words) == (True, False)
    assert not report.statements.filter(kind=checks.COMPARED_WITH).exists()


def test_nothing_prints_where_there_is_no_pair_or_the_report_is_an_earlier_releases(bench):
    bench.shot(2005)
    assert (printed(bench.issue().as_issued), printed({"more": {"failures": {}}})) == ("", "")


@pytest.mark.parametrize("held", [0, 1], ids=["gauge test", "check"])
def test_a_report_is_under_review_once_the_test_that_it_does_not_hold_is_voided(bench, held):
    pair = checked(bench, check={"days_ago": 1})
    report = bench.issue(2 - held, 2 - held)
    assert ("2005 2020 +15" in printed(report.as_issued), reasons(report)) == (True, [])
    bench.move("void", pair[1 - held], "Wrong project.")
    assert (reasons(report), all_faults()) == (["voided"], [])
    amendment = issuing.amend(bench.supervisor, report, "Its check is void.")
    assert (printed(amendment.as_issued), "It has been voided." in amendment.changes[0]["why"]) == ("", True)


def test_it_is_under_review_while_that_test_is_being_revised_and_once_it_has_been(bench):
    _, check = checked(bench, check={"days_ago": 1})
    report = bench.issue()
    revision = bench.move("revise", check, "Misread.")
    assert reasons(report) == ["being-revised"]
    assert checks.frozen_pairs(issuing.contents_of(report)) == {}
    bench.move("discard", revision, "It was right.")
    assert reasons(report) == []
    bench.correct(check, 0, "Misread.", {"soil_cylinder": "2630"})
    assert (reasons(report), "2005 2020 +15" in printed(report.as_issued)) == (["revised"], True)
    assert "2005 2030 +25" in printed(issuing.amend(bench.supervisor, report, "Its check is revised.").as_issued)


def test_it_is_under_review_while_that_test_is(bench):
    _, check = checked(bench, check={"days_ago": 1})
    report = bench.issue()
    bench.correct(check.drive_cylinder.calibrations.get(), 0, "Misread.", {"height_mm": "126"})
    assert reasons(report) == ["doubted"]
