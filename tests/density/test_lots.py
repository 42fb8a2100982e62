"""Making lots, and how they stand as a project's tests come in."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density import failures
from density.coverage import pasting
from density.coverage.carrying_over import carry_over_spacing
from density.coverage.counting import ProjectCoverage
from density.demo.reporting import specify
from density.models import FieldTest, Lot
from labsite.backups.verifying import all_faults
from labsite.records.life.refusals import Invalid
from labsite.records.models import State
from tests.bench import codes, signed_in, words_on

PASS, FAIL = 2005, 1806


@pytest.fixture
def pads(bench):
    """Two lots of one lift, each of which needs two tests."""
    area = bench.project.areas.create(name="Pads", test_each_surface=250)
    return [Lot.objects.create(area=area, name=name, surface=440, lift_count=1) for name in "12"]


def standing(bench, **more):
    return {str(lot): lot for lot in ProjectCoverage(bench.project, **more).lots}


def state(bench, name="Lot 1", **more):
    return standing(bench, **more)[name].state


def listed(bench, query):
    return [
        test.number
        for test in signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/tests/?{query}").context["page"]
    ]


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("1 to 3", ["1", "2", "3"]),
        ("Lots 9–11", ["9", "10", "11"]),
        ("Lot 1 through Lot 2", ["1", "2"]),
        ("A1-A2, 07; lot 9B and Bay C", ["A1", "A2", "7", "9B", "Bay C"]),
    ],
)
def test_lots_are_named_by_ranges(typed, names):
    assert pasting.names_in(typed) == names


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("5 to 1", "upward"), ("1-3, 2", "Lot 2 is named twice"), ("1 to 999999", "at most"), ("x" * 41, "40")],
)
def test_a_bad_range_names_its_cause(typed, cause):
    with pytest.raises(ValueError, match=cause):
        pasting.names_in(typed)


@pytest.mark.parametrize(
    "pasted",
    [
        "Lot\tArea (sq ft)\tLifts\tFrom\tTo\nLot 7\t4,800\t5\t10+00\t1050\n",
        '\ufeffLot No.,Surface ft²,No. of lifts,Start station,End station\r\n7,"4,800.0",5,1000,10+50\r\n\r\n',
    ],
)
def test_a_table_is_pasted_with_its_sizes(pasted):
    assert pasting.lots_in(pasted, "us") == {
        "7": {"surface": 4800, "lift_count": 5, "start_station": 1000, "end_station": 1050}
    }


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("1\t4800\t5\n2\t4800\t5", "“1” is not known"),
        ("Lot\tSurface (m2)\n1\t446", "Sizes are in ft, ft², yd³"),
        ("Lot\tSurface (acres)\n1\t2", "not known"),
        ("Lot\tSurface\n1\t0.11", "Row 2, surface: This is under 1"),
        ("Lot\tSurface\n1\t4.800", "may mean thousands"),
        ("Lot,Surface\n1,4,800", "more cells"),
        ("Lot\tLifts\n1\t2.5", "whole number"),
        ("Surface\tLifts\n4800\t5", "headed Lot"),
        ("Lot\tLifts\n\t5", "needs a name"),
    ],
)
def test_a_table_that_could_give_a_wrong_size_is_refused(pasted, cause):
    with pytest.raises(ValueError, match=cause):
        pasting.lots_in(pasted, "us")


@given(
    st.lists(st.sampled_from(["Lot", "Lifts", "Surface", "To", "\t", ",", "\n", '"', "1", "-", " to ", "٣", "e9", "."]))
)
def test_any_text_gives_lots_or_a_message(parts):
    for read in (pasting.names_in, lambda text: pasting.lots_in(text, "si")):
        try:
            assert all(0 < len(name) <= 40 for name in read("".join(parts)))
        except ValueError as problem:
            assert str(problem).endswith(".")


def test_a_range_adds_lots_and_gives_sizes_to_those_that_exist(bench, pads):
    url, client = f"/projects/{bench.project.pk}/areas/{pads[0].area_id}/lots/new/", signed_in(bench.supervisor)
    page = client.post(
        url, {"names": "2 to 4", "lift_count": 3, "start_station": "0", "end_station": "0+300"}, follow=True
    )
    assert "2 lots are added. 1 lot is changed." in words_on(page)
    assert list(Lot.objects.order_by("name").values_list("surface", "lift_count", "start_station", "end_station")) == [
        (440, 1, None, None),
        (440, 3, 0, 100),
        (None, 3, 100, 200),
        (None, 3, 200, 300),
    ]
    assert "Lot 2: The end station must be beyond" in words_on(client.post(url, {"pasted": "Lot\tFrom\n2\t150\n9\t0"}))
    assert (Lot.objects.count(), all_faults()) == (4, [])


def test_a_lot_is_deleted_only_if_no_test_names_it(bench, pads):
    bench.shot(PASS, lot=pads[0], lift=1)
    url = f"/projects/{bench.project.pk}/areas/{pads[0].area_id}/lots/{{}}/"
    answers = [signed_in(bench.supervisor).post(url.format(lot.pk), {"delete": ""}) for lot in pads]
    assert ("Tests name this lot" in answers[0].text, list(Lot.objects.all()), all_faults()) == (True, pads[:1], [])


def test_a_lots_history_shows_its_outline(bench, pads):
    pads[0].outline = [[1, 2], [30, 2], [30, 40]]
    pads[0].save()
    assert "[30, 40]" in signed_in(bench.supervisor).get("/history/lot/").text


def test_a_lot_brings_its_area_and_no_other_will_do(bench, pads):
    assert bench.shot(PASS, lot=pads[0], station="").subject == "Pads, Lot 1"
    with pytest.raises(Invalid):
        bench.shot(PASS, lot=pads[0], area=bench.project.areas.create(name="Trench"))


def test_a_lot_is_complete_only_once_its_tests_are_approved(bench, pads):
    bench.shot(PASS, lot=pads[0], lift=1)
    assert standing(bench)["Lot 1"].reasons == ["Lift 1 has 1 of 2 tests."]
    second = bench.shot(PASS, State.SUBMITTED, lot=pads[0], lift=1)
    assert (state(bench), standing(bench)["Lot 1"].lifts[0].state) == ("pending", "pending")
    bench.approve(second)
    assert (state(bench), state(bench, "Lot 2")) == ("complete", "short")
    bench.shot("", State.DRAFT, lot=pads[0])
    assert standing(bench)["Lot 1"].reasons == ["1 test is not yet approved."]


def test_a_test_under_review_or_being_revised_keeps_its_lot_waiting(bench, pads):
    first, _ = (bench.shot(PASS, lot=pads[0], lift=1) for _ in range(2))
    draft = bench.move("revise", first, "A slip.")
    assert state(bench) == "pending"
    bench.move("discard", draft, "It was right.")
    assert state(bench) == "complete"
    bench.correct(bench.curve, 1, "A slip.", {"peak_max_dry_density": "1690"})
    assert standing(bench)["Lot 1"].reasons == ["2 tests are under review."]


def test_a_failure_holds_its_lot_until_its_retest_is_approved_and_then_counts_once(bench, pads):
    bench.shot(PASS, lot=pads[0], lift=1)
    failed = bench.shot(FAIL, State.SUBMITTED, lot=pads[0], lift=1)
    assert (state(bench), state(bench, shows_unapproved=False)) == ("failed", "short")
    retest = bench.shot(PASS, State.SUBMITTED, asked={"retest": bench.approve(failed).uid})
    assert (retest.lot, state(bench)) == (pads[0], "failed")
    bench.approve(retest)
    assert (state(bench), standing(bench)["Lot 1"].approved.counted) == ("complete", 2)
    bench.move("void", retest, "It was of another job.")
    assert state(bench) == "failed"
    failures.accept(bench.supervisor, failed, failed.specific().version, "It is close enough.")
    assert state(bench) == "complete"


def test_a_retest_in_another_lot_warns_and_counts_where_its_failure_was(bench, pads):
    failed = bench.shot(FAIL, lot=pads[0], lift=1)
    retest = bench.shot(PASS, asked={"retest": failed.uid}, lot=pads[1])
    assert "are in different lots: “Lot 1”, then “Lot 2”" in str(retest.outcome["findings"])
    assert [lot.approved.counted for lot in standing(bench).values()] == [1, 0]


@pytest.mark.parametrize("names_its_area", [True, False])
def test_a_failure_in_no_lot_holds_every_lot(bench, pads, names_its_area):
    for _ in range(2):
        bench.shot(PASS, lot=pads[0], lift=1)
    stray = bench.shot(FAIL, **{"area": pads[0].area} if names_its_area else {})
    assert standing(bench)["Lot 1"].reasons == ["Test 3 is an open failure that may lie here."]
    assert ("no-lot" in codes(stray), listed(bench, "lot=none")) == (names_its_area, [3])
    bench.shot(PASS, asked={"retest": stray.uid})
    assert state(bench) == "complete"


def test_a_test_above_the_last_lift_or_with_no_result_completes_nothing(bench, pads):
    for lift in (1, 1, 2):
        bench.shot(PASS, lot=pads[0], lift=lift)
    assert (state(bench), standing(bench)["Lot 1"].reasons[0][:22]) == ("unknown", "Test 3 is on lift 2, b")
    bench.shot(PASS, lot=pads[1], lift=1, specification="")
    bench.shot(PASS, lot=pads[1], lift="Final")
    assert standing(bench)["Lot 2"].reasons == ["Lift 1 has 0 of 2 tests."]


def test_a_lot_with_stations_takes_its_tests_by_station_even_those_from_before_it(bench):
    road = bench.project.areas.create(name="Road", longest_gap=60)
    for station in (40, 100, 200, 201):
        bench.shot(PASS, area=road, station=station, lift=1)
    first, second = (
        Lot.objects.create(area=road, name=n, start_station=s, end_station=s + 100, lift_count=1)
        for n, s in (("1", 0), ("2", 100))
    )
    assert (listed(bench, f"lot={first.pk}"), listed(bench, f"lot={second.pk}&lift=1")) == ([1], [3, 2])
    assert [lot.reasons for lot in standing(bench).values()] == [[], ["Lift 1 has no test from 0+100 to 0+200."]]
    page = signed_in(bench.supervisor).get(bench.project.get_absolute_url())
    assert ('class="strip"' in page.text, "1 test in this area is in no lot" in words_on(page)) == (True, True)
    assert "outside-lot" in codes(bench.shot(PASS, State.DRAFT, lot=first, station=150))
    Lot.objects.create(area=road, name="Left lane", start_station=0, end_station=100)
    assert listed(bench, f"lot={first.pk}&state=approved") == []


def test_a_mean_takes_whole_percents_where_they_are_what_prints(bench):
    whole = specify(bench, bench.project, "Whole", 95, 2, 2, whole_percent=True)
    area = bench.project.areas.create(name="Base", lift_count=1, least_mean_pct=Decimal(98))
    # 1957 / 1.194 / 1679 is 97.6 %, which prints as 98.
    bench.shot(1957, area=area, lift=1, specification=whole)
    assert (state(bench, "Base"), standing(bench)["Base"].lifts[0].mean_pct) == ("complete", "98.0")


def test_the_overview_leads_with_the_grid_and_each_cell_opens_its_tests(bench, pads):
    bench.shot(PASS, lot=pads[1], lift=1)
    bench.shot(FAIL, State.SUBMITTED, lot=pads[0], lift=1)
    page = signed_in(bench.supervisor).get(bench.project.get_absolute_url())
    assert f'?lot={pads[1].pk}&amp;lift=1" title="Lot 2, lift 1: short. Lift 1 has 1 of 2 tests."' in page.text
    assert "Pads: 0 of 2 lots complete On each lift, one test for every 250 m²." in words_on(page)
    assert "Test 2 is an open failure" in words_on(page)
    assert "Test 2" not in signed_in(bench.contractor).get(bench.project.get_absolute_url()).text


def test_a_project_with_no_lots_and_no_rules_shows_none_of_it(bench):
    bench.shot(PASS, area=bench.project.areas.create(name="Pad"))
    pages = [
        signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/{path}") for path in ("", "tests/", "reports/")
    ]
    assert [page for page in pages if " lot" in words_on(page).lower()] == []


def test_a_projects_longest_stretch_becomes_a_rule_of_the_areas_along_stations(bench):
    pad, trench = (bench.project.areas.create(name=name) for name in ("Pad", "Road"))
    for entry in ({"area": pad, "station": "", "location": "Bay 1"}, {"area": trench}, {"lift": 1}):
        bench.shot(PASS, **entry)
    bench.project.test_spacing = 150
    bench.project.save()
    for _ in range(2):
        carry_over_spacing()
    assert dict(bench.project.areas.values_list("name", "longest_gap")) == {"Pad": None, "Road": 150, "Road 2": 150}
    assert [test.number for test in standing(bench)["Road 2"].tests] == [3]
    assert (FieldTest(project=bench.project).offered("area"), all_faults()) == ([pad, trench], [])
