"""The checks and the Proctors that a project asks for."""

import pytest

from density.coverage.counting import ProjectCoverage
from density.coverage.quotas import quotas
from density.models import FieldTest
from labsite.records.life import moves
from labsite.records.models import State
from labsite.reports import issuing
from proctor.models import Curve, SuppliedCurve
from tests.pairs import checked, cylinder
from tests.proctor.test_one_point import one_point


def standing(bench, within=None):
    return [(each.required, each.achieved, each.is_met) for each in quotas(bench.project, within)]


def lots(bench, *volumes):
    area = bench.project.areas.create(name="Pads")
    return [area.lots.create(name=str(number), volume=volume) for number, volume in enumerate(volumes, 1)]


def test_a_project_that_asks_for_neither_has_none(bench):
    checked(bench)
    assert quotas(bench.project) == []


def test_checks_are_rounded_up_and_only_approved_tests_count(bench):
    bench.project.check_every = 2
    gauge_test, _ = checked(bench)
    cylinder(bench, of=gauge_test)
    cylinder(bench, until=State.SUBMITTED, of=bench.shot(2005))
    cylinder(bench, of=bench.shot(2005, State.SUBMITTED, oven_moisture_pct=19))
    assert standing(bench) == [(1, 1, True)]
    bench.shot(2005)
    assert standing(bench) == [(2, 1, False)]
    assert quotas(bench.project)[0].sentence == (
        "One check test for every 2 gauge tests. 3 gauge tests are approved. Check tests: 2 required, 1 approved."
    )
    bench.shot(2005, oven_moisture_pct=19)
    assert standing(bench) == [(2, 2, True)]


@pytest.mark.parametrize(
    ("volumes", "required", "label"),
    [
        ((600, 400), 1, "Met"),
        ((600, "400.5"), 2, "Short by 1"),
        ((600, None), None, "Cannot be judged"),
        ((), None, "Cannot be judged"),
    ],
)
def test_proctors_are_rounded_up_and_unknown_where_a_volume_is_missing(bench, volumes, required, label):
    bench.project.proctor_each_volume = 1000
    lots(bench, *volumes)
    bench.proctor(), bench.proctor(State.SUBMITTED)
    (quota,) = quotas(bench.project)
    assert (quota.required, quota.achieved, quota.label, quota.is_met) == (required, 1, label, label == "Met")


def test_an_area_with_tests_and_no_volume_leaves_the_proctors_unknown(bench):
    bench.project.proctor_each_volume = 1000
    lots(bench, 500)
    trench = bench.project.areas.create(name="Trench")
    assert standing(bench) == [(1, 0, False)]
    bench.shot(2005, area=trench)
    assert quotas(bench.project)[0].basis == "No volume is given for Trench."


def test_a_part_has_its_own_tests_volumes_and_curves(bench):
    bench.project.check_every, bench.project.proctor_each_volume = 10, 1000
    first, second = lots(bench, 1500, None)
    checked(bench, lot=first)
    bench.shot(2005, lot=second, curve=bench.supplied())
    one, other = ProjectCoverage(bench.project).lots
    assert standing(bench, [one]) == [(1, 1, True), (2, 1, False)]
    assert standing(bench, FieldTest.objects.filter(lot=first)) == [(1, 1, True), (2, 1, False)]
    assert standing(bench, issuing.contents_of(bench.issue())) == [(1, 1, True), (None, 2, False)]
    assert standing(bench, [other]) == [(1, 0, False), (None, 1, False)]
    assert standing(bench, []) == [(0, 0, True), (None, 0, False)]


def test_neither_a_one_point_nor_a_library_copy_is_a_proctor_of_this_fill(bench):
    bench.project.proctor_each_volume = 1000
    origin = bench.supplied(project=bench.open_project(number="P-2", name="Other"))
    copy = bench.supplied(State.SUBMITTED)
    SuppliedCurve.objects.filter(pk=copy.pk).update(origin=origin)
    bench.approve(moves.refresh(copy.specific()))
    one_point(bench, bench.balloon(State.DRAFT))
    assert (Curve.objects.filter(project=bench.project, state=State.APPROVED).count(), standing(bench)[0][1]) == (3, 1)
