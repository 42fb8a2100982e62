"""What the kit says of lots and their tests."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from density import failures
from density.field.kit import kit
from density.field.lots import coverage_data, short_id
from density.models import Area, FieldTest, Lot, Plan
from labsite.records.models import State
from tests.bench import signed_in


def plan_of(bench, area):
    picture = {"name": "C-1", "file": "plan.jpg", "sha256": "0" * 64, "width": 100, "height": 100}
    return Plan.objects.create(area=area, added_by=bench.supervisor, **picture)


@pytest.fixture
def lot(bench):
    area = Area.objects.create(project=bench.project, name="Pads", test_each_surface=250)
    return Lot.objects.create(area=area, name="7", surface=480, lift_count=3)


def results(bench):
    places = coverage_data(bench.project, set())["places"]
    return [test.get("result") for place in places for test in place["tests"]]


def test_the_kit_says_what_each_lot_needs(bench, lot):
    other = Lot.objects.create(area=lot.area, name="8", lift_count=3)
    Area.objects.create(project=bench.project, name="Done", least_per_lift=1, finished=True)
    berm = Area.objects.create(project=bench.project, name="Berm", test_each_volume=100, volume=250)
    area = str(lot.area_id)
    assert kit(bench.technician, bench.lab)["projects"][0]["coverage"]["needs"] == [
        {"area": str(berm.pk), "lot": "", "in_all": 3},
        {"area": area, "lot": str(lot.pk), "lifts": 3, "per_lift": 2},
        {"area": area, "lot": str(other.pk), "lifts": 3, "missing": "Its surface is not given."},
    ]


def test_a_draft_has_no_result_and_a_submitted_test_has(bench, lot):
    for until in (State.DRAFT, State.SUBMITTED, State.APPROVED):
        bench.shot(2005, until, lot=lot, lift=1)
    assert results(bench) == [None, "pass", "pass"]


def test_a_failure_is_open_until_a_retest_is_submitted_or_it_is_accepted(bench, lot):
    failed, accepted = (bench.shot(1806, lot=lot, lift=1) for _ in range(2))
    retest = bench.shot(2005, State.DRAFT, asked={"retest": failed.uid})
    assert results(bench) == ["fail", None, "fail"]
    bench.move("submit", retest, by=bench.technician)
    failures.accept(bench.supervisor, accepted, accepted.specific().version, "Under a lawn.")
    assert coverage_data(bench.project, set())["places"][0]["tests"] == [
        {"id": short_id(failed.uid), "lift": "1", "result": "fail"},
        {"id": short_id(retest.uid), "of": short_id(failed.uid), "result": "pass"},
        {"id": short_id(accepted.uid), "lift": "1", "result": "pass"},
    ]


def test_a_check_test_is_marked(bench, lot):
    first, check = (bench.shot(2005, State.SUBMITTED, lot=lot, lift=1) for _ in range(2))
    FieldTest.objects.filter(pk=check.pk).update(check_of=first.uid)
    tests = coverage_data(bench.project, set())["places"][0]["tests"]
    assert [test.get("check") for test in tests] == [None, True]


def test_the_queries_do_not_grow_with_lots_or_tests(bench, lot, django_assert_num_queries):
    for name in "123":
        bench.shot(2005, State.SUBMITTED, lot=Lot.objects.create(area=lot.area, name=name), lift=1)
        with django_assert_num_queries(4):
            coverage_data(bench.project, set())


def test_a_project_with_no_areas_asks_nothing_of_lots(bench):
    with CaptureQueriesContext(connection) as queries:
        project = kit(bench.technician, bench.lab)["projects"][0]
    assert (project["lots"], project["coverage"]) == ([], None)
    assert not [query for query in queries if '"density_lot"' in query["sql"]]


def test_the_desks_table_has_a_lot_only_where_there_are_lots(bench):
    bench.project.methods = ["nuclear"]
    bench.project.save()
    address = kit(bench.technician, bench.lab)["projects"][0]["forms"]["nuclear"]["table"]
    area = Area.objects.create(project=bench.project, name="Pads")
    assert 'name="row-1-lot"' not in signed_in(bench.technician).get(address).text
    Lot.objects.create(area=area, name="<b>7")
    page = signed_in(bench.technician).get(address).text
    assert 'name="row-1-lot"' in page
    assert "Lot &lt;b&gt;7" in page
