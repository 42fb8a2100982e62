"""Final reports, lot letters, and what a daily report says of a lift's mean."""

from io import BytesIO
from uuid import uuid4
from zipfile import ZipFile

import pytest
from django.test import Client

from density import failures
from density.closeout import letters
from density.closeout.scope import Scope
from density.models import Lot, Wording
from labsite.backups.verifying import all_faults
from labsite.files import read_stored
from labsite.jobs.running import run_next
from labsite.mail.models import Mail
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.models import Report
from labsite.reports.standing import standing_of
from tests.bench import pdf_pages, signed_in, words_on
from tests.labsite.test_stale_forms import Page

PASS, FAIL = 2005, 1806
WORDS = {"narrative": "We tested {lots} for {Contractor}.", "opinion": "The fill is <b>sound</b>."}


def issue(bench, kind="final", lots=(), by=None, **words):
    scope = Scope.of(bench.project, {"lots": [lot.pk for lot in lots]})
    report = letters.issue(letters.draft(by or bench.supervisor, kind, scope, WORDS | words))
    bench.finish_jobs()
    return Report.objects.get(pk=report.pk)


def pages_of(report):
    return pdf_pages(read_stored(report.file))


def doubts(report):
    return [reason.code for reason in standing_of(report).reasons]


def form(bench, path):
    return Page(bench.supervisor, f"/projects/{bench.project.pk}/reports/{path}")


def test_the_final_report_has_its_parts_in_order_and_the_opinion_and_the_reason_on_page_one(bench, pads):
    failed = bench.shot(FAIL, lot=pads[0], lift=1)
    bench.shot(PASS, asked={"retest": failed.uid})
    daily, report = bench.issue(), issue(bench, exception="Lot 3 waits for spring.")
    first, coverage, tests, basis = pages_of(report)
    said = (
        "complete on 2 of 3 lots",
        "Lot 3 waits for spring.",
        "Lot 3: Lift 2 has 0 of 1 test.",
        "Issued by Supervisor",
    )
    assert [words for words in said if words not in first] == []
    assert "We tested Lots 1–3 for Roads Ltd. Opinion The fill is <b>sound</b>." in first
    assert all(
        words in coverage
        for words in ("Lot 1 1 lift 2/1 1 2 Complete", "Lot 3 2 lifts 1/1 0/1 2 1 Short", "retest: Test 5.")
    )
    assert ("1679 kg/m³ at 19.4 %" in coverage, daily.label in basis) == (True, True)
    assert tests.index("Lot 1") < tests.index("Retest of 4") < tests.index("Lot 2") < tests.index("old-2")
    assert ("El. 901.5 m" in tests, doubts(report), doubts(daily), all_faults()) == (True, [], [], [])


def test_worksheets_come_only_when_asked_for_and_a_job_with_no_lots_says_so(bench):
    bench.passing()
    pages = pages_of(issue(bench, narrative="", worksheets=True))
    assert ("does not say whether it has had enough tests" in pages[1], "Field test sheets" in pages[0]) == (True, True)
    assert "Field test sheets" not in pages_of(issue(bench, "interim", narrative=""))[0]


def test_a_lot_letter_is_one_page_with_only_its_own_tests(bench, pads):
    letter = issue(bench, "letter", pads[1:2], exception="No reason is needed.")
    (page,) = pages_of(letter)
    assert ("Testing of Lot 2 is complete" in page, "old-2" in page, "old-1" in page) == (True, True, False)
    assert "No reason" not in page
    assert "Lot 2" in Client().get(letter.proof_path).text


def test_a_letter_says_at_its_head_that_a_failure_was_only_accepted(bench, pads):
    failed = bench.shot(FAIL, lot=pads[0], lift=1)
    failures.accept(bench.supervisor, failed, failed.specific().version, "It is outside the footing.")
    assert (
        "That failure is closed. Accepted without a passing retest: 1." in pages_of(issue(bench, "letter", pads[:1]))[0]
    )


def test_a_crowded_letter_is_set_closer_to_keep_to_its_page(bench, pads):
    narrative = "The fill was placed in lifts and rolled, and we tested it as it rose. " * 80
    assert len(pages_of(issue(bench, "letter", pads[:1], narrative=narrative))) == 1


def test_a_lot_of_many_lifts_still_prints_each(bench):
    area = bench.project.areas.create(name="Dam", lift_count=13)
    bench.shot(PASS, area=area, lift=13)
    assert "Lift 12: 0/1; Lift 13: 1/1" in pages_of(issue(bench, exception="It has begun."))[1].replace(" ;", ";")


@pytest.mark.usefixtures("unprinted")
class TestIssuing:
    def test_nothing_open_is_issued_without_a_reason(self, bench, pads):
        for kind, lots in (("final", []), ("interim", []), ("letter", pads[2:])):
            with pytest.raises(Refused, match=r"Lot 3: Lift 2 has 0 of 1 test\. Finish the work, or give your reason"):
                issue(bench, kind, lots)
        assert issue(bench, "final", pads[:2]).covers.startswith("Lots 1, 2; ")

    @pytest.mark.parametrize(
        ("wet_density", "until", "cause"),
        [(FAIL, State.APPROVED, "open failure"), (PASS, State.DRAFT, "not yet approved")],
    )
    def test_a_job_with_no_lots_needs_a_reason_for_a_failure_or_an_unapproved_test(
        self, bench, wet_density, until, cause
    ):
        bench.shot(PASS)
        bench.shot(wet_density, until)
        with pytest.raises(Refused, match=f"Test 2: It is (an )?{cause}"):
            issue(bench, narrative="")

    def test_no_reason_covers_a_test_under_review_and_only_a_supervisor_signs(self, bench, pads):
        with pytest.raises(Forbidden):
            issue(bench, "letter", pads[:1], by=bench.technician)
        bench.correct(bench.curve, 1, "A slip.", {"peak_max_dry_density": "1690"})
        with pytest.raises(Refused, match="under review"):
            issue(bench, "letter", pads[:1], exception="It cannot wait.")

    def test_a_reason_holds_only_for_what_the_page_showed(self, bench, pads):
        page = form(bench, "final/")
        bench.shot(FAIL, lot=pads[0], lift=1)
        typed = WORDS | {"exception": "Lot 3 waits."}
        assert (page.save(typed), page.holds(typed), Report.objects.count()) == (200, True, 0)
        assert "Test 4 is an open failure" in words_on(page.response)
        posted = dict(page.fields)
        assert (page.save(), page.save(posted), Report.objects.count()) == (302, 302, 1)

    @pytest.mark.parametrize(
        ("typed", "cause"),
        [
            ({"opinion": " "}, "Give your opinion"),
            ({"opinion": "For {owner}."}, "There is no field {owner}"),
            ({"opinion": "For {client."}, "lost one of its braces"),
            ({"opinion": "For {client}."}, "the client is not given"),
            ({"opinion": "\U0010fffd It is sound."}, "cannot be printed"),
        ],
    )
    @pytest.mark.parametrize("path", ["letters/", "final/"])
    def test_hardpan_writes_no_opinion_and_prints_no_empty_field(self, bench, pads, typed, cause, path):
        page = form(bench, path)
        assert page.save(typed, exception="Later.") == 200
        assert (cause in words_on(page.response), Report.objects.count()) == (True, 0)

    def test_one_action_issues_and_mails_a_letter_for_each_complete_lot_once(self, bench, pads, settings):
        settings.EMAIL_HOST = "127.0.0.1"
        bench.project.recipients.create(name="Inspector", email="inspector@example.com")
        page = form(bench, "letters/")
        assert "Lot 3: Lift 2 has 0 of 1 test." in words_on(page.response)
        posted = page.fields | WORDS | {"save_as": "Pad"}
        for _ in range(2):
            page.client.post(page.url, posted)
            while run_next():
                pass
        assert [each.scope["title"] for each in Report.objects.order_by("number")] == ["Lot 1", "Lot 2"]
        subjects = list(Mail.objects.order_by("pk").values_list("subject", flat=True))
        assert subjects[1] == "Report P-1-R2: Hwy 1. Testing of Lot 2 is complete. 1 passed, 0 failed."
        assert (len(subjects), Wording.objects.get().narrative) == (2, WORDS["narrative"])
        with pytest.raises(Refused, match="P-1-R1 already covers"):
            issue(bench, "letter", pads[:1])

    def test_a_lot_that_fails_before_the_worker_comes_to_it_gets_no_letter(self, bench, pads):
        page = form(bench, "letters/")
        page.save(WORDS)
        bench.shot(FAIL, State.SUBMITTED, lot=pads[0], lift=1)
        bench.finish_jobs()
        said = words_on(page.client.get(page.response.url, follow=True))
        assert "1 letter is issued: Lot 2. No letter is issued for Lot 1." in said

    def test_the_letters_download_together_without_one_that_is_under_review(self, bench, pads):
        for lot in pads[:2]:
            issue(bench, "letter", [lot])
        bench.shot(FAIL, lot=pads[0], lift=1)
        archive = ZipFile(
            BytesIO(signed_in(bench.contractor).get(f"/projects/{bench.project.pk}/reports/letters.zip").content)
        )
        assert archive.namelist() == ["P-1-R2-Lot-2.pdf", "Not included.txt"]


@pytest.mark.usefixtures("unprinted")
class TestStanding:
    @pytest.fixture
    def reports(self, bench, pads):
        """The letters of Lots 1 and 2, and the final report."""
        return [issue(bench, "letter", [lot]) for lot in pads[:2]] + [issue(bench, exception="Lot 3 waits.")]

    def under_review(self, bench, reports):
        """As it is stored, so a change that marks no report shows."""
        bench.finish_jobs()
        return [report in Report.objects.flagged() for report in reports]

    def test_later_passes_and_new_names_are_news(self, bench, pads, reports):
        bench.shot(PASS, lot=pads[2], lift=2)
        bench.shot(PASS, lot=pads[0], lift=1)
        bench.shot(PASS, State.SUBMITTED, lot=pads[1], lift=1)
        pads[0].name = "1A"
        pads[0].save()
        assert self.under_review(bench, reports) == [False] * 3
        page = signed_in(bench.supervisor).get(reports[2].get_absolute_url())
        assert "Testing of Lot 3 has been completed since this was issued. Amend it" in words_on(page)

    def test_a_later_failure_of_any_day_stays_against_its_lots_reports_though_it_is_closed(self, bench, pads, reports):
        later = {"until": State.SUBMITTED, "tested_on": bench.day(1)}
        failed = bench.approve(bench.shot(FAIL, lot=pads[0], lift=1, **later), "It was counted on paper.")
        assert self.under_review(bench, reports) == [True, False, True]
        bench.approve(bench.shot(PASS, asked={"retest": failed.uid}, **later), "It was counted on paper.")
        assert doubts(reports[0]) == ["approved-later"]

    def test_a_failure_in_no_lot_holds_the_letters_until_it_is_closed(self, bench, pads, reports):
        stray = bench.shot(FAIL, area=pads[0].area)
        assert self.under_review(bench, reports) == [True] * 3
        bench.shot(PASS, asked={"retest": stray.uid})
        assert self.under_review(bench, reports) == [False, False, True]

    def test_a_corrected_size_or_rule_is_held_against_what_was_issued(self, bench, pads, reports):
        for lifts, expected in ((2, [False, True, True]), (1, [False] * 3)):
            pads[1].lift_count = lifts
            pads[1].save()
            assert self.under_review(bench, reports) == expected
        pads[0].area.least_per_lift = 2
        pads[0].area.save()
        assert self.under_review(bench, reports) == [True] * 3

    def test_a_lot_that_was_forgotten_is_held_against_the_final_report(self, bench, pads, reports):
        Lot.objects.create(area=pads[0].area, name="4", lift_count=1)
        assert self.under_review(bench, reports) == [False, False, True]

    def test_a_quota_that_is_not_met_is_open_work_for_a_final_report_and_not_for_a_letter(self, bench, pads, reports):
        bench.project.check_every = 2
        bench.project.save()
        assert self.under_review(bench, reports) == [False, False, True]
        with pytest.raises(Refused, match="Check tests: Short by 1, with 0 of 1"):
            issue(bench, "interim", pads[:2])

    def test_an_amendment_is_read_again_and_says_what_changed(self, bench, pads, reports):
        pads[0].lift_count = 2
        pads[0].save()
        with pytest.raises(Refused, match="must be read again"):
            issuing.amend(bench.supervisor, reports[0], "It has two lifts.")
        page, twin = (Page(bench.supervisor, f"/reports/{reports[0].uid}/amend/") for _ in range(2))
        assert (page.holds(WORDS), page.save(reason="It has two lifts.")) == (True, 200)
        assert (page.save(exception="Lift 2 was not seen."), twin.save(reason="Again.", exception="Too.")) == (302, 200)
        bench.finish_jobs()
        new = Report.objects.get(replaces=reports[0])
        assert new.changes == [
            {"label": "Lot 1", "why": "It is no longer complete. Lift 2 has 0 of 1 test.", "lines": []}
        ]
        assert (doubts(reports[0]), doubts(new), all_faults()) == (["superseded"], [], [])

    def test_a_final_report_stands_in_the_way_of_no_daily_report(self, bench, reports):
        assert issuing.issue(bench.supervisor, bench.project, "daily", bench.day(2), bench.day(2), uuid4()).number == 4
