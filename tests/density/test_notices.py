"""Results that are given before their review."""

from uuid import uuid4

import pytest

from density.field.receiving import receive
from density.notices import give_preliminary
from density.specifications import save_specification
from labsite.mail.models import Mail
from labsite.mail.outbox import send_next
from labsite.records.life import moves, reworking
from labsite.records.life.refusals import Refused
from labsite.records.models import Action, State
from labsite.records.working.entry import entry_of
from tests.bench import pdf_pages, signed_in


@pytest.fixture(autouse=True)
def mail_server(settings):
    settings.EMAIL_HOST = "mail.invalid"


def give(bench, test, **typed):
    typed = {"version": test.version, "name": "The foreman"} | typed
    return signed_in(bench.technician).post(f"{test.get_absolute_url()}preliminary/", typed)


def retype(bench, test, wet_density):
    draft = bench.move("recall", test, by=bench.technician)
    draft = moves.save(bench.technician, draft, {"wet_density": wet_density}, draft.version)
    return moves.submit(bench.technician, draft, draft.version)


def subjects():
    return list(Mail.objects.order_by("pk").values_list("subject", flat=True))


def test_a_result_on_paper_is_marked_and_logged_and_its_page_says_when_it_no_longer_holds(bench):
    test = bench.shot("2005", State.SUBMITTED)
    (page,) = pdf_pages(give(bench, test).content)
    assert all(words in page for words in ("PRELIMINARY", "100.0 % Pass", "Given to The foreman"))
    assert test.events.get(action=Action.TOLD).reason == "The foreman was told 100.0 % Pass, on paper."
    retype(bench, test, "1806")
    assert "so tell them" in signed_in(bench.supervisor).get(test.get_absolute_url()).text
    assert "has changed" in give(bench, test).text


def test_whoever_was_sent_a_result_is_sent_each_change_to_it(bench):
    test = bench.shot("2005", State.SUBMITTED)
    give(bench, test, email="foreman@example.com")
    test = bench.approve(retype(bench, test, "1806"))
    bench.move("void", test, "Wrong project.")
    assert subjects() == [
        "Preliminary: P-1 Test 1, 100.0 % Pass at 1+000",
        "Correction: P-1 Test 1, 90.1 % Fail at 1+000",
        "Correction: P-1 Test 1 is withdrawn",
    ]


def test_a_project_can_send_each_fresh_failure_once(bench):
    bench.project.recipients.create(name="Foreman", email="foreman@example.com")
    bench.shot("1806")
    bench.project.tells_of_failures = True
    bench.project.save()
    bench.shot("2005")
    bench.shot("1806", State.SUBMITTED, tested_on=bench.day(9))
    retype(bench, bench.shot("1806", State.SUBMITTED), "1806")
    assert subjects() == ["Preliminary: P-1 Test 4, 90.1 % Fail at 1+000"]
    assert "4.9 % under the 95.0 % minimum" in Mail.objects.get().body


@pytest.fixture
def behind(bench, monkeypatch):
    """A submitted test whose stored Pass is now a Fail, and which the worker has not reached."""
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    test = bench.shot("1925", State.SUBMITTED)
    save_specification(bench.supervisor, bench.project, {"name": "Embankment", "least_pct": 98}, bench.specification)
    assert (test.specific().headline, test.specific().verdict) == ("96.0 %", "pass")
    return test


def test_a_result_that_is_behind_is_not_given(bench, behind):
    with pytest.raises(Refused, match="has changed"):
        give_preliminary(bench.technician, behind, behind.version, "Pat", "pat@example.com")
    assert ("96.0 % Fail" in give(bench, behind, email="pat@example.com").text, subjects()) == (True, [])


@pytest.mark.parametrize("move", ["recall", "send_back"])
def test_a_failure_that_is_behind_is_remembered_when_it_goes_back(bench, behind, move):
    by = bench.technician if move == "recall" else bench.supervisor
    assert "96.0 %" in bench.move(move, behind, "Look again.", by=by).failed_as_words


def test_a_report_names_a_failure_that_is_behind(bench, behind):
    bench.shot("2005", specification=bench.project.specifications.get(latest=True))
    assert [each["label"] for each in bench.issue().as_issued["left_out_failures"]] == [behind.label]


def test_a_result_that_is_corrected_while_its_mail_waits_is_never_sent(bench):
    give(bench, test := bench.shot("2005", State.SUBMITTED), email="pat@example.com")
    retype(bench, test, "1806")
    assert list(Mail.objects.order_by("pk").values_list("state", flat=True)) == ["withdrawn", "waiting"]


def test_whoever_was_told_hears_at_once_when_a_curve_turns_the_pass_into_a_fail(bench):
    give(bench, bench.shot("2005", State.SUBMITTED), email="pat@example.com")
    curve = bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1800"})
    assert subjects()[1:] == ["Correction: P-1 Test 1, 93.3 % Fail at 1+000"]  # 1679 / 1800
    bench.move("void", curve, "Wrong soil.")
    assert subjects()[2:] == ["Correction: P-1 Test 1 has no result now"]


@pytest.mark.parametrize(("change", "place"), [({"station": "2000"}, "2+000"), ({"lift": "4"}, "1+000, lift 4")])
def test_whoever_was_told_hears_of_another_place_before_the_sheet_is_submitted_again(bench, change, place):
    give(bench, test := bench.shot("2005", State.SUBMITTED), email="pat@example.com")
    draft = bench.move("recall", test, by=bench.technician)
    moves.save(bench.technician, draft, change, draft.version)
    body = Mail.objects.get(subject__startswith="Correction").body
    assert ("we reported 100.0 % Pass at 1+000. That" in body, f"Location: {place}\n" in body) == (True, True)


def test_whoever_handed_a_result_over_is_reminded_once_when_it_changes(bench):
    give(bench, test := bench.shot("2005", State.SUBMITTED))
    assert "so tell them" not in signed_in(bench.technician).get("/").text
    retype(bench, retype(bench, test, "1806"), "1800")
    assert list(Mail.objects.values_list("recipient", "subject")) == [
        ("technician@example.com", "Tell The foreman: P-1 Test 1 has changed")
    ]
    assert "so tell them" in signed_in(bench.technician).get("/").text


@pytest.fixture
def foreman(bench):
    bench.project.recipients.create(name="Foreman", email="foreman@example.com")
    bench.project.tells_of_failures = True
    bench.project.save()


def test_a_submitted_test_that_fails_by_its_curves_correction_is_sent_as_a_failure(bench, foreman):
    bench.shot("2005", State.SUBMITTED)
    bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1800"})
    assert subjects() == ["Preliminary: P-1 Test 1, 93.3 % Fail at 1+000"]


def test_a_failures_notice_mentions_the_retest_that_came_with_it_and_follows_that_retest(bench, foreman):
    failed = bench.shot("1806", State.SUBMITTED)
    retest = bench.shot("2005", State.SUBMITTED, asked={"retest": failed.uid})
    mail = Mail.objects.get(state=Mail.State.WAITING)
    assert mail.subject == "Preliminary: P-1 Test 1, 90.1 % Fail at 1+000; retest 100.0 % Pass"
    assert f"Retest: Test 2 on {retest.tested_on}, at 1+000 (retest of 1): 100.0 % Pass, not yet reviewed" in mail.body
    retype(bench, retest, "1806")
    assert subjects()[2:] == ["Correction: P-1 Test 2, 90.1 % Fail at 1+000 (retest of 1)"]


def test_a_retest_that_passes_with_a_warning_is_never_told_as_a_plain_pass(bench, foreman):
    failed = bench.shot("1806", State.SUBMITTED)
    bench.shot("2125", State.SUBMITTED, asked={"retest": failed.uid})
    mail = Mail.objects.get(state=Mail.State.WAITING)
    assert mail.subject.endswith("; retest 106.0 % Pass with a warning")
    assert "106.0 % Pass with a warning, not yet reviewed" in mail.body


def test_an_approved_pass_that_is_corrected_to_a_fail_is_sent_as_a_failure(bench, foreman):
    bench.correct(bench.shot("2005"), 0, "A slip.", {"wet_density": "1806"})
    assert subjects() == ["Result: P-1 Test 1 rev. 1, 90.1 % Fail at 1+000"]


def test_a_failures_notice_waits_for_the_retest_that_a_tablet_says_will_follow(bench, foreman):
    failed = bench.shot("1806", State.DRAFT)
    sent = {"send": uuid4(), "kind": "nuclear", "project": bench.project.pk, "version": failed.version, "submit": True}
    receive(bench.technician, failed.uid, sent | {"entry": entry_of(failed), "retest_follows": True})
    assert (len(subjects()), send_next()) == (1, False)
