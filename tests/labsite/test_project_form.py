"""The project's form, as a browser with no JavaScript posts it."""

import pytest

from labsite.projects.models import Project
from tests.bench import signed_in
from tests.labsite.test_stale_forms import Page

ASTM = {"nuclear", "D1556", "D2167", "D2937", "D698", "D1557", "curve"}
AASHTO = {"nuclear", "D1556", "T-99", "T-180", "curve"}
RELEASED = {"number": "B-1", "name": "Pad", "units": "si", "least_plausible_pct": 75, "most_plausible_pct": 105}


def created(bench, **typed):
    assert Page(bench.supervisor, "/projects/new/").save(number="B-1", name="Pad", **typed) == 302
    return Project.objects.get(number="B-1")


def edit_page(bench, project):
    return Page(bench.supervisor, f"/projects/{project.pk}/edit/")


def open_folds(page):
    return [text.strip() for text in page.document.xpath("//form//details[@open]/summary/span/text()")]


def test_the_standard_comes_first_and_every_field_is_on_the_page(bench):
    for page in (Page(bench.supervisor, "/projects/new/"), edit_page(bench, bench.project)):
        fields = page.document.xpath("//main//form//*[@name][not(@type='hidden')]")
        assert (fields[0].name, open_folds(page)) == ("preset", [])
        assert {each.name for each in fields} == set(page.response.context["form"].fields)


@pytest.mark.parametrize(
    ("region", "typed", "units"),
    [
        ("us", {"preset": "Alberta"}, "si"),
        ("ca", {"preset": "North Dakota"}, "us"),
        ("ca", {"preset": "ASTM"}, "si"),
        ("us", {"preset": "ASTM"}, "us"),
        ("us", {}, "us"),
        ("us", {"preset": "ASTM", "units": "si"}, "si"),
    ],
)
def test_the_standard_or_else_the_region_decides_units_that_are_left_alone(bench, region, typed, units):
    bench.lab.region = region
    bench.lab.save()
    project = created(bench, **typed)
    assert (project.units, project.rounding) == (units, "half-even")


def test_another_standard_brings_its_methods_and_the_same_one_leaves_them(bench):
    project = created(bench, preset="ASTM")
    assert set(project.methods) == ASTM
    edit_page(bench, project).save(methods=[*ASTM, "T-99"])
    page = edit_page(bench, project)
    assert (page.fields["preset"], page.save(name="Pad 2")) == (["ASTM"], 302)
    assert set(Project.objects.get(pk=project.pk).methods) == ASTM | {"T-99"}
    edit_page(bench, project).save(preset="AASHTO")
    project.refresh_from_db()
    assert (set(project.methods), project.citations["nuclear"], project.units) == (AASHTO, "AASHTO T 310", "si")
    edit_page(bench, project).save(preset="ASTM", methods=["nuclear", "D698"])
    assert set(Project.objects.get(pk=project.pk).methods) == {"nuclear", "D698"}


def test_posts_written_for_the_released_form_mean_what_they_did(bench):
    client = signed_in(bench.supervisor)
    client.post("/projects/new/", RELEASED | {"preset": "North Dakota", "methods": ["nuclear"]})
    project = Project.objects.get(number="B-1")
    for typed in ({}, {"preset": "ASTM", "methods": ["nuclear"]}):
        assert client.post(f"/projects/{project.pk}/edit/", RELEASED | typed).status_code == 302
        project.refresh_from_db()
        assert (project.units, project.methods) == ("si", ["nuclear"])


@pytest.mark.parametrize(
    ("typed", "folds"),
    [
        ({"name": ""}, []),
        ({"preset": "Mars"}, []),
        ({"methods": "guess"}, ["Test methods"]),
        ({"agency": "x" * 151}, ["Site and contract"]),
        ({"check_every": "0"}, ["Checks and Proctors"]),
        ({"proctor_each_volume": "-1"}, ["Checks and Proctors"]),
        ({"least_plausible_pct": "105"}, ["Rounding and warnings"]),
    ],
)
def test_a_fold_with_an_error_opens_and_nothing_typed_is_lost(bench, typed, folds):
    page = Page(bench.supervisor, "/projects/new/")
    assert page.save({"number": "B-1", "name": "Pad", "site_address": "1 Main St"} | typed) == 200
    assert (open_folds(page), page.holds({"site_address": "1 Main St"})) == (folds, True)
    (link,) = page.document.xpath("//form//*[@role='alert']//a/@href")
    assert page.document.get_element_by_id(link[1:]).find_class("invalid-feedback")


def test_a_fold_opens_where_someone_else_changed_a_value(bench):
    mine = edit_page(bench, bench.project)
    edit_page(bench, bench.project).save(agency="Theirs")
    assert (mine.save(name="Mine"), open_folds(mine)) == (409, ["Site and contract"])


def test_a_post_leaves_the_quotas_alone_unless_it_mentions_them(bench):
    project = created(bench, check_every="10", proctor_each_volume="5000")
    client, url = signed_in(bench.supervisor), f"/projects/{project.pk}/edit/"
    for typed, kept in (({}, (10, 5000)), ({"preset": "ASTM"}, (10, 5000)), ({"check_every": ""}, (None, 5000))):
        assert client.post(url, RELEASED | typed).status_code == 302
        assert Project.objects.values_list("check_every", "proctor_each_volume").get(pk=project.pk) == kept


def test_a_program_may_still_post_the_spacing_and_closed_and_the_page_changes_neither(bench):
    project, client = created(bench), signed_in(bench.supervisor)
    stored, url = Project.objects.values_list("test_spacing", "closed", "name"), f"/projects/{project.pk}/edit/"
    opened_before = edit_page(bench, project)
    assert client.post(url, RELEASED | {"test_spacing": "150", "closed": "on"}).status_code == 302
    assert "test_spacing" not in edit_page(bench, project).fields
    assert (opened_before.save(name="Pad 2"), opened_before.save()) == (409, 302)
    assert stored.get(pk=project.pk) == (150, True, "Pad 2")
    assert client.post(url, RELEASED | {"test_spacing": "-1"}).status_code == 200
    client.post(url, RELEASED | {"test_spacing": ""})
    assert stored.get(pk=project.pk) == (None, False, "Pad")
