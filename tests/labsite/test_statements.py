"""A report is in doubt exactly when one of its statements no longer holds, or it lacks a failure."""

import pytest

from density import failures
from labsite.mail.models import Mail
from labsite.mail.outbox import send_next
from labsite.records.life import reworking
from labsite.records.models import State
from labsite.reports import alerts, issuing
from labsite.worker import CHORES
from tests.bench import signed_in
from tests.labsite.test_standing import FAILS, PASSES, amend, cover, standing
from tests.proctor.test_samples import lab_report, limits, sieve


def retest(bench, failed, passes=True, until=State.APPROVED):
    """A day after the others, so that it is in no report of theirs."""
    make = bench.passing if passes else bench.failing
    return make(until, days_ago=1, asked={"retest": failed.uid})


def test_repeated_limits_that_change_a_samples_class_put_its_lab_report_in_doubt(bench):
    sample = bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Clay"})
    sieve(bench, sample), limits(bench, sample)
    report = lab_report(bench, sample)
    limits(bench, sample)
    assert standing(bench, report) == ["stands"]
    typed = {"reported_liquid_limit": 60, "reported_plastic_limit": 25}
    repeated = bench.enter("atterberg", bench.project, 1, typed, State.SUBMITTED, sample=sample.uid)
    assert standing(bench, report) == ["stands"]
    bench.approve(repeated)
    assert standing(bench, report) == ["in-doubt", "reclassified"]
    amendment = amend(bench, report)
    assert (standing(bench, amendment), "Its classification was CI," in cover(amendment)) == (["stands"], True)


def test_only_an_amendment_supplies_a_books_failure_and_a_book_supplies_no_daily_reports(bench):
    bench.shot(PASSES)
    book, daily = bench.issue(kind="book"), bench.issue()
    bench.shot(FAILS)
    supplement = bench.issue(supplement=True)
    assert (standing(bench, book), standing(bench, daily)) == (["in-doubt", "approved-later"], ["stands"])
    assert standing(bench, amend(bench, book)) == ["stands"]
    issuing.void(bench.supervisor, supplement, "Sent in error.")
    assert standing(bench, daily) == ["in-doubt", "approved-later"]


@pytest.mark.parametrize(("voided", "said"), [(0, ["in-doubt", "reopened"]), (1, ["stands"])])
def test_it_rests_on_the_retest_that_it_cites_and_on_no_other(bench, voided, said):
    failed = bench.failing()
    retests, report = [retest(bench, failed), retest(bench, failed)], bench.issue()
    assert "Passed on retest: Test 2." in cover(report)
    bench.move("void", retests[voided], "Wrong place.")
    assert standing(bench, report) == said
    assert ("What was said of Test 2 no longer holds" in cover(amend(bench, report))) == (voided == 0)


def test_a_cited_retest_that_is_corrected_and_still_passes_is_no_doubt(bench):
    passed, report = retest(bench, bench.failing()), bench.issue()
    bench.correct(passed, 0, "A remark.", {"remarks": "Rolled twice."})
    assert standing(bench, report) == ["stands"]


def test_it_is_in_doubt_when_a_retest_that_it_says_failed_is_voided(bench):
    again, report = retest(bench, bench.failing(), passes=False), bench.issue()
    assert "Failed again: Test 2." in cover(report)
    bench.move("void", again, "Wrong place.")
    assert standing(bench, report) == ["in-doubt", "reopened"]


def test_it_is_in_doubt_when_a_failure_that_it_names_as_left_out_is_discarded(bench):
    waiting, _ = bench.shot(FAILS, State.SUBMITTED), bench.shot(PASSES)
    report = bench.issue()
    bench.move("discard", bench.move("send_back", waiting, "Another project's."), "Another project's.")
    assert standing(bench, report) == ["in-doubt", "voided"]


def test_a_supplement_shows_the_first_reports_closed_failure_as_closed_and_rests_on_that(bench):
    passed = retest(bench, bench.failing())
    bench.issue(), bench.passing()
    supplement = bench.issue(supplement=True)
    text = cover(supplement)
    assert ("Open failures: 0 in this report." in text, "in report P-1-R1. Location: " in text) == (True, True)
    assert "Passed on retest: Test 2." in text
    bench.move("void", passed, "Wrong place.")
    assert standing(bench, supplement) == ["in-doubt", "reopened"]


def test_a_failure_and_its_failed_retests_count_once(bench):
    first = bench.failing()
    for _ in range(2):
        last = bench.failing(asked={"retest": first.uid})
    assert [each.test_id for each in failures.open_failures(bench.contractor)] == [last.pk]
    waiting = bench.failing(State.SUBMITTED, asked={"retest": last.uid})
    bench.failing(State.SUBMITTED, asked={"retest": waiting.uid})
    assert "Open failures (1)" in signed_in(bench.supervisor).get("/").text
    report = bench.issue()
    assert "3 tests: 0 passed, 3 failed. Open failures: 1 in this report. " in cover(report)
    assert "A failure and its failed retests count as one open failure." in cover(report)
    assert report.as_issued["more"]["results"][0] == "0 passed, 3 failed; 1 still open."


@pytest.fixture
def sent(bench, settings):
    """Gives the mail that was queued since it was last asked. None of it goes."""
    settings.EMAIL_HOST = "127.0.0.1"
    bench.project.recipients.create(name="Site office", email="site@example.com")

    def sent():
        found = list(Mail.objects.filter(state=Mail.State.WAITING).order_by("pk").values_list("recipient", "subject"))
        Mail.objects.update(state=Mail.State.SENT)
        return [(address.partition("@")[0], subject) for address, subject in found]

    return sent


@pytest.fixture(autouse=True)
def no_mail_goes(monkeypatch):
    monkeypatch.setattr("tests.bench.CHORES", [chore for chore in CHORES if chore is not send_next])


def test_supervisors_hear_once_and_one_press_tells_its_recipients_who_also_hear_that_it_is_over(bench, sent):
    test, report = bench.shot(PASSES), bench.issue()
    sent()
    draft = bench.move("revise", test, "Perhaps wrong.")
    bench.finish_jobs()
    assert sent() == [(who, "Report P-1-R1 is under review") for who in ("admin", "supervisor")]
    url, client = f"{report.get_absolute_url()}move/", signed_in(bench.supervisor)
    assert "Notify its recipients" in client.get(report.get_absolute_url()).text
    assert signed_in(bench.technician).post(url, {"move": "tell"}).status_code == 403
    client.post(url, {"move": "tell"}), client.post(url, {"move": "tell"})
    assert sent() == [("site", "Report P-1-R1 is under review: Hwy 1")]
    bench.move("discard", draft)
    assert sent() == [("site", "Report P-1-R1 is current again: Hwy 1")]
    assert "is not under review" in client.post(url, {"move": "tell"}).text
    bench.move("void", test, "Wrong project.")
    assert [who for who, _ in sent()] == ["admin", "supervisor"]


def test_one_change_that_reaches_several_reports_by_way_of_the_worker_makes_one_e_mail(bench, sent, monkeypatch):
    for days_ago in (2, 3, 4):
        bench.balloon(days_ago=days_ago), bench.issue(days_ago, days_ago)
    sent()
    monkeypatch.setattr(reworking, "AT_ONCE", 1), monkeypatch.setattr(reworking, "BATCH", 1)
    bench.move("void", bench.gauge, "Another volutester's.")
    bench.finish_jobs()
    assert sent() == [(who, "3 reports are under review") for who in ("admin", "supervisor")]


def test_those_who_were_told_of_a_review_hear_that_the_report_is_void(bench, sent):
    test, report = bench.shot(PASSES), bench.issue()
    bench.project.recipients.create(name="Foreman", email="foreman@example.com")
    bench.move("void", test, "Wrong project.")
    alerts.tell_recipients(bench.supervisor, report), sent()
    issuing.void(bench.supervisor, report, "Wrong project.")
    assert sent() == [(who, "Report P-1-R1 is void") for who in ("foreman", "site")]


def test_a_lab_report_is_in_doubt_when_a_repeated_sieve_leaves_its_sample_with_no_class(bench):
    sample, entry = bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Sand"}), {}
    for number, (size, mass) in enumerate({"19": 0, "4.75": 50, "2": 150, "0.425": 500, "0.075": 280}.items(), 1):
        entry |= {f"sieves-{number}-size_mm": size, f"sieves-{number}-retained_g": mass}
    bench.enter("sieve", bench.project, 8, entry | {"dry_mass_g": 1000, "pan_g": 20}, sample=sample.uid)
    report = lab_report(bench, sample)
    sieve(bench, sample)
    assert standing(bench, report) == ["in-doubt", "reclassified"]


def test_a_supplement_is_in_doubt_when_the_failure_that_it_names_is_moved(bench):
    failed, first = bench.shot(FAILS), bench.issue()
    bench.shot(PASSES)
    supplement = bench.issue(supplement=True)
    bench.correct(failed, 0, "The wrong stake.", {"station": "5000"})
    amend(bench, first)
    assert standing(bench, supplement) == ["in-doubt", "revised"]


@pytest.mark.parametrize(
    ("first", "retests"), [(State.SUBMITTED, [State.APPROVED]), (State.APPROVED, [State.SUBMITTED] * 2)]
)
def test_one_place_is_one_failure_in_whatever_order_its_tests_are_approved(bench, first, retests):
    failed = bench.shot(FAILS, first)
    for state in retests:
        bench.shot(FAILS, state, asked={"retest": failed.uid})
    assert "Open failures (1)" in signed_in(bench.supervisor).get("/").text


def test_a_submitted_failure_stays_listed_when_its_curve_is_voided(bench):
    bench.shot(FAILS, State.SUBMITTED)
    bench.move("void", bench.curve, "Wrong soil.")
    assert "It has no result for now. It failed as 90.1 %" in signed_in(bench.supervisor).get("/").text
    assert signed_in(bench.technician).get("/field/kit/").status_code == 200


def test_an_accepted_failure_that_it_only_names_is_no_retest_that_it_cites(bench):
    failed = bench.failing(curve=(curve := bench.supplied()))
    failures.accept(bench.supervisor, failed, failed.version, "Outside the pavement.")
    bench.issue(), bench.passing()
    supplement = bench.issue(supplement=True)
    bench.correct(curve, 0, "Misread.", {"peak_max_dry_density": "1680"})
    assert standing(bench, supplement) == ["stands"]
