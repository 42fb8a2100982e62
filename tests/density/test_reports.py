import hashlib
import re
from io import BytesIO
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone
from pypdf import PdfReader

from labsite.accounts.models import Lab, User
from labsite.files import read_stored
from labsite.mail.models import Mail
from labsite.projects.models import Project
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.models import Report
from tests.bench import pdf_pages, signed_in
from tests.mailbox import attached

AWKWARD = "Côté <b>$x^ {{ 7 }}"


def issue(bench, kind="daily"):
    since = bench.day(2) if kind == "daily" else None
    return finished(bench, issuing.issue(bench.supervisor, bench.project, kind, since, bench.day(0), uuid4()))


def finished(bench, report):
    bench.finish_jobs()
    return Report.objects.get(pk=report.pk)


def pages(report):
    return pdf_pages(read_stored(report.file))


@pytest.fixture
def smtp(settings, mailbox, bench):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", mailbox.port, False
    bench.project.recipients.create(name="Site office", email="office@example.com")
    return mailbox


def test_a_daily_report_carries_what_clause_7_8_asks(bench):
    bench.passing(asked={"retest": bench.failing().uid}, wet_soil_pan_g="327.1", dry_soil_pan_g="294.0")
    bench.passing(days_ago=3, station="99+999"), bench.passing(State.SUBMITTED, station="88+888")
    report = issue(bench)
    printed = pages(report)
    for words in (
        *(
            "Daily compaction report",
            "Test Lab",
            "Contractor Roads Ltd.",
            "P-1 Hwy 1",
            "ATT-8",
            f"Dates tested {bench.day(2)}",
        ),
        *(f"Issued {bench.day(0)}", "Tested by Technician", "Approved by Supervisor", "only to the places tested"),
        *(
            f"V-1, calibration 1 of {bench.day(100)}",
            "At least 95.0 %",
            "judged as printed",
            "the method asks for 250 g",
        ),
        *("90.4 95 Fail", "Passed on retest: Test 2.", "Retest of 1"),
    ):
        assert words in printed[0], printed[0]
    assert [
        f"Report P-1-R1 Page {n} of 3" in page.replace("End of report ", "") for n, page in enumerate(printed, 1)
    ] == [True] * 3
    assert ["End of report" in page for page in printed] == [False, False, True]
    assert not re.search(r"99\+999|88\+888|ccredit", " ".join(printed))
    assert (
        report.sha256
        == hashlib.sha256(signed_in(bench.contractor).get(f"/reports/{report.uid}/report.pdf").getvalue()).hexdigest()
    )


def test_the_book_has_true_contents_bookmarks_statistics_and_open_failures(bench):
    bench.passing(), bench.failing(), bench.proctor()
    report = issue(bench, "book")
    printed, reader = pages(report), PdfReader(BytesIO(read_stored(report.file)))
    starts = {
        mark.title: reader.get_destination_page_number(mark) + 1
        for mark in reader.outline
        if not isinstance(mark, list)
    }
    assert f"Field test sheets {starts['Field test sheets']}" in printed[0]
    assert "FIELD DENSITY TESTS" in printed[starts["Field test sheets"] - 1]
    # Of 100.8 and 90.4: the mean is 95.6, and the deviation 10.4 / √2.
    assert "S1 2 1 1 95.6 7.4 90.4 100.8" in printed[1]
    assert "Open. Needs a retest." in printed[1]
    assert "1676 1754 1784 1759 1704" in " ".join(printed)


def test_long_and_awkward_text_prints_whole_and_inside_the_page(bench):
    long_word = "W" * 140
    Lab.objects.update(name=AWKWARD + " " + "Laboratory " * 7, address="Street\n" * 8)
    Project.objects.update(name=long_word, contractor=AWKWARD)
    User.objects.update(name="Ñ" * 100)
    bench.failing(remarks=(AWKWARD + " ") * 99, offset=AWKWARD, depth="W" * 40, curve=bench.supplied(source=AWKWARD))
    content = read_stored(issue(bench, "book").file)
    squeezed = "".join(pdf_pages(content)).replace(" ", "")
    assert squeezed.count(AWKWARD.replace(" ", "")) > 99
    assert long_word in squeezed
    lefts = []
    for page in PdfReader(BytesIO(content)).pages:
        page.extract_text(visitor_text=lambda text, cm, tm, *_: text.strip() and lefts.append(tm[4] * cm[0] + cm[4]))
    assert max(lefts) < 612 - 30


def test_a_double_click_issues_one_report(bench):
    bench.passing()
    typed = {"uid": uuid4(), "kind": "daily", "since": bench.day(2), "until": bench.day(0)}
    assert (
        len(
            {
                signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/reports/new/", typed).url
                for _ in range(2)
            }
        )
        == 1
    )


def test_a_preview_takes_no_number(bench):
    bench.passing()
    typed = {"uid": uuid4(), "kind": "book", "preview": ""}
    response = signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/reports/new/", typed)
    assert "NOT AN ISSUED REPORT" in pdf_pages(bench.download(bench.supervisor, response))[0]
    assert not Report.objects.exists()


def test_only_a_supervisor_issues_and_only_what_is_approved(bench):
    bench.passing(State.SUBMITTED)
    with pytest.raises(Refused, match="nothing to report"):
        issue(bench)
    with pytest.raises(Forbidden):
        issuing.issue(bench.technician, bench.project, "daily", None, bench.day(0), uuid4())


def test_a_revision_flags_the_report_and_the_amendment_says_what_changed(bench, client):
    test, voided = bench.passing(), bench.passing()
    old = issue(bench)
    draft = bench.move("revise", test, "Misread scale.")
    assert list(Report.objects.flagged()) == [old]
    with pytest.raises(Refused, match="not approved yet"):
        issuing.amend(bench.supervisor, old, "Correction.")
    bench.move("discard", draft)
    assert not Report.objects.flagged()
    bench.correct(test, 1, "Line H was misread.", {"rocks_g": "0"})
    bench.move("void", voided, "Leaking balloon.")
    new = finished(bench, issuing.amend(bench.supervisor, old, "Two tests corrected."))
    for words in (
        "replaces report P-1-R1",
        "Two tests corrected.",
        "Line H was misread.",
        "was 100.8 %, is now 101.1 %",
        "Void: Leaking",
    ):
        assert words in pages(new)[0]
    assert not Report.objects.flagged()
    assert "superseded" in client.get(old.proof_path).text
    assert signed_in(bench.contractor).get(f"/reports/{old.uid}/report.pdf").getvalue() == read_stored(old.file)


def test_the_proof_page_names_the_lab_and_the_project_and_gives_no_result_or_reason(bench, client):
    bench.passing()
    report = issue(bench)
    assert f"http://testserver{report.proof_path}" in pages(report)[0].replace(" ", "")
    issuing.void(bench.supervisor, report, "Private reason.")
    words = " ".join(re.sub("<[^>]+>", " ", client.get(report.proof_path).text.partition("<body>")[2]).split())
    about, _, check = words.partition(" Check a copy of the PDF ")
    assert about == (
        "Test Lab Report P-1-R1 This report is void. The lab has withdrawn it. Project P-1 Hwy 1 "
        f"Type Daily compaction report Covers {bench.day(2)} to {bench.day(0)} Issued {bench.day(0)}"
    )
    assert report.sha256 in check and report.chain_head in check and "Private" not in check
    assert client.get("/proof/guess/").status_code == 404


@pytest.mark.parametrize("change", [{"sha256": "0"}, {"file": "other"}, {"state": "preparing"}])
def test_the_database_keeps_an_issued_report_as_it_is(bench, change):
    bench.passing()
    issue(bench)
    with pytest.raises(IntegrityError), transaction.atomic():
        Report.objects.update(**change)


def test_a_mail_server_that_is_down_loses_nothing(bench, smtp):
    bench.passing()
    report = issue(bench)
    assert "has not reached office@example.com" in signed_in(bench.supervisor).get("/").text
    assert "Next try" in signed_in(bench.supervisor).get(report.get_absolute_url()).text
    smtp.start()
    Mail.objects.update(next_try_at=timezone.now())
    for _ in range(2):
        bench.finish_jobs()
        signed_in(bench.supervisor).post(f"{report.get_absolute_url()}move/", {"move": "send"})
    (message,) = smtp.messages
    assert attached(message) == read_stored(report.file)


def test_an_amendment_goes_to_all_who_had_the_original(bench, smtp):
    smtp.start()
    Project.objects.update(name="Côté\r\nBcc: other@example.com")
    bench.passing()
    report = issue(bench)
    bench.project.recipients.update(email="new@example.com")
    finished(bench, issuing.amend(bench.supervisor, report, "Wrong customer."))
    assert [message["To"] for message in smtp.messages] == [
        "office@example.com",
        "new@example.com",
        "office@example.com",
    ]
    assert (
        smtp.messages[-1]["Subject"].strip()
        == "Amended report P-1-R2: Côté Bcc: other@example.com. 1 passed, 0 failed."
    )


def test_a_refused_address_holds_up_nobody_else(bench, smtp):
    smtp.start()
    bench.project.recipients.create(name="Gone", email="nobody@example.com")
    bench.passing()
    states = issue(bench).deliveries.order_by("email").values_list("mail__state", flat=True)
    assert list(states) == ["refused", "sent"]


def test_with_no_mail_server_it_says_so_and_offers_the_download(bench):
    bench.passing()
    report = issue(bench)
    page = signed_in(bench.supervisor).get(report.get_absolute_url()).text
    assert "No mail server is set" in page
    assert f"/reports/{report.uid}/report.pdf" in page


def test_a_contractor_is_invited_by_link_but_a_colleagues_account_cannot_be_taken(bench):
    def invite(email):
        typed = {"name": "Foreman", "email": email, "invite": "on"}
        return signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/distribution/", typed)

    assert "/password/set/" in invite("Foreman@example.com").context["link"]
    assert bench.project.members.get(username="foreman@example.com").role == "contractor"
    assert "/password/set/" not in invite("admin@example.com").text


@pytest.mark.parametrize("happens", ["revised", "voided"])
def test_no_report_goes_out_on_a_changed_curve_until_its_tests_are_decided(bench, happens):
    test = bench.passing()
    first = issue(bench)
    if happens == "revised":
        bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1850"})
    else:
        bench.move("void", bench.curve, "Another soil.")
    for attempt in (
        lambda: bench.issue(None, 0, "book"),
        lambda: issuing.amend(bench.supervisor, first, "The curve changed."),
    ):
        with pytest.raises(Refused, match="Test 1 is under review, since what it relies on has changed"):
            attempt()
    bench.move("keep", test, "The agency accepted it.")
    amendment = finished(bench, issuing.amend(bench.supervisor, first, "The curve changed."))
    assert [change["label"] for change in amendment.changes] == ["Test 1"]
    for words in ("Test 1: Kept as approved", "The agency accepted it.", f"since {happens}", "Pass ▲"):
        assert words in " ".join(pages(amendment))


def test_a_supplied_curve_is_not_said_to_be_tested_here(bench):
    bench.passing()
    cover, curve, _ = pages(issue(bench))
    assert ("Tested by Technician Approved" in cover, "Supplied by Other Lab" in cover) == (True, True)
    assert ("Tested by Other Lab" in curve, "Entered by Technician" in curve) == (True, True)


def test_voiding_a_later_retest_flags_the_report_that_called_its_failure_closed(bench):
    retest = bench.passing(days_ago=1, asked={"retest": bench.failing(days_ago=3).uid})
    days = bench.day(3), bench.day(3)
    report = finished(bench, issuing.issue(bench.supervisor, bench.project, "daily", *days, uuid4()))
    bench.move("void", retest, "Wrong place.")
    assert (list(Report.objects.flagged()), Report.objects.with_flags().get().has_changed) == ([report], True)
    amendment = finished(bench, issuing.amend(bench.supervisor, report, "The retest is void."))
    assert "Test 1. Its failure was reopened. This no longer holds: Passed on retest: Test 2." in pages(amendment)[0]
    assert not Report.objects.flagged()


def test_no_report_goes_out_while_one_of_its_tests_is_being_revised(bench):
    bench.move("revise", bench.passing(), "Misread.")
    with pytest.raises(Refused, match=r"Test 1 rev\. 1 is not approved yet"):
        issue(bench)
