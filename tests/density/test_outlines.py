"""A plan that areas share, and the outlines of lots on it."""

import pytest
from django.urls import reverse

from density.models import Area, Lot, Plan
from labsite.records.models import State
from tests.bench import codes, signed_in, words_on
from tests.density.test_areas import picture

WEST, EAST = "10,10 50,10 50,90 10,90", "50,10 90,10 90,90 50,90"


def save_area(bench, name, **typed):
    area = Area.objects.filter(name=name).first()
    page = f"/projects/{bench.project.pk}/areas/{area.pk if area else 'new'}/"
    return signed_in(bench.supervisor).post(page, {"name": name, **typed}, follow=True)


def plans_by_area():
    return {area.name: str(area.plan or "") for area in Area.objects.all()}


def page_of(area):
    return reverse("outline_lots", args=[area.project_id, area.pk])


def outline(bench, area, outlines, **more):
    typed = {f"lot-{area.lots.get(name=name).pk}": text for name, text in outlines.items()}
    return signed_in(bench.supervisor).post(page_of(area), typed | more, follow=True)


def version_of(bench, area):
    return signed_in(bench.supervisor).get(page_of(area)).context["form"].version


def corner_counts():
    return [len(lot.outline) for lot in Lot.objects.order_by("name")]


@pytest.fixture
def area(bench):
    save_area(bench, "Lots", plan=picture("C-3"))
    area = Area.objects.get()
    for name in "12":
        Lot.objects.create(area=area, name=name)
    return area


def test_an_area_uses_a_plan_of_its_project_by_choice_or_by_the_same_picture(bench, area):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    save_area(bench, "Road", plan=picture("The same again"))
    save_area(bench, "Lots", plan=picture("And again"))
    assert plans_by_area() == {"Lots": "C-3", "Storm": "C-3", "Road": "C-3"}
    assert Plan.objects.count() == 1
    save_area(bench, "Storm", uses_plan="")
    save_area(bench, "Road")
    assert plans_by_area() == {"Lots": "C-3", "Storm": "", "Road": "C-3"}


def test_another_project_cannot_choose_the_plan_and_gets_its_own_copy(bench, area):
    bench.project = bench.open_project(number="P-2", name="Other")
    save_area(bench, "Road", plan=picture("Its own"))
    assert "Select a valid choice" in save_area(bench, "Storm", uses_plan=area.plan.pk).text
    assert plans_by_area() == {"Lots": "C-3", "Road": "Its own"}


@pytest.mark.parametrize(("typed", "storm"), [({}, "C-3"), ({"moves_others": "on"}, "C-3 rev. 1")])
def test_a_newer_plan_goes_to_other_areas_only_if_asked(bench, area, typed, storm):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    page = save_area(bench, "Lots", uses_plan=area.plan.pk, plan=picture("C-3 rev. 1", "gray"), **typed)
    assert plans_by_area() == {"Lots": "C-3 rev. 1", "Storm": storm}
    assert ("The earlier plan is still used by Storm." in page.text) == (storm == "C-3")


def test_an_area_that_shared_a_plan_can_upload_its_own_and_go_back(bench, area):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    save_area(bench, "Storm", uses_plan=area.plan.pk, plan=picture("Detail", "gray"))
    assert plans_by_area() == {"Lots": "C-3", "Storm": "Detail"}
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    assert plans_by_area() == {"Lots": "C-3", "Storm": "C-3"}


def test_outlines_stay_on_their_own_plan_and_the_pages_say_so(bench, area):
    first = area.plan
    outline(bench, area, {"1": WEST, "2": EAST})
    bench.shot("2005", area=area, plan=first, pin_x="20", pin_y="50")
    assert "Lots has 2 lots outlined on an earlier plan" in save_area(bench, "Lots", plan=picture("New", "gray")).text
    words = words_on(signed_in(bench.supervisor).get(page_of(area)))
    assert "2 lots are outlined on an earlier plan" in words
    assert "1 test names no lot and is pinned on an earlier plan" in words
    outline(bench, area, {"1": WEST, "2": ""})
    assert [lot.plan.name for lot in Lot.objects.order_by("name")] == ["New", "C-3"]


def test_an_outline_is_saved_with_its_history_and_open_tests_are_recalculated(bench, area):
    one = area.lots.get(name="1")
    test = bench.shot("2005", State.SUBMITTED, area=area, lot=one, plan=area.plan, pin_x="70", pin_y="50")
    assert "outside-lot" not in codes(test)
    assert "Lots outlined in Lots: 2 of 2." in outline(bench, area, {"1": WEST, "2": EAST}).text
    assert one.last_line().outline == [[10, 10], [50, 10], [50, 90], [10, 90]]
    assert one.last_line().user_name == "Supervisor"
    assert "outside-lot" in codes(test.specific())
    outline(bench, area, {"2": ""})
    assert corner_counts() == [4, 0]
    assert "outside-lot" not in codes(test.specific())


def test_one_bad_outline_saves_none_and_the_page_keeps_them_all(bench, area):
    page = outline(bench, area, {"1": WEST, "2": "0,0 10,10 10,0 0,20"})
    assert "Lot 2: Its sides cross each other." in words_on(page)
    assert f'value="{WEST}"' in page.text
    assert corner_counts() == [0, 0]


@pytest.mark.parametrize(("second", "warns"), [("49.8,10 90,10 90,90 49.8,90", False), (WEST, True)])
def test_outlines_that_lie_over_each_other_are_named(bench, area, second, warns):
    assert ("picks neither lot: Lot 1 and Lot 2." in outline(bench, area, {"1": WEST, "2": second}).text) == warns


def test_a_stale_page_is_refused_and_comes_back_with_both_peoples_work(bench, area):
    version = version_of(bench, area)
    outline(bench, area, {"2": EAST})
    page = outline(bench, area, {"1": WEST, "2": ""}, version=version)
    assert (page.status_code, corner_counts()) == (409, [0, 4])
    assert [field.value() for field in page.context["form"]] == [WEST, EAST]
    outline(bench, area, {"1": WEST, "2": EAST}, version=page.context["form"].version)
    assert corner_counts() == [4, 4]


def test_outlines_drawn_on_a_plan_that_was_replaced_meanwhile_are_not_saved(bench, area):
    version = version_of(bench, area)
    save_area(bench, "Lots", plan=picture("New", "gray"))
    assert outline(bench, area, {"1": WEST}, version=version).status_code == 409
    assert corner_counts() == [0, 0]


def test_the_page_says_what_it_lacks(bench, area):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    save_area(bench, "Road")
    client = signed_in(bench.supervisor)
    assert "has no lots yet" in client.post(page_of(Area.objects.get(name="Storm"))).text
    assert "has no plan" in client.post(page_of(Area.objects.get(name="Road"))).text
