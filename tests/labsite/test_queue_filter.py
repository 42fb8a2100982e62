import pytest

from equipment.models import Item
from labsite.records.models import State
from tests.bench import signed_in


@pytest.fixture
def queue(bench):
    """Pit 1 waits on the first project, and Pit 2, by another technician, on a second. A third has nothing waiting."""
    bench.first, bench.second = bench.project, bench.open_project(number="P-2", name="Pad")
    bench.done = bench.open_project(number="P-3", name="Lane")
    bench.supplied(State.SUBMITTED, source="Pit 1"), bench.supplied(project=bench.done, source="Pit 3")
    bench.second.members.add(bench.outsider)
    bench.technician = bench.outsider
    bench.supplied(State.SUBMITTED, project=bench.second, source="Pit 2")
    return lambda **query: signed_in(bench.supervisor).get("/review/", query).context


def sources(context):
    return sorted(each.subject[:5] for each in context["page"])


def offered(context, name):
    return [label for _, label in context["filter"].form.fields[name].choices]


def test_the_queue_offers_only_those_with_something_waiting(queue):
    assert offered(queue(), "project") == ["Any", "P-1 Hwy 1", "P-2 Pad"]
    assert offered(queue(), "technician") == ["Any", "Outsider", "Technician"]


def test_the_queue_is_filtered_by_project_and_technician(bench, queue):
    assert sources(queue()) == sources(queue(project="", technician="", method="curve")) == ["Pit 1", "Pit 2"]
    assert sources(queue(project=bench.first.pk)) == sources(queue(q="P-1")) == ["Pit 1"]
    assert sources(queue(technician=bench.outsider.pk)) == ["Pit 2"]
    assert sources(queue(project=bench.first.pk, technician=bench.outsider.pk)) == []


def test_a_project_with_nothing_left_shows_an_empty_list_and_stays_chosen(bench, queue):
    page = queue(project=bench.done.pk)
    assert (sources(page), page["filter"].errors, offered(page, "project")[-1]) == ([], {}, "P-3 Lane")
    assert sources(queue(technician=bench.admin.pk)) == []


@pytest.mark.parametrize("name", ["project", "technician"])
def test_an_unknown_choice_shows_nothing(queue, name):
    assert [sources(queue(**{name: value})) for value in ("99999", "9" * 30, "x", "²")] == [[]] * 4


def test_a_projects_queue_has_the_counts_that_its_tests_wait_for(bench):
    gauges = bench.nuclear_gauge, Item.objects.create(type="gauge", code="G-8")
    entry = {"density_count": 2500, "moisture_count": 600}
    count, _ = (bench.enter("standard-count", None, 2, entry, State.SUBMITTED, item=each.pk) for each in gauges)
    test = bench.shot(2005, State.SUBMITTED)
    page = signed_in(bench.supervisor).get("/review/", {"project": bench.project.pk}).context["page"]
    assert [each.pk for each in page] == [count.pk, test.pk]
