import re
from decimal import Decimal

import pytest

from density import failures, pictures
from density.demo.reporting import specify
from density.methods.place import depth_of
from density.methods.verdict import Limits, judge
from density.models import Failure
from density.specifications import SpecificationForm, save_specification
from equipment.models import Tare
from labsite.records.life import moves
from labsite.records.life.refusals import Forbidden, Invalid, Refused
from labsite.records.models import Record, State
from labsite.worksheet.exact import Exact
from tests.bench import codes, signed_in

WINDOW = Limits(Exact(95), Exact(102), Exact(2), Exact(1))


def verdict(limits, compaction, moisture="15.0"):
    found = judge(limits, Exact(compaction), Exact(moisture), Exact(15))
    return found.word, found.why


@pytest.mark.parametrize(
    ("compaction", "moisture", "why"),
    [
        ("95.0", "13.0", None),
        ("102.0", "16.0", None),
        ("94.9", "15.0", "0.1 % under the 95.0 % minimum"),
        ("102.1", "15.0", "0.1 % over the 102.0 % maximum"),
        ("97.0", "12.9", "0.1 % too dry"),
        ("97.0", "18.1", "2.1 % too wet"),
        ("90.0", "16.1", "5.0 % under the 95.0 % minimum, 0.1 % too wet"),
    ],
)
def test_a_verdict_says_why(compaction, moisture, why):
    assert verdict(WINDOW, compaction, moisture) == (("fail", why) if why else ("pass", "Within the specification"))


@pytest.mark.parametrize(("compaction", "word"), [("94.51", "pass"), ("94.5", "fail"), ("94.48", "fail")])
def test_a_whole_percent_is_rounded_once(compaction, word):
    assert verdict(Limits(Exact(95), whole_percent=True), compaction)[0] == word


def test_a_window_may_be_one_sided():
    limits = Limits(Exact(95), most_dry_pct=Exact(0))
    assert [verdict(limits, "96", moisture)[0] for moisture in ("14.9", "15.0", "40.0")] == ["fail", "pass", "pass"]


@pytest.mark.parametrize(
    "typed",
    [{"least_pct": "0.95"}, {"least_pct": "95.25"}, {"most_pct": "94"}, {"most_dry_pct": "-3", "most_wet_pct": "2"}],
)
def test_limits_that_nothing_could_meet_are_refused(db, typed):
    assert not SpecificationForm({"name": "Base", "least_pct": "95"} | typed).is_valid()


def test_a_window_may_lie_wholly_wet_of_optimum(db):
    assert SpecificationForm({"name": "Liner", "least_pct": "95", "most_dry_pct": "-1", "most_wet_pct": "3"}).is_valid()


def test_a_warning_changes_no_verdict_and_an_error_withholds_it(bench):
    assert bench.passing(State.DRAFT, wet_soil_pan_g="327.1", dry_soil_pan_g="294.0").verdict == "pass"
    assert bench.passing(State.DRAFT, rocks_g="400").verdict == ""


def test_a_changed_specification_reaches_only_unapproved_tests(bench):
    approved, waiting = bench.passing(), bench.passing(State.SUBMITTED)
    save_specification(bench.supervisor, bench.project, {"name": "E", "least_pct": Decimal(101)}, bench.specification)
    assert (approved.specific().verdict, waiting.specific().verdict) == ("pass", "fail")


def test_a_forgotten_specification_is_warned_of(bench):
    assert bench.specification
    assert "no-specification" in codes(bench.balloon(State.DRAFT))


def test_a_specification_is_copied_to_another_project_once(bench):
    other = bench.open_project(number="P-2", name="Other")
    for _ in range(2):
        signed_in(bench.supervisor).post(
            f"/projects/{other.pk}/specifications/copy/", {"source": bench.specification.pk}
        )
    assert other.specifications.get().limits.requirement == "At least 95.0 %; moisture from optimum −2.0 to +2.0"


def still_open(bench):
    return [failure.test.number for failure in failures.open_failures(bench.contractor)]


def test_a_failure_stays_open_until_a_retest_passes_and_is_approved(bench):
    first = bench.failing()
    second = bench.failing(asked={"retest": first.uid})
    third = bench.passing(State.SUBMITTED, asked={"retest": second.uid})
    assert still_open(bench) == [2]
    third = bench.approve(third)
    assert (still_open(bench), Failure.objects.get(test=first).standing) == ([], "Passed on retest: Test 3.")
    bench.move("void", third, "Wrong place.")
    assert still_open(bench) == [2]


def test_a_supervisor_accepts_a_failure_with_a_reason(bench):
    test = bench.failing()
    with pytest.raises(Forbidden):
        failures.accept(bench.technician, test, test.version, "Fine.")
    with pytest.raises(Refused, match="Say why"):
        failures.accept(bench.supervisor, test, test.version, "")
    failures.accept(bench.supervisor, test, test.version, "Outside the pavement.")
    assert (still_open(bench), test.specific().verdict) == ([], "fail")


def test_a_revision_can_open_or_close_a_failure(bench):
    test = bench.correct(bench.passing(), 1, "Misread.", {"soil_rocks_container_g": "2467.6"})
    assert still_open(bench) == [1]
    bench.correct(test, 1, "Right after all.", {"soil_rocks_container_g": "2716.1"})
    assert not Failure.objects.exists()


def test_one_tap_starts_a_retest_at_the_same_place(bench):
    failed = bench.failing(lift="2", depth="0.6 m")
    bench.passing(lift="5", station="1+000")
    page = signed_in(bench.technician).get(f"/records/new/ATT-8/?project={bench.project.pk}&retest={failed.uid}")
    retest = page.context["record"]
    assert (retest.station, retest.offset, retest.lift, retest.depth) == (10816, "1.5m Rt.cl", 2, "0.6 m")


def test_a_retest_is_never_dated_before_its_test(bench):
    failed = bench.failing(State.DRAFT, days_ago=3)
    with pytest.raises(Invalid):
        bench.passing(days_ago=4, asked={"retest": failed.uid})
    bench.passing(days_ago=3, asked={"retest": failed.uid})
    with pytest.raises(Invalid):
        moves.save(bench.technician, failed, {"tested_on": str(bench.day(1))}, failed.version)


def test_bulk_approval_keeps_every_rule(bench):
    clean, stale = bench.passing(State.SUBMITTED), bench.passing(State.SUBMITTED)
    warned = bench.passing(State.SUBMITTED, wet_soil_pan_g="327.1", dry_soil_pan_g="294.0")
    own = bench.passing(State.DRAFT)
    own = bench.move("submit", moves.save(bench.supervisor, own, {"offset": "CL"}, own.version))
    chosen = [f"{test.pk}:{test.version - (test is stale)}" for test in (clean, stale, warned, own)]
    signed_in(bench.supervisor).post("/review/", {"chosen": chosen})
    assert [test.pk for test in Record.objects.filter(family="field-test", state=State.APPROVED)] == [clean.pk]


def test_a_better_curve_is_named_but_never_taken(bench):
    sand = bench.supplied(peak_max_dry_density="1900", peak_optimum_moisture_pct="12")
    assert "other-curve-fits" not in codes(bench.balloon(State.DRAFT))
    test = bench.balloon(State.DRAFT, curve=sand)
    assert (test.curve_id, test.notice) == (sand.pk, "Check the curve")
    assert bench.curve.label in test.outcome["findings"][-1]["message"]


def test_the_list_filters_from_its_url(bench):
    bench.passing(remarks="soft spot"), bench.failing(), bench.failing(State.DRAFT)

    def numbers(query):
        page = signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/tests/?{query}").context["page"]
        return [test.number for test in page]

    assert [numbers(query) for query in ("verdict=fail", "verdict=open", "q=SOFT", "sort=number&page=x")] == [
        [3, 2],
        [2],
        [1],
        [1, 2, 3],
    ]


@pytest.mark.parametrize(
    ("typed", "units", "depth"),
    [("grade", "si", 0), ("0,3 m", "si", 0.3), ("150-300 mm", "si", 0.15), ('18"', "us", 1.5), ("deep", "si", None)],
)
def test_a_depth_is_read_for_the_picture(typed, units, depth):
    assert depth_of(typed, units) == depth


def test_stretches_with_no_test_are_found():
    assert pictures.untested([900, 100, 400], 0, 1300, 300) == [(400, 900), (900, 1300)]


def test_each_picture_shows_passes_failures_and_retests(bench):
    bench.passing(lift="1", asked={"retest": bench.failing(lift="1").uid})
    bench.passing(lift="1", station="12+000")
    client, pictures_url = signed_in(bench.contractor), f"/projects/{bench.project.pk}/pictures"
    on_curve = f"curve.svg?curve={bench.curve.pk}&specification={bench.specification.pk}"
    for name, words in (
        ("time.svg", "95 % minimum"),
        ("lift.svg", "No test in over 300 m"),
        ("depth.svg", "Retest"),
        (on_curve, "Passes: "),
    ):
        svg = client.get(f"{pictures_url}/{name}").text
        assert all(each in svg for each in (words, ">Pass<", ">Fail<"))


@pytest.mark.parametrize(("made", "least", "word"), [("passing", 101, "pass"), ("failing", 90, "fail")])
def test_a_correction_keeps_the_limits_that_judged_the_test_unless_others_are_chosen(bench, made, least, word):
    test = getattr(bench, made)()
    save_specification(bench.supervisor, bench.project, {"name": "E", "least_pct": Decimal(least)}, bench.specification)
    test = bench.correct(test, 1, "The wrong side of the road.", {"offset": "2 m Lt."})
    assert (test.verdict, "earlier-specification" in codes(test)) == (word, True)
    test = bench.correct(
        test, 0, "The limit was mistyped.", {"specification": str(bench.project.specifications.get(latest=True).pk)}
    )
    assert test.verdict != word


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        *(({"station": "10+831"}, False), ({"station": "10+832"}, True), ({"lift": "3"}, True), ({"lift": "2"}, False)),
        *(({"offset": "2 m right"}, False), ({"offset": "2m Lt."}, True)),
        *(({"depth": "150 mm"}, False), ({"depth": "0.16"}, True)),
    ],
)
def test_a_retest_of_another_place_warns(bench, changes, warned):
    retest = bench.passing(State.DRAFT, asked={"retest": bench.failing(lift="2").uid}, **changes)
    assert ("retest-differs" in codes(retest)) == warned


def test_a_retest_to_easier_limits_warns(bench):
    easier = specify(bench, bench.project, "Ditch", 85, 2, 2)
    assert "retest-differs" in codes(
        bench.balloon(State.DRAFT, asked={"retest": bench.failing().uid}, specification=easier)
    )


def test_a_retest_is_not_dated_before_the_first_test_through_a_discarded_one(bench):
    middle = bench.failing(State.DRAFT, asked={"retest": bench.failing(days_ago=3).uid})
    last = bench.passing(State.DRAFT, asked={"retest": middle.uid})
    bench.move("discard", middle)
    with pytest.raises(Invalid):
        moves.save(bench.technician, last, {"tested_on": str(bench.day(4))}, last.version)


def test_a_pass_closes_every_earlier_failure_at_its_place_and_no_later_one(bench):
    first = bench.failing(days_ago=5)
    bench.failing(days_ago=4, asked={"retest": first.uid})
    bench.passing(days_ago=3, asked={"retest": first.uid})
    assert still_open(bench) == []
    bench.failing(days_ago=2, asked={"retest": first.uid})
    assert still_open(bench) == [4]


def test_a_retest_under_way_takes_the_place_of_the_button(bench):
    failed = bench.failing()
    bench.passing(State.SUBMITTED, asked={"retest": failed.uid})
    home = signed_in(bench.supervisor).get("/").text
    assert ("Retest under way: Test 2" in home, f"retest={failed.uid}" in home) == (True, False)
    assert "under way" not in signed_in(bench.contractor).get("/").text


def test_a_balloon_test_against_a_modified_proctor_warns(bench):
    runs = bench.runs(1750, 17, 942, 4164.3, (-4, -2, 0, 2, 4))
    entry = {name.removesuffix("_g"): value for name, value in runs.items()}
    curve = bench.enter("T-180", bench.project, 9, {"mold": bench.mold, "procedure": "A", **entry})
    assert "modified-curve" in codes(bench.balloon(State.DRAFT, curve=curve))


def test_a_picture_says_how_many_tests_it_cannot_place(bench):
    bench.passing(lift="1"), bench.passing(lift="1", station="11000"), bench.passing()
    svg = signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/pictures/lift.svg").text
    assert "1 test with no lift not shown" in svg


@pytest.mark.parametrize("name", ["lift", "time", "curve"])
def test_a_point_on_the_overview_leads_to_its_test(bench, name):
    bench.passing(lift="1", station="11000")
    failed = bench.failing(lift="2")
    svg = signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/pictures/{name}.svg?curve={failed.curve_id}")
    red = re.search(r'<use [^>]* x="([\d.]+)" y="([\d.]+)" style="fill: #b02a37', svg.text)
    link = re.search(rf'href="{failed.get_absolute_url()}".*?Test 2: Fail.*?cx="([\d.]+)" cy="([\d.]+)"', svg.text)
    assert list(map(float, link.groups())) == pytest.approx(list(map(float, red.groups())), abs=0.1)


def test_the_queue_offers_no_tick_for_a_test_whose_curve_is_not_approved(bench):
    held, free = bench.passing(State.SUBMITTED, curve=bench.proctor(State.SUBMITTED)), bench.passing(State.SUBMITTED)
    page = signed_in(bench.supervisor).get("/review/").text
    assert [f'value="{test.pk}:' in page for test in (held, free)] == [False, True]


def test_a_contractors_old_link_leads_to_the_revision_that_stands(bench):
    old = bench.passing()
    new = bench.correct(old, 1, "The wrong side.", {"offset": "2 m Lt."})
    assert signed_in(bench.contractor).get(old.get_absolute_url()).url == new.get_absolute_url()
    bench.project.members.remove(bench.contractor)
    assert signed_in(bench.contractor).get(old.get_absolute_url()).status_code == 404


def test_a_pass_leaves_open_a_retest_that_failed_somewhere_else(bench):
    first = bench.failing(days_ago=5)
    bench.failing(days_ago=4, station="12+000", asked={"retest": first.uid})
    bench.passing(days_ago=3, asked={"retest": first.uid})
    assert still_open(bench) == [2]


def test_moving_a_failure_away_from_its_retest_warns(bench):
    failed = bench.failing()
    bench.passing(asked={"retest": failed.uid})
    assert "retest-differs" in codes(bench.correct(failed, 1, "The wrong station.", {"station": "14+000"}))


def test_an_accepted_failure_that_is_revised_is_reopened_on_record(bench):
    test = bench.failing()
    failures.accept(bench.supervisor, test, test.version, "Outside the pavement.")
    revised = bench.correct(test, 1, "Misread.", {"soil_rocks_container_g": "2400"})
    assert (still_open(bench), revised.events.filter(action="reopened").count()) == ([1], 1)


@pytest.mark.parametrize(("typed", "warned"), [("127.1", False), ("129.6", False), ("129.7", True), ("12.71", True)])
def test_a_tare_that_is_not_the_listed_one_warns(bench, typed, warned):
    Tare.objects.create(number="Z", weight="127.1", weighed_on=bench.day(9))
    assert ("tare-differs" in codes(bench.balloon(State.DRAFT, pan_number="z", pan_g=typed))) == warned
