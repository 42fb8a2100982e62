import json
from uuid import uuid4

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from density import failures
from density.demo.reporting import specify
from density.field.kit import kit
from density.methods import place
from density.models import FieldTest
from labsite.records.life import moves
from labsite.records.models import State
from labsite.records.working.entry import entry_of
from tests.bench import codes, signed_in

FAILS, PASSES = 1806, 1943
"""90.1 and 96.9 %."""


def messages(record, code):
    return " ".join(found["message"] for found in record.specific().outcome["findings"] if found["code"] == code)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        *[
            ("+2 ft", "−2 ft", False),
            ("2 ft above", "2 ft", False),
            ("2", "-2", False),
            ("-2'", "2 ft below grade", True),
        ],
        *[
            ("6”", "6 ft", False),
            ("6”", "0.5", True),
            ("6’’", '6"', True),
            ("1’-6”", "18 in", True),
            ("1½ ft", "1.5", True),
        ],
        *[("El. 903.5", "El. 905", False), ("El. 903.5", "Elev 903.6", True), ("El. 2", "2", False)],
        *[
            ("Lift 2", "Lift 3", False),
            ("Top of pipe", "Springline", False),
            ("grade", "At subgrade", True),
            ("0", "2", False),
        ],
    ],
)
def test_levels(one, other, same):
    assert place.same_level(one, other, "us", 0.1524) == same


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        *[
            ("5 ft Rt", "200 ft Rt", False),
            ("5 ft Rt", "15' R", True),
            ("5 ft Rt", "15.1 Rt", False),
            ("5", "-5", False),
        ],
        *[("Grid D-6", "Grid K-12", False), ("Grid D-6", "Grid D-7", False), ("Grid D-6", "grid d6", True)],
        *[("Storm line E", "Storm line F", False), ("Lot 5 in the corner", "Lot 6 in the corner", False)],
        *[
            ("CL", "2 ft Lt of C/L", True),
            ("CL", "20 ft Lt", False),
            ("2 ft Lt", "2 ft Rt", False),
            ("一号", "二号", False),
        ],
        *[("10 ft N of MH-3", "12 ft north of MH 3", True), ("10 ft N of MH-3", "10 ft N of MH-4", False)],
    ],
)
def test_offsets(one, other, same):
    assert place.same_offset(one, other, "us", 3.048) == same


@given(st.text(max_size=40) | st.text("0123/.,-+ '\"ftinmRL½²", max_size=40))
def test_any_text_is_read_and_is_the_same_place_as_itself(text):
    place.depth_of(text, "si")
    assert place.same_level(text, text, "si", 0.15) and place.same_offset(text, text, "us", 3)


@pytest.mark.parametrize(
    ("line", "then", "now"),
    [
        ("depth", "+0.6 m", "−0.6 m"),
        ("depth", "6”", "6 ft"),
        ("offset", "5 ft Rt", "200 ft Rt"),
        ("offset", "Storm line E", "Storm line F"),
        ("offset", "Storm line E", ""),
        ("latitude", "52.2680", "52.2690"),
    ],
)
def test_a_retest_elsewhere_warns_and_cannot_be_approved_in_bulk(bench, line, then, now):
    failed = bench.shot(FAILS, longitude="-113.8", **{line: then})
    retest = bench.shot(PASSES, State.SUBMITTED, asked={"retest": failed.uid}, longitude="-113.8", **{line: now})
    signed_in(bench.supervisor).post("/review/", {"chosen": f"{retest.pk}:{retest.version}"})
    assert (codes(retest), retest.specific().state) == ({"retest-differs"}, "submitted")


def test_the_same_readings_against_another_curve_warn(bench):
    easier = bench.supplied(peak_max_dry_density="1580")
    retest = bench.shot(FAILS, asked={"retest": bench.shot(FAILS).uid}, curve=easier)
    assert (retest.verdict, "(1679 kg/m³ at 19.4 %), then Curve 1 (1580" in messages(retest, "retest-differs")) == (
        "pass",
        True,
    )


def test_an_honest_retest_by_another_method_is_offered_and_clean(bench):
    failed = bench.failing(depth="0.3 m", lift="2")
    assert (
        f"/records/new/nuclear/?project={bench.project.pk}&amp;retest={failed.uid}"
        in signed_in(bench.technician).get("/").text
    )
    revised = bench.correct(bench.curve, 1, "The pit's name.", {"source": "Pit 5A"})
    retest = bench.shot(PASSES, asked={"retest": failed.uid}, station="10+820", offset="2 m Rt", curve=revised)
    assert (retest.warnings, failures.open_failures(bench.supervisor).count()) == (0, 0)


def test_stating_an_effort_does_not_make_the_limits_differ(bench):
    stated = specify(bench, bench.project, "Stated", 95, 2, 2, effort="standard")
    assert bench.shot(PASSES, asked={"retest": bench.shot(FAILS).uid}, specification=stated).warnings == 0


@pytest.mark.parametrize("retest_state", [State.SUBMITTED, State.APPROVED])
def test_moving_an_unapproved_failure_away_from_its_retest_warns_on_whichever_is_still_open(bench, retest_state):
    failed = bench.shot(FAILS, State.DRAFT)
    retest = bench.shot(PASSES, retest_state, asked={"retest": failed.uid})
    failed = moves.save(bench.technician, failed, {"station": "5000"}, failed.version)
    assert messages(failed if retest_state == State.APPROVED else retest, "retest-differs")


@pytest.mark.parametrize("move", ["recall", "send_back"])
def test_a_failure_that_is_retyped_warns_with_its_old_figures(bench, move):
    test = bench.move(
        move, bench.shot(FAILS, State.SUBMITTED), "Why", by=bench.technician if move == "recall" else None
    )
    assert "It is back with its technician. It failed as 90.1 %" in signed_in(bench.supervisor).get("/").text
    test = bench.move("submit", moves.save(bench.technician, test, {"wet_density": str(PASSES)}, test.version))
    assert (test.headline, test.warnings) == ("96.9 %", 1)
    assert "90.1 % at 1+000 (1513 kg/m³ at 19.4 % moisture" in messages(test, "changed-after-fail")


def test_a_failure_that_passes_by_a_correction_or_an_easier_curve_warns(bench):
    assert "changed-after-fail" in codes(bench.correct(bench.shot(FAILS), 1, "Misread.", {"wet_density": str(PASSES)}))
    waiting = bench.shot(FAILS, State.SUBMITTED)
    bench.correct(bench.curve, 1, "Misread.", {"peak_max_dry_density": "1580"})
    assert messages(waiting, "changed-after-fail")


def test_a_slip_that_was_never_submitted_or_a_failure_that_still_fails_does_not_warn(bench):
    draft = bench.shot(FAILS, State.DRAFT)
    assert moves.save(bench.technician, draft, {"wet_density": str(PASSES)}, draft.version).warnings == 0
    taken = bench.move("recall", bench.shot(FAILS, State.SUBMITTED), by=bench.technician)
    assert moves.save(bench.technician, taken, {"wet_density": "1816"}, taken.version).warnings == 0


def test_a_failure_retyped_on_a_tablet_before_it_was_sent_warns(bench):
    entry, uid = entry_of(bench.shot(FAILS, State.DRAFT)), uuid4()
    sent = {"send": uuid4(), "kind": "nuclear", "project": bench.project.pk, "version": 0, "submit": True}
    sent |= {"entry": json.dumps(entry | {"wet_density": str(PASSES)}), "failed_entry": json.dumps(entry)}
    headers = {"X-Hardpan-User": str(bench.technician.uid)}
    signed_in(bench.technician).post(f"/field/sheets/{uid}/", sent | {"begun_at": timezone.now()}, headers=headers)
    test = FieldTest.objects.get(uid=uid)
    assert (test.state, "90.1 %" in messages(test, "changed-after-fail")) == ("submitted", True)


def test_a_failure_that_is_typed_over_stays_open_until_it_is_approved(bench):
    test, client = bench.shot(FAILS, State.SUBMITTED), signed_in(bench.supervisor)
    test = bench.move("send_back", test, "Is that right?")
    test = moves.save(bench.technician, test, {"wet_density": str(PASSES)}, test.version)
    assert bench.move("submit", test, by=bench.technician).verdict == "pass"
    for page in ("/", "/failures/", bench.project.get_absolute_url()):
        assert "It now passes, and waits for review. It failed as 90.1 %" in client.get(page).text, page
    assert len(client.get(f"/projects/{bench.project.pk}/tests/?verdict=open").context["page"]) == 1
    bench.approve(test)
    assert "No failure is open." in client.get("/failures/").text


def test_a_submitted_failure_shows_at_once_to_the_lab_alone(bench):
    test = bench.shot(FAILS, State.SUBMITTED)
    for page in ("/", "/failures/", bench.project.get_absolute_url()):
        seen = ["Not yet approved" in signed_in(user).get(page).text for user in (bench.supervisor, bench.contractor)]
        assert seen == [True, False]
    assert "Open failures (1)" in signed_in(bench.supervisor).get("/").text
    assert [each["uid"] for each in kit(bench.technician, bench.lab)["failures"]] == [str(test.uid)]
    bench.move("submit", bench.move("revise", bench.approve(test), "The wrong side."))
    assert "Open failures (1)" in signed_in(bench.supervisor).get("/").text


def test_a_retest_takes_the_failures_probe_depth_and_hands_nothing_on_to_the_next_test(bench):
    failed, todays = bench.shot(FAILS, mode="direct", probe_depth="300", lift="1"), bench.supplied()
    bench.shot(PASSES, mode="direct", probe_depth="150", lift="9", curve=todays)
    client, new = signed_in(bench.technician), f"/records/new/nuclear/?project={bench.project.pk}"
    assert client.get(f"{new}&retest={failed.uid}").context["record"].probe_depth == 300
    assert codes(bench.shot(PASSES, asked={"retest": failed.uid}, mode="backscatter")) == {"retest-differs"}
    sheet = client.get(new).context["record"]
    assert (sheet.lift, sheet.curve_id) == (9, todays.pk)


@pytest.mark.parametrize(
    ("entry", "code"), [({"specification": ""}, "changed-after-fail"), ({"station": "9000"}, "moved-after-fail")]
)
def test_a_failure_cannot_be_lost_by_dropping_its_limits_or_moving_it(bench, entry, code):
    test = bench.move("recall", bench.shot(FAILS, State.SUBMITTED), by=bench.technician)
    assert "90.1 % at 1+000" in messages(moves.save(bench.technician, test, entry, test.version), code)
