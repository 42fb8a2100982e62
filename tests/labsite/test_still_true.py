"""An approved record is in doubt exactly when a new sheet of its readings and date would come out differently."""

from decimal import Decimal

import pytest
from django.test import Client

from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.failures import unapproved_failures
from density.models import NuclearTest
from equipment.models import Certification, Incident, Item, Setting, Tare
from labsite.api.models import Token
from labsite.records.life import affected, moves, reworking
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import Action, Family, Rework, State
from labsite.reports.standing import standing_of
from labsite.status.comparing import compare_open_projects
from tests.bench import codes, signed_in
from tests.proctor.test_samples import ROCK, limits, proctor, sieve


def in_doubt():
    return sorted(doubt.record.label for doubt in affected.open_doubts())


def now(record):
    effect = affected.effect_on(record)
    return effect.headline_now, effect.verdict_now


def correlate(bench, days_ago, until=State.APPROVED):
    """The gauge reads 40 kg/m³ high, and its moisture is right."""
    pair = {"gauge_wet_density": 2040, "true_wet_density": 2000, "quick_moisture_pct": 19, "oven_moisture_pct": 19}
    entry = {f"pairs-{number}-{name}": value for number in range(1, 11) for name, value in pair.items()}
    return bench.enter(
        "gauge-correlation", None, days_ago, entry | {"soil": bench.curve}, until, item=bench.nuclear_gauge.pk
    )


def respecify(bench, **changes):
    """Through its page, as that page fills itself in."""
    client, latest = signed_in(bench.supervisor), bench.project.specifications.get(latest=True)
    url = f"/projects/{bench.project.pk}/specifications/{latest.pk}/"
    shown = {field.name: field.value() for field in client.get(url).context["form"]}
    typed = {name: value for name, value in shown.items() if value not in (None, False)}
    return client.post(url, typed | {"effort": "standard"} | changes)


@pytest.fixture
def sample(bench):
    return bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Brown till"})


def test_a_sieve_that_came_after_its_curve_and_is_then_corrected_reaches_curve_tests_and_report(bench, sample):
    curve = proctor(bench, sample, **ROCK | {"oversize_pct": "0"})
    grading = sieve(bench, sample, gravel=18)
    old, report = bench.shot("1981", curve=curve, gauge_moisture_pct="15"), bench.issue()
    assert (old.headline, in_doubt(), standing_of(report).word) == ("96.5 %", [], "stands")  # 1723 / 1785
    rows = {"19": 0, "4.75": 220, "0.075": 180}.items()
    typed = {
        f"sieves-{n}-{name}": str(it)
        for n, row in enumerate(rows, 1)
        for name, it in zip(("size_mm", "retained_g"), row, strict=True)
    }
    bench.correct(grading, 0, "A digit was dropped.", typed)
    assert (in_doubt(), standing_of(report).word) == (["Curve 1", "Test 1"], "in-doubt")
    assert [each.label for each in affected.undecided(bench.supervisor)] == ["Curve 1"]
    new = bench.shot("1981", State.SUBMITTED, curve=curve, gauge_moisture_pct="15")
    assert "basis-in-doubt" in codes(new)
    with pytest.raises(Refused, match="Curve 1, which is under review"):
        bench.approve(new)
    bench.correct(curve, 0, "Its rock.", {"oversize_pct": ""})
    # 100 / (78 / 1785 + 22 / 2500) = 1905, and 1723 / 1905 = 90.4 %.
    assert (now(old), new.specific().headline, codes(new.specific())) == (("90.4 %", "fail"), "90.4 %", set())


def test_a_share_of_rock_that_changes_no_calculated_line_is_news(bench, sample):
    proctor(bench, sample)
    sieve(bench, sample, gravel=22)
    assert in_doubt() == []


def test_limits_that_change_only_a_curves_assumed_gravity_do_not_hold_up_its_tests(bench, sample):
    curve = proctor(bench, sample)
    sieve(bench, sample, gravel=0), limits(bench, sample)
    assert bench.shot("2040", curve=curve, gauge_moisture_pct="15").state == State.APPROVED
    assert in_doubt() == ["Curve 1"]


def test_a_soils_first_correlation_that_is_entered_late_reaches_the_tests_since_its_date(bench):
    test, report = bench.shot("1920", offsets_are=""), bench.issue()  # 1608 / 1679 = 95.8 %
    late = correlate(bench, 5, State.SUBMITTED)
    assert (in_doubt(), standing_of(report).word) == (["Test 1"], "in-doubt")
    assert affected.open_doubts().get().difference["compaction_pct"] == ["95.8", "93.8"]  # 1880 / 1.194 = 1575
    bench.move("send_back", late, "This is another gauge's.")
    assert (in_doubt(), standing_of(report).word) == ([], "stands")
    assert list(test.events.order_by("pk").values_list("action", flat=True))[-2:] == [Action.DOUBTED, Action.CLEARED]


def test_a_specification_is_renamed_with_no_reason_and_its_correction_reaches_back_through_that(bench):
    before = bench.shot("1940")  # 96.8 %
    assert respecify(bench, name="Fill").status_code == 302
    after = bench.shot("1940", specification=bench.project.specifications.get(latest=True))
    assert in_doubt() == []
    assert "say why its limits change" in respecify(bench, least_pct="100").text
    respecify(bench, least_pct="100", corrects="yes")
    assert (in_doubt(), now(before), now(after)) == (["Test 1", "Test 2"], ("96.8 %", "fail"), ("96.8 %", "fail"))


def test_a_correction_stops_at_a_change_of_contract_on_either_side(bench):
    test = bench.shot("1940")
    respecify(bench, least_pct="96", corrects="yes")
    respecify(bench, least_pct="99", corrects="no")
    respecify(bench, least_pct="100", corrects="yes")
    revised = bench.correct(test, 0, "Its limits.", {})
    assert (revised.specification.least_pct, revised.verdict, in_doubt()) == (96, "pass", [])


def test_a_revision_that_changes_only_a_name_raises_no_doubt(bench):
    bench.shot("2005")
    bench.correct(bench.curve, 0, "The wrong pit.", {"source": "Pit 6"})
    assert in_doubt() == []


def test_a_new_rule_or_limit_raises_no_doubt(bench):
    """The first is 97.65 %, which rounds both ways. The second is 100.8 %."""
    curve = bench.supplied(peak_max_dry_density="2000", peak_optimum_moisture_pct="10")
    bench.shot("2148.3", curve=curve, gauge_moisture_pct="10", specification=""), bench.balloon(pan_number="7")
    vars(bench.project).update(rounding="half-up", most_plausible_pct=Decimal(97))
    bench.project.save()
    bench.lab.warns_of_certification = True
    bench.lab.save()
    Tare.objects.create(number="7", weight=200, weighed_on=bench.day(0))
    Setting.objects.create(name="large_mold_volume_cm3", value=2300)
    compare_open_projects()
    assert in_doubt() == []


def test_a_corrected_certification_reaches_the_tests_that_it_no_longer_covers(bench):
    bench.lab.warns_of_certification = True
    bench.lab.save()
    held = Certification.objects.create(
        person=bench.technician, name="A", methods=["nuclear"], since=bench.day(9), until=bench.day(0)
    )
    assert bench.shot("2005").warnings == 0
    held.until = bench.day(3)
    held.save()
    bench.finish_jobs()
    assert in_doubt() == ["Test 1"]


@pytest.mark.parametrize("late", ["damaged", "voided"])
def test_a_warning_that_was_accepted_does_not_hide_a_later_fault_of_the_same_calibration(bench, late):
    oven = Item.objects.create(type="oven", code="O")
    check = bench.calibrate("oven-check", oven, 40, due_on=bench.day(10), **{"positions-1-temperature_c": 110})
    bench.approve(bench.balloon(State.SUBMITTED, oven=oven), "It is only a week overdue.")
    if late == "voided":
        bench.move("void", check, "Another oven's.")
    else:
        Incident.objects.create(item=oven, what=late, happened_on=bench.day(5), logged_by=bench.technician)
    bench.finish_jobs()
    assert in_doubt() == ["Test 1"]


def test_a_decision_to_keep_holds_through_other_changes_until_the_difference_itself_changes(bench):
    test = bench.shot("2005")
    curve = bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1680"})
    bench.move("keep", test, "One kilogram.")
    curve = bench.correct(curve, 0, "The wrong pit.", {"source": "Pit 6"})
    compare_open_projects()
    assert in_doubt() == []
    bench.correct(curve, 0, "Misread again.", {"peak_max_dry_density": "1681"})
    assert in_doubt() == ["Test 1"]


def test_keeping_a_test_does_not_settle_the_curve_that_it_rests_on(bench):
    test = bench.balloon(curve=bench.proctor())
    bench.move("void", bench.mold_calibration, "The balance was off.")
    bench.move("keep", test, "It looks right.")
    assert in_doubt() == ["Curve 1", "Test 1"]
    bench.move("keep", test.curve, "Measured again: the same volume.")
    assert in_doubt() == []


def test_a_contractor_sees_that_a_test_is_under_review_and_not_why(bench):
    test, client = bench.shot("2005"), signed_in(bench.contractor)
    headers = {"Authorization": f"Bearer {Token.issue(bench.contractor, 'test')}"}

    def seen():
        pages = [client.get(url).text for url in (test.get_absolute_url(), f"/projects/{bench.project.pk}/tests/")]
        (listed,) = Client().get("/api/v1/tests", headers=headers).json()["items"]
        assert not any("Calibration 2 was voided" in page for page in pages)
        return {listed["in_doubt"], *("Under review" in page for page in pages)}

    assert seen() == {False}
    bench.move("void", bench.count, "Wrong block.")
    assert seen() == {True}


def test_what_a_move_leaves_to_the_worker_is_compared_before_anything_vouches_for_it(bench, monkeypatch):
    curve = bench.proctor()
    waiting = bench.balloon(State.SUBMITTED, curve=curve)
    bench.balloon(curve=curve)
    report = bench.issue()
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    bench.move("void", bench.mold_calibration, "The balance was off.")
    assert in_doubt() == []
    assert "Being checked" in signed_in(bench.contractor).get(f"/projects/{bench.project.pk}/reports/").text
    with monkeypatch.context() as too_much:
        too_much.setattr(reworking, "_take_some", lambda among: 1000)
        assert "This report is being checked." in Client().get(report.proof_path).text
        with pytest.raises(Refused, match="still being checked"):
            bench.approve(waiting)
        with pytest.raises(Refused, match="still being checked"):
            bench.issue(kind="book")
    assert "This report is under review." in Client().get(report.proof_path).text


def test_a_record_that_is_marked_again_while_the_worker_compares_it_stays_marked(bench, monkeypatch):
    test, screen = bench.shot("2005"), reworking._behind
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    bench.correct(bench.curve, 0, "The wrong pit.", {"source": "Pit 6"})

    def overtaken(keys):
        found = screen(keys)
        bench.move("void", bench.count, "Wrong block.")
        return found

    with monkeypatch.context() as once:
        once.setattr(reworking, "_behind", overtaken)
        reworking.rework_next()
    assert Rework.objects.filter(pk=test.pk).exists()
    bench.finish_jobs()
    assert in_doubt() == ["Test 1"]


def test_the_nightly_comparison_finds_a_change_that_marked_nothing(bench):
    bench.shot("2005")
    report = bench.issue()
    Item.objects.filter(type="gauge").update(retired_on=bench.day(5))
    bench.finish_jobs()
    assert in_doubt() == []
    compare_open_projects()
    assert (in_doubt(), standing_of(report).word) == (["Test 1"], "in-doubt")


def test_a_record_that_cannot_be_calculated_again_is_in_doubt_and_stops_nothing(bench, monkeypatch):
    bench.shot("2005")
    monkeypatch.setattr(NuclearTest, "gather", lambda test: {}["fault"])
    compare_open_projects()
    assert "could not be calculated" in affected.open_doubts().get().words


@pytest.mark.parametrize("arrives", ["by its sample", "by hand"])
def test_a_waiting_test_that_fails_when_its_curve_arrives_is_an_unapproved_failure(bench, sample, arrives):
    named = {"logged_sample": sample} if arrives == "by its sample" else {}
    test = bench.shot("1850", State.DRAFT, curve="", gauge_moisture_pct="15", **named)
    curve = proctor(bench, sample)
    if not named:
        moves.save(bench.technician, test, {"curve": str(curve.pk)}, test.version)
    assert [(each.pk, each.headline) for each in unapproved_failures(bench.supervisor)] == [(test.pk, "90.1 %")]
    pages = [signed_in(user).get(test.get_absolute_url()).text for user in (bench.technician, bench.supervisor)]
    assert ["Discard this draft" in page for page in pages] == [False, True]
    with pytest.raises(Forbidden, match="has failed"):
        bench.move("discard", test, "It failed.", by=bench.technician)
    with pytest.raises(Refused, match="Say why"):
        bench.move("discard", test)
    retyped = moves.save(bench.technician, test, {"wet_density": "2050"}, test.specific().version)
    assert "changed-after-fail" in codes(retyped)


def test_an_export_says_which_records_are_under_review(bench):
    def exported():
        records = bench.project.records.filter(state=State.APPROVED)
        rows = [
            line for line in project_file(bench.project, records, "ags").decode().splitlines() if "Test Lab" in line
        ]
        said = [word for row in rows for word in ("Final", "Draft", "approved", "under review") if f'"{word}"' in row]
        return said, "Under review" in str(list(tables.table(records, Family.FIELD_TEST)))

    bench.shot("2005")
    assert exported() == (["Final", "approved"], False)
    bench.move("void", bench.count, "Wrong block.")
    assert exported() == (["Draft", "under review"], True)
