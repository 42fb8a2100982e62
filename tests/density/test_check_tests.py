"""Pairing a direct test with the gauge test that it checks."""

import pytest

from density.checks import pairing
from density.checks.pairs import Pair, wet_density_kg_m3
from density.coverage.counting import ProjectCoverage
from density.models import Failure, FieldTest
from labsite.backups.verifying import all_faults
from labsite.records.facts.outcome import Figures
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import Doubt, State
from labsite.records.working.registry import KINDS
from tests.bench import codes, signed_in, words_on
from tests.pairs import checked, cylinder


def page(user, record):
    return words_on(signed_in(user).get(record.get_absolute_url()))


def post_pairing(bench, user, test, gauge_test=None, **more):
    typed = {"test": test.uid, "version": test.specific().version, "pairing": "pair" if gauge_test else "unpair"}
    typed |= {"gauge_test": gauge_test.uid} if gauge_test else {}
    return signed_in(user).post(f"/projects/{bench.project.pk}/tests/checks/", typed | more)


def test_a_check_takes_its_gauge_tests_place_and_does_not_count_again(bench):
    lot = bench.project.areas.create(name="Pads", least_per_lift=2).lots.create(name="7", lift_count=1)
    gauge_test, check = checked(bench, area=lot.area, lot=lot, lift=1, offset="2 m Rt")
    assert (check.place, check.curve_id, check.specification) == (gauge_test.place, bench.curve.pk, bench.specification)
    assert (check.check_of_id, check.retest_of_id, check.warnings) == (gauge_test.uid, None, 0)
    (coverage,) = ProjectCoverage(bench.project).lots
    assert (coverage.approved.counted, coverage.state) == (1, "short")


def test_both_pages_show_the_pair_and_its_differences(bench):
    gauge_test, check = checked(bench)
    # By gauge: 2005 / 1.194 = 1679, which is 100.0 %.
    figures = (
        "Gauge Drive Difference Wet density, kg/m³ 2005 2020 +15 Dry density, kg/m³ 1679 1683 +4 "
        "Moisture, % 19.4 20.0 +0.6 Compaction, % 100.0 100.2 +0.2 All check tests"
    )
    for user in (bench.technician, bench.contractor):
        assert (figures in page(user, gauge_test), figures in page(user, check)) == (True, True)
    assert "Check Test 2 Pass" in page(bench.contractor, gauge_test)
    assert "Gauge test Test 1 Pass" in page(bench.contractor, check)


def test_an_oven_moisture_is_compared_with_the_gauges_own_after_its_offset(bench):
    # k = 10 makes 19.4 % into 19.4 + 10 × 119.4 / 1000 = 20.6 %.
    test = bench.shot(2005, moisture_offset_k=10, offsets_are="to-apply", oven_moisture_pct="18.9")
    assert "Gauge Oven Difference Moisture, % 20.6 18.9 −1.7" in page(bench.contractor, test)
    assert list(Pair(test, cylinder(bench, of=test)).comparisons) == ["wet", "dry", "compaction"]


def test_a_balloon_that_takes_its_rock_out_says_so(bench):
    gauge_test = bench.shot(2005, station="10+816")
    check = bench.balloon(asked={"check": gauge_test.uid})
    # ATT-8 Figure 3: 26.0 g of rock in 2429.3 g.
    assert Pair(gauge_test, check).remark == "The densities of Test 2 leave out its 1.1 % of rock."


def test_a_sand_cone_that_prints_no_wet_density_has_one_from_its_hole():
    figures = Figures({"recorded_wet_soil_lb": ["6.25", "lb"], "hole_volume_ft3": ["0.0500", "ft3"]})
    # 125.0 pcf × 16.01846
    assert wet_density_kg_m3(figures).text(0) == "2002"


def test_a_contractor_sees_nothing_of_an_unapproved_check_and_no_way_to_pair(bench):
    gauge_test = bench.shot(2005)
    cylinder(bench, until=State.SUBMITTED, of=gauge_test)
    assert ("Test 2" in page(bench.technician, gauge_test), "Add a check" in page(bench.technician, gauge_test)) == (
        True,
        True,
    )
    assert not any(words in page(bench.contractor, gauge_test) for words in ("Test 2", "2020", "check"))


def test_a_passing_check_leaves_the_failure_open_and_a_failing_check_is_a_failure_of_its_own(bench):
    failed, _ = checked(bench, gauge_wet=1806)
    _, failing_check = checked(bench, direct_wet=1800, station="2000")
    assert dict(Failure.objects.values_list("test", "is_open")) == {failed.pk: True, failing_check.pk: True}
    assert "A check does not close a failure" in page(bench.technician, failed)
    cylinder(bench, asked={"retest": failing_check.uid})
    assert dict(Failure.objects.values_list("test", "is_open")) == {failed.pk: True, failing_check.pk: False}


def test_only_a_direct_test_that_is_no_retest_can_check_a_live_gauge_test_of_its_project(bench):
    failed, direct, void = bench.shot(1806), cylinder(bench), bench.shot(2005)
    bench.move("void", void, "Wrong project.")
    elsewhere = bench.shot(2005, State.DRAFT, project=bench.open_project(number="P-2", name="Other"))
    for kind, asked, words in (
        ("D2937", {"check": failed.uid, "retest": failed.uid}, "both a retest and a check"),
        ("nuclear", {"check": failed.uid}, "A gauge test cannot be one"),
        ("D2937", {"check": direct.uid}, "a gauge test of its own project"),
        ("D2937", {"check": elsewhere.uid}, "a gauge test of its own project"),
        ("D2937", {"check": "x"}, "a gauge test of its own project"),
        ("D2937", {"check": void.uid}, "Test 3 is void"),
    ):
        response = signed_in(bench.technician).get(f"/records/new/{kind}/", {"project": bench.project.pk} | asked)
        assert (response.status_code, words in response.text) == (400, True)
    retest = cylinder(bench, until=State.DRAFT, asked={"retest": failed.uid})
    assert "both a retest and a check" in post_pairing(bench, bench.technician, retest, failed).text


def test_a_check_that_an_import_also_makes_a_retest_cannot_be_submitted(bench):
    failed = bench.shot(1806)
    check = cylinder(bench, until=State.DRAFT, of=failed)
    FieldTest.objects.filter(pk=check.pk).update(retest_of=failed.lineage)
    with pytest.raises(Refused, match="both a retest and a check"):
        bench.move("submit", check)


@pytest.mark.parametrize(
    ("changes", "warns"),
    [({"station": "1015"}, False), ({"station": "1016"}, True), ({"lift": 2}, True), ({"days_ago": 1}, True)],
)
def test_a_check_at_another_place_or_on_another_day_warns(bench, changes, warns):
    _, check = checked(bench, lift=1, check=changes)
    assert ("check-differs" in codes(check)) == warns


def test_whichever_test_is_approved_last_carries_the_warning(bench):
    gauge_test, _ = checked(bench)
    assert "check-differs" in codes(bench.correct(gauge_test, 0, "Misread.", {"station": "1500"}))
    assert not Doubt.objects.exists()
    waiting = bench.shot(2005, State.SUBMITTED, station="3000")
    cylinder(bench, of=waiting, station="3500")
    assert waiting.specific().warnings == 1


def test_a_waiting_check_warns_once_its_gauge_test_is_void(bench):
    gauge_test = bench.shot(2005)
    check = cylinder(bench, until=State.SUBMITTED, of=gauge_test)
    bench.move("void", gauge_test, "The gauge was not seated.")
    assert "Test 1, which this test checks, has been withdrawn." in check.specific().outcome["findings"][0]["message"]


@pytest.mark.parametrize(("state", "raised_by"), [(State.DRAFT, 0), (State.SUBMITTED, 1)])
def test_an_unapproved_test_is_paired_and_unpaired_on_its_page_with_history(bench, state, raised_by):
    gauge_test, test = bench.shot(2005, lift=3), cylinder(bench, until=state, lift=3)
    assert "Gauge test that it checks Not selected Test 1 · 1+000, lift 3 ·" in page(bench.technician, test)
    assert post_pairing(bench, bench.technician, test, gauge_test).status_code == 302
    paired = test.specific()
    assert (paired.check_of_id, paired.state, paired.version) == (gauge_test.uid, state, test.version + raised_by)
    assert post_pairing(bench, bench.technician, test).status_code == 302
    history = test.events.filter(action="changed").order_by("pk").values_list("user_name", "changes")
    assert list(history) == [("Technician", [["Check of", "", "Test 1"]]), ("Technician", [["Check of", "Test 1", ""]])]
    assert (test.specific().check_of_id, codes(test.specific()), all_faults()) == (None, set(), [])


def test_an_approved_test_is_paired_by_a_revision(bench):
    gauge_test, test = bench.shot(2005), cylinder(bench)
    refused = post_pairing(bench, bench.technician, test, gauge_test)
    assert (refused.status_code, "Revise it first." in refused.text) == (409, True)
    revision = bench.move("revise", test, "It is a check.")
    post_pairing(bench, bench.technician, revision, gauge_test)
    assert "Difference" not in page(bench.technician, gauge_test)
    bench.approve(bench.move("submit", revision))
    assert "Test 2 rev. 1" in page(bench.contractor, gauge_test)


def test_pairing_is_refused_to_others_and_when_stale_or_blank(bench):
    gauge_test, test = bench.shot(2005), cylinder(bench, until=State.SUBMITTED)
    answers = [post_pairing(bench, user, test, gauge_test) for user in (bench.outsider, bench.contractor)]
    answers += [post_pairing(bench, bench.technician, test, gauge_test, version=0)]
    answers += [post_pairing(bench, bench.technician, test, pairing="pair")]
    assert [each.status_code for each in answers] == [404, 403, 409, 409]
    with pytest.raises(Forbidden):
        pairing.pair(bench.outsider, test, test.version, str(gauge_test.uid))
    assert test.specific().check_of_id is None


def test_the_queue_names_what_a_test_checks(bench):
    cylinder(bench, until=State.SUBMITTED, of=bench.shot(2005))
    assert "Check of Test 1." in words_on(signed_in(bench.supervisor).get("/review/"))


def test_the_next_test_does_not_go_back_to_the_lift_of_a_check(bench):
    first = bench.shot(2005, lift=1)
    bench.shot(2005, lift=2)
    cylinder(bench, of=first)
    carry_over(sheet := new_record(bench.technician, KINDS["nuclear"], bench.project))
    assert sheet.lift == 2
