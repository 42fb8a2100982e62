"""A lab report is judged by what it prints against what holds now, in whatever order the tests were approved."""

import pytest

from labsite.records.models import State
from labsite.reports.standing import standing_of
from tests.proctor.test_samples import lab_report
from tests.proctor.test_soil import graded, logged, made

SANDY = {19: 100, 4.75: 80, 2: 70, 0.425: 55, 0.075: 20}
COARSER = {19: 100, 4.75: 65, 2: 60, 0.425: 52, 0.075: 28}
GAPPED = {37.5: 100, 9.5: 60, 2: 38, 0.425: 28, 0.075: 20}
PIPETTE = {0.02: 12, 0.002: 4}
PRINTED, LATE = State.APPROVED, State.SUBMITTED


def fractions(gravel, sand, fines, parted_at="bs"):
    shares = {"gravel": gravel, "sand": sand, "fines": fines}
    return {f"reported_{name}_pct": share for name, share in shares.items()} | {"reported_parted_at": parted_at}


def standing_after(bench, sample, tests):
    """Issues the report, and then approves the tests that it lacks."""
    report = lab_report(bench, sample)
    for test in reversed(tests):
        if test.state == LATE:
            bench.approve(test)
    bench.finish_jobs()
    report.refresh_from_db()
    return standing_of(report).word


@pytest.mark.parametrize(
    ("gradings", "word"),
    [
        # The line between 9.5 and 2 mm gives 50.2 % at 4.75 mm.
        ([(GAPPED, PRINTED), ({37.5: 100, 4.75: 40, 0.075: 20}, LATE)], "in-doubt"),
        ([(GAPPED, PRINTED), ({37.5: 100, 4.75: 49, 0.075: 20}, LATE)], "stands"),
        ([(SANDY, PRINTED), (SANDY | {0.425: 45}, LATE)], "in-doubt"),
        ([(SANDY, PRINTED), (COARSER, LATE), (PIPETTE, PRINTED)], "in-doubt"),
        ([(SANDY, PRINTED), (PIPETTE, LATE)], "stands"),
        ([(PIPETTE, PRINTED), (SANDY, LATE)], "stands"),
        ([(SANDY, PRINTED), ({0.02: 40}, LATE)], "in-doubt"),
        ([(COARSER, LATE), (SANDY, PRINTED)], "stands"),
        ([(COARSER, LATE), (PIPETTE, PRINTED), (SANDY, PRINTED)], "stands"),
        ([(SANDY, PRINTED), (COARSER, LATE), (SANDY, LATE)], "stands"),
        ([(fractions(50, 30, 20), PRINTED), (fractions(20, 30, 50), LATE)], "in-doubt"),
        ([(fractions(50, 30, 20, ""), PRINTED), (fractions(20, 30, 50, ""), LATE)], "in-doubt"),
        ([(fractions(50, 30, 20), PRINTED), (fractions(49, 30, 21), LATE)], "stands"),
        ([(fractions(50, 30, 20), PRINTED), (SANDY, LATE)], "in-doubt"),
        ([(fractions(30, 51, 19), PRINTED), (SANDY, LATE)], "stands"),
    ],
)
def test_a_grading_puts_it_under_review_only_if_a_printed_figure_no_longer_holds(bench, gradings, word):
    sample = logged(bench)
    tests = [
        made(bench, sample, "sieve", each, until)
        if "reported_parted_at" in each
        else graded(bench, sample, each, until)
        for each, until in gradings
    ]
    assert standing_after(bench, sample, tests) == word


@pytest.mark.parametrize(("repeats", "word"), [(("2.56", "2.70"), "stands"), (("2.70", "2.56"), "in-doubt")])
def test_only_the_repeat_that_counts_can_contradict_it(bench, repeats, word):
    made(bench, sample := logged(bench), "specific-gravity", {"reported_specific_gravity": "2.70"})
    tests = [made(bench, sample, "specific-gravity", {"reported_specific_gravity": each}, LATE) for each in repeats]
    assert standing_after(bench, sample, tests) == word
