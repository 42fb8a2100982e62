"""What holds when a sample is tested again or has only reported fractions, and what that does to its lab report."""

import pytest

from labsite.records.models import State
from labsite.reports.standing import standing_of
from tests.bench import codes
from tests.proctor.test_samples import lab_report
from tests.proctor.test_soil import graded, logged, made

SANDY = {19: 100, 4.75: 80, 2: 70, 0.425: 55, 0.075: 20}
COARSER = {19: 100, 4.75: 65, 2: 60, 0.425: 52, 0.075: 28}
GAPPED = {37.5: 100, 9.5: 60, 2: 38, 0.425: 28, 0.075: 20}
PIPETTE = {0.02: 12, 0.002: 4}
COBBLY = {150: 100, 75: 80, 4.75: 50, 0.075: 20}
SILTY = {19: 100, 4.75: 80, 2: 60, 0.425: 30, 0.075: 11.5}
PRINTED, LATE = State.APPROVED, State.SUBMITTED


def fractions(gravel, sand, fines, parted_at="bs", cobbles=""):
    shares = {"cobbles": cobbles, "gravel": gravel, "sand": sand, "fines": fines}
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
        ([(SANDY, PRINTED), (fractions(50, 30, 20), LATE)], "in-doubt"),
        ([(fractions(20, 30, 50), LATE), (fractions(50, 30, 20), PRINTED)], "stands"),
        ([(COBBLY, PRINTED), (fractions(50, 30, 20, "uscs", 0), LATE)], "in-doubt"),
        ([(fractions(30, 30, 20, "bs", 20), PRINTED), (fractions(50, 30, 20), LATE)], "in-doubt"),
        ([(fractions(50, 30, 20, ""), PRINTED), (fractions(30, 30, 20, "", 20), LATE)], "in-doubt"),
        ([(fractions(30, 30, 20, "", 20), PRINTED), (COBBLY, LATE)], "stands"),
        # The line between 2.36 and 0.425 mm gives 93.4 % at 2 mm.
        ([(fractions(50, 30, 20), PRINTED), ({4.75: 100, 2.36: 98, 0.425: 50, 0.075: 21}, LATE)], "in-doubt"),
        ([(fractions(10, 80, 10), PRINTED), ({19: 100, 2: 90, 0.425: 50, 0.075: 11, 0.063: 10}, LATE)], "stands"),
        ([(fractions(50, 30, "", "uscs"), PRINTED), (fractions(50, 10, "", "uscs"), LATE)], "in-doubt"),
        ([(fractions(30, 65, 5), PRINTED), (SANDY | {0.075: 30}, LATE)], "in-doubt"),
        ([(SANDY | {0.075: 30}, PRINTED), (fractions(30, 65, 5), LATE)], "in-doubt"),
        ([(SANDY | {0.075: 30}, PRINTED), (fractions(30, 55, 15), LATE)], "stands"),
        # D10 goes from 0.065 mm, on the extended curve, to 0.006 mm.
        ([(SILTY, PRINTED), ({0.02: 11, 0.002: 9}, LATE)], "in-doubt"),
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


def test_a_lab_report_stands_when_the_test_that_its_own_replaced_is_approved(bench):
    earlier = made(bench, sample := logged(bench), "specific-gravity", {"reported_specific_gravity": "2.60"}, LATE)
    made(bench, sample, "specific-gravity", {"reported_specific_gravity": "2.70"})
    assert standing_after(bench, sample, [earlier]) == "stands"


def test_a_grading_contradicts_a_classified_lab_report_that_also_prints_a_later_pipette(bench):
    sample = logged(bench)
    tests = [graded(bench, sample, *each) for each in ((SANDY, PRINTED), (COARSER, LATE), (PIPETTE, PRINTED))]
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    assert standing_after(bench, sample, tests) == "in-doubt"


@pytest.mark.parametrize("cobbles", [0, ""])
def test_later_fractions_with_no_cobbles_warn_and_take_the_place_of_those_that_had_some(bench, cobbles):
    made(bench, sample := logged(bench), "sieve", fractions(25, 35, 20, "uscs", 20))
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    assert sample.soil().classes["uscs"] == "SM"
    assert "gradings-disagree" in codes(made(bench, sample, "sieve", fractions(45, 35, 20, "uscs", cobbles)))
    assert sample.soil().classes["uscs"] == "GM"


@pytest.mark.parametrize(("later", "warns"), [(fractions(20, 30, 50), True), (fractions(49, 30, 21), False)])
def test_fractions_that_join_no_curve_still_warn_if_they_disagree(bench, later, warns):
    made(bench, sample := logged(bench), "sieve", fractions(50, 30, 20))
    assert ("gradings-disagree" in codes(made(bench, sample, "sieve", later))) == warns


@pytest.mark.parametrize("pipettes", [[], [{0.02: 2, 0.002: 1}]])
def test_fractions_cannot_say_whether_a_clean_sand_is_well_graded(bench, pipettes):
    made(bench, sample := logged(bench), "sieve", fractions(30, 67, 3, "uscs"))
    for points in pipettes:
        graded(bench, sample, points)
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    assert (sample.soil().sizes["cu"].known, sample.soil().classes.get("uscs")) == (False, None)
