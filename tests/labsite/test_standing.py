"""What a report's page, its QR page, the API and its e-mail say of it."""

from uuid import uuid4

import pytest
from django.test import Client

from density import failures
from labsite.api.models import Token
from labsite.files import read_stored
from labsite.jobs.running import run_next
from labsite.mail.models import Mail
from labsite.records.life import affected, moves
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.records.working.entry import entry_of
from labsite.records.working.evaluation import findings_of
from labsite.reports import issuing
from labsite.reports.models import Report
from labsite.worksheet.findings import Level
from tests.bench import pdf_pages, signed_in

FAILS, PASSES = 1806, 2005


def standing(bench, report):
    """The word and the reasons' codes, once every place that shows them is seen to agree."""
    headers = {"Authorization": f"Bearer {Token.issue(bench.contractor, 'test')}"}
    (said,) = [
        each
        for each in Client().get("/api/v1/reports", headers=headers).json()["items"]
        if each["uid"] == str(report.uid)
    ]
    assert Client().get(f"/api/v1/reports/{report.uid}", headers=headers).json() == said
    proof, word = Client().get(report.proof_path).text, said["standing"]
    assert f"This report is {({'stands': 'current', 'in-doubt': 'under review'}).get(word, word)}." in proof
    assert all(reason["message"] in proof for reason in said["reasons"])
    assert not any(secret in proof for secret in ("90.1", "100.0", "Fail", "fail"))
    for page in (report.get_absolute_url(), f"/projects/{bench.project.pk}/reports/"):
        assert f'<span class="tag {word}">' in signed_in(bench.contractor).get(page).text
    assert (f"{report}</a> is under review" in signed_in(bench.supervisor).get("/").text) == (word == "in-doubt")
    assert said["state"] == {"stands": "current", "in-doubt": "current"}.get(word, word)
    return [word, *(reason["code"] for reason in said["reasons"])]


def cover(report):
    report.refresh_from_db()
    return pdf_pages(read_stored(report.file))[0]


def amend(bench, report):
    made = issuing.amend(bench.supervisor, report, "Corrected.")
    bench.finish_jobs()
    return made


def test_a_revision_puts_it_in_doubt_until_it_is_discarded_or_amended(bench):
    test, report = bench.shot(PASSES), bench.issue()
    assert standing(bench, report) == ["stands"]
    draft = bench.move("revise", test, "Perhaps wrong.")
    assert standing(bench, report) == ["in-doubt", "being-revised"]
    bench.move("discard", draft)
    assert standing(bench, report) == ["stands"]
    bench.correct(test, 0, "Misread.", {"wet_density": str(FAILS)})
    assert standing(bench, report) == ["in-doubt", "revised"]
    amendment = amend(bench, report)
    assert (standing(bench, report), standing(bench, amendment)) == (["superseded", "superseded"], ["stands"])
    assert amendment.proof_path in Client().get(report.proof_path).text
    issuing.void(bench.supervisor, amendment, "The Fail was another project's.")
    assert standing(bench, amendment) == ["void", "void"]


def test_a_voided_test_puts_it_in_doubt(bench):
    test, report = bench.shot(PASSES), bench.issue()
    bench.move("void", test, "Wrong project.")
    assert standing(bench, report) == ["in-doubt", "voided"]


def test_a_voided_calibration_puts_it_in_doubt_and_keeping_the_test_does_not_hide_that(bench):
    test, report = bench.shot(PASSES), bench.issue()
    bench.move("void", bench.count, "Wrong block.")
    assert standing(bench, report) == ["in-doubt", "doubted"]
    bench.move("keep", test, "It agrees with the sand cone.")
    assert standing(bench, report) == ["in-doubt", "doubted"]
    amendment = amend(bench, report)
    assert (standing(bench, amendment), "It agrees with the sand cone." in cover(amendment)) == (["stands"], True)


def test_a_doubt_of_what_a_calibration_rests_on_reaches_the_report(bench):
    def count(days_ago, **more):
        return bench.calibrate("standard-count", gauge, days_ago, density_count=2400, moisture_count=600, **more)

    gauge = bench.nuclear_gauge
    baseline, _ = count(3, new_baseline_reason="Decay"), count(2)
    bench.shot(PASSES)
    report = bench.issue()
    bench.move("void", baseline, "It was a fault.")
    assert standing(bench, report) == ["in-doubt", "doubted"]
    with pytest.raises(Refused, match="revise or keep"):
        amend(bench, report)


def test_a_doubt_that_is_withdrawn_leaves_it_standing_even_if_the_item_was_renamed(bench):
    bench.shot(PASSES)
    report, gauge, client = bench.issue(), bench.nuclear_gauge, signed_in(bench.supervisor)
    client.post(f"/equipment/{gauge.pk}/events/new/", {"what": "damaged", "happened_on": bench.day(5)})
    assert (standing(bench, report), affected.open_doubts().get().cause) == (
        ["in-doubt", "doubted"],
        gauge.incidents.get(),
    )
    client.post(f"/equipment/{gauge.pk}/edit/", {"code": "G-70"})
    client.post(f"/equipment/events/{gauge.incidents.get().pk}/withdraw/")
    assert standing(bench, report) == ["stands"]


def test_only_a_supervisor_ends_the_doubts_of_a_retirement(bench):
    bench.shot(PASSES)
    address = f"/equipment/{bench.nuclear_gauge.pk}/edit/"
    for user, day, doubts in ((bench.outsider, bench.day(5), 1), (bench.outsider, "", 1), (bench.supervisor, "", 0)):
        signed_in(user).post(address, {"code": "G-7", "retired_on": day})
        assert affected.undecided(bench.supervisor).count() == doubts


def test_a_failure_that_waits_is_named_and_its_approval_is_a_doubt_until_it_is_reported(bench):
    bench.shot(PASSES), bench.shot(PASSES, State.DRAFT)
    waiting, report = bench.shot(FAILS, State.SUBMITTED, station="2500"), bench.issue()
    assert "2 other tests are not yet approved. Failed: Test 3" in cover(report)
    assert ("2+500" in cover(report), standing(bench, report)) == (True, ["stands"])
    bench.approve(waiting)
    assert standing(bench, report) == ["in-doubt", "approved-later"]
    supplement = bench.issue(supplement=True)
    assert (standing(bench, report), standing(bench, supplement)) == (["stands"], ["stands"])
    issuing.void(bench.supervisor, supplement, "Sent in error.")
    assert standing(bench, report) == ["in-doubt", "approved-later"]


def test_a_draft_that_a_report_names_as_a_failure_cannot_be_typed_into_a_clean_pass(bench):
    bench.shot(PASSES)
    named = bench.shot(FAILS, State.DRAFT, station="2500")
    assert "Failed: Test 2" in cover(bench.issue())
    unnamed = bench.shot(FAILS, State.DRAFT, station="2600")
    assert list(failures.unapproved_failures(bench.supervisor).values_list("pk", flat=True)) == [named.pk]
    for draft, codes in ((named, ["changed-after-fail"]), (unnamed, [])):
        retyped = moves.save(bench.technician, draft, entry_of(draft) | {"wet_density": str(PASSES)}, draft.version)
        assert (retyped.verdict, [each.code for each in findings_of(retyped, Level.WARNING)]) == ("pass", codes)


def test_a_later_pass_a_retest_or_an_acceptance_is_news_and_no_doubt(bench):
    failed, other, report = bench.shot(FAILS), bench.shot(FAILS), bench.issue()
    bench.shot(PASSES), bench.shot(PASSES, asked={"retest": failed.uid})
    failures.accept(bench.supervisor, other, other.version, "Outside the pavement.")
    assert standing(bench, report) == ["stands"]


def test_issuing_a_day_again_offers_an_amendment_or_a_supplement_of_the_new_tests(bench):
    def ask(**more):
        typed = {"uid": uuid4(), "kind": "daily", "since": bench.day(3), "until": bench.day(1), **more}
        return signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/reports/new/", typed)

    bench.shot(PASSES)
    first = bench.issue()
    for page in (ask().text, ask(supplement="").text):
        assert ("Issue an amendment" in page, "Issue a supplement" in page) == (True, False)
    new = bench.shot(PASSES)
    assert ("Issue a supplement of 1 new record" in ask().text, Report.objects.count()) == (True, 1)
    ask(supplement="")
    bench.finish_jobs()
    supplement = Report.objects.get(number=2)
    assert [entry.record_id for entry in supplement.entries.filter(record__family="field-test")] == [new.pk]
    assert all(words in cover(supplement) for words in ("SUPPLEMENT", "1 other test is in report P-1-R1"))
    assert "1 other test is in report P-1-R2" in cover(amend(bench, first))


def test_what_is_rendered_is_what_was_issued_and_its_mail_says_that_it_is_in_doubt(bench, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    bench.project.recipients.create(name="Site office", email="site@example.com")
    failed, passed = bench.shot(FAILS), bench.shot(PASSES, station="3000")
    report = issuing.issue(bench.supervisor, bench.project, "daily", bench.day(2), bench.day(2), uuid4())
    bench.move("void", passed, "Wrong project.")
    failures.accept(bench.supervisor, failed, failed.version, "Outside the pavement.")
    bench.project.contractor, bench.supervisor.name = "Others Inc.", "Renamed"
    bench.project.save(), bench.supervisor.save()
    run_next()
    text = cover(report) + " ".join(pdf_pages(read_stored(report.file)))
    assert "2 tests: 1 passed, 1 failed. Open failures: 1 in this report." in text
    assert not any(later in text for later in ("VOID", "Outside the pavement", "Others Inc.", "Renamed"))
    assert standing(bench, report) == ["in-doubt", "voided"]
    mail = Mail.objects.get(recipient="site@example.com")
    assert (mail.subject[:13], mail.body[:28]) == ("Under review:", "This report is under review.")


def test_a_report_is_in_doubt_while_the_retest_that_it_cites_is_and_cannot_be_amended_until_then(bench):
    failure = bench.shot(FAILS)
    before, curve = bench.issue(), bench.supplied()
    entry = {"wet_density": PASSES, "gauge_moisture_pct": "19.4", "gauge": bench.nuclear_gauge, "curve": curve}
    bench.calibrate("standard-count", bench.nuclear_gauge, 0, density_count=2500, moisture_count=600)
    retest = bench.enter("nuclear", bench.project, 0, entry, retest=failure.uid)
    citing = bench.issue(kind="book")
    assert "Passed on retest" in str(citing.as_issued)
    bench.correct(curve, 0, "Misread.", {"peak_max_dry_density": "1800"})
    assert (standing(bench, before), standing(bench, citing)) == (["stands"], ["in-doubt", "retest-in-doubt"])
    with pytest.raises(Refused, match="The retest that closes Test 1"):
        issuing.amend(bench.supervisor, before, "To show the retest.")
    bench.move("keep", retest, "The old curve was this soil's.")
    assert standing(bench, citing) == ["stands"]
