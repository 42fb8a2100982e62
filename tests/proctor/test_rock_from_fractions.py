"""Reported fractions tell the shares at their own sizes, and nothing between them may be taken as measured."""

import pytest

from labsite.records.models import State
from tests.bench import codes
from tests.proctor.test_repeats import fractions
from tests.proctor.test_samples import proctor
from tests.proctor.test_soil import graded, logged, made

LITTLE_ROCK = {19: 100, 4.75: 97, 0.075: 40}


@pytest.mark.parametrize(
    ("sheets", "procedure"),
    [
        ([fractions(29, 40, 30, "uscs", 1)], "C"),
        ([fractions(25, 35, 20, "uscs", 20), fractions(45, 35, 20, "uscs", 0)], "C"),
        ([fractions("", "", 40, "uscs", 20)], "A"),
        ([fractions(4, 36, 40, "", 20)], "A"),
        ([fractions(5, 40, 40, "bs", 15)], "A"),
        ([fractions("", "", "", "uscs", 20)], "A"),
        ([fractions("", 35, 40, "")], "A"),
    ],
)
def test_a_proctor_guesses_no_oversize_from_fractions_and_warns_of_their_rock(bench, sheets, procedure):
    sample = logged(bench)
    for each in sheets:
        made(bench, sample, "sieve", each)
    curve = proctor(bench, sample, State.DRAFT, procedure=procedure)
    assert (curve.values.get("oversize_pct"), "rock-unknown" in codes(curve)) == (None, True)


@pytest.mark.parametrize(("sheet", "procedure", "share"), [((20, 40, 40), "A", "20.0"), ((0, 60, 40), "C", None)])
def test_a_proctor_takes_the_oversize_that_fractions_do_tell(bench, sheet, procedure, share):
    made(bench, sample := logged(bench), "sieve", fractions(*sheet, "uscs"))
    curve = proctor(bench, sample, State.DRAFT, procedure=procedure)
    assert (curve.values.get("oversize_pct"), "rock-unknown" in codes(curve)) == (share, False)


@pytest.mark.parametrize(
    ("later", "procedure", "warns"),
    [
        (fractions(10, 35, 40, "uscs", 15), "C", True),
        (fractions(25, 35, 40, ""), "A", True),
        (fractions(3, 47, 50, "uscs"), "A", False),
    ],
)
def test_a_proctor_warns_while_its_gradings_disagree_about_the_rock(bench, later, procedure, warns):
    graded(bench, sample := logged(bench), LITTLE_ROCK)
    made(bench, sample, "sieve", later)
    assert ("rock-in-doubt" in codes(proctor(bench, sample, State.DRAFT, procedure=procedure))) == warns


def test_fractions_that_come_later_and_show_rock_put_a_proctor_under_review(bench):
    graded(bench, sample := logged(bench), LITTLE_ROCK)
    curve = proctor(bench, sample, procedure="A")
    made(bench, sample, "sieve", fractions(25, 35, 40, ""))
    bench.finish_jobs()
    assert curve.doubts.count() == 1


def test_cobbles_beside_a_sieving_that_has_none_give_no_class_and_say_why(bench):
    made(bench, sample := logged(bench), "sieve", fractions(25, 35, 20, "uscs", 20))
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    graded(bench, sample, {37.5: 100, 19: 80, 4.75: 55, 0.075: 20})
    assert (sample.soil().classes, [each.code for each in sample.soil().cautions]) == ({}, ["gradings-disagree"])


@pytest.mark.parametrize(("sheet", "group"), [((20, 72, 8), None), ((0, 40, 60), "A-4")])
def test_fractions_give_no_aashto_group_that_hangs_on_the_no_40_sieve(bench, sheet, group):
    made(bench, sample := logged(bench), "sieve", fractions(*sheet, "uscs"))
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    assert sample.soil().classes.get("aashto") == group
