"""The one-page daily report, its names, and issuing it."""

from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from density.demo.building import VISIT, sketch_jpeg
from labsite.accounts.models import Signature
from labsite.files import read_stored
from labsite.mail.models import Mail
from labsite.records.life import moves
from labsite.records.life.attaching import attach
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.models import Report
from labsite.reports.standing import standing_of
from tests.bench import pdf_pages, signed_in


def change(row, **values):
    vars(row).update(values)
    row.save()


def pages(report):
    return pdf_pages(read_stored(report.file))


@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_a_day_of_fifteen_tests_with_its_visit_is_one_page(bench, paper):
    change(bench.lab, paper=paper)
    change(bench.project, methods=["nuclear", "curve"], client="Owners Inc.", site_address="4 Mill Road")
    bench.project.recipients.create(name="City Engineer", email="city@example.com")
    failed = bench.shot("1806", remarks="Pumping under the roller")
    bench.shot("2005", asked={"retest": failed.uid})
    for number in range(13):
        bench.shot("2005", station=str(1100 + number), offset="2 m Lt", lift="3", mode="direct", probe_depth="150")
    bench.enter("visit", bench.project, 2, VISIT)
    (page,) = pages(bench.issue(comment="Good work all day."))
    # The specification is 95 %, and 2 points each side of 19.4.
    assert "1 1513 1679 19.4 19.4 17.4–21.4 90.1 95 Fail" in page
    said = ("Client Owners Inc.", "Contractor Roads Ltd.", "4 Mill Road", "Pumping under the roller", "City Engineer")
    said += ("Bay C2 was soft", "Told: Foreman", "density 2500", "standard effort", "Good work all day.")
    assert [words for words in said if words not in page] == []


@pytest.mark.parametrize(
    ("methods", "chosen", "has_them"), [([], None, True), (["nuclear"], None, False), ([], False, False)]
)
def test_worksheets_follow_where_the_project_uses_an_agencys_forms(bench, methods, chosen, has_them):
    change(bench.project, methods=methods, prints_worksheets=chosen)
    bench.shot("2005")
    assert ("FIELD DENSITY TESTS" in " ".join(pages(bench.issue()))) == has_them


def test_a_visit_with_no_test_is_reported_with_the_photos_that_it_had_at_issue(bench):
    with pytest.raises(Refused, match="Work observed"):
        bench.enter("visit", bench.project, 2, {"hours_on_site": "2"})
    visit = bench.enter("visit", bench.project, 2, {"hours_on_site": "2", "work_observed": "Rained out."})
    attach(bench.technician, visit, ContentFile(sketch_jpeg(), "a.jpg"), "The flooded cut")
    report = bench.issue()
    assert all(words in pages(report)[0] for words in ("holds no test", "Rained out.", "The flooded cut"))
    bench.correct(visit, 1, "It was the next lot.", {"work_observed": "Lot 5 was rained out."})
    assert standing_of(report).word == "in-doubt"


def test_a_signature_goes_only_on_what_its_owner_issues(bench):
    def pictures(report):
        return len(PdfReader(BytesIO(read_stored(report.file))).pages[0].images)

    typed = {"title": "P.Eng.", "licence_number": "4471", "picture": SimpleUploadedFile("s.jpg", sketch_jpeg())}
    signed_in(bench.supervisor).post("/signature/", typed)
    bench.supervisor.refresh_from_db()
    bench.shot("2005")
    signed = bench.issue()
    assert ("Issued by Supervisor P.Eng., Licence no. 4471" in pages(signed)[0], pictures(signed)) == (True, 1)
    amended = issuing.amend(bench.admin, signed, "Again.")
    bench.finish_jobs()
    amended.refresh_from_db()
    assert ("4471" in pages(amended)[0], pictures(amended), Signature.objects.count()) == (False, 0, 1)


def test_the_e_mail_leads_with_what_passed_and_what_is_open(bench, settings):
    settings.EMAIL_HOST = "mail.invalid"
    bench.project.recipients.create(name="Foreman", email="foreman@example.com")
    bench.shot("2005")
    bench.shot("1806", station="1200")
    bench.issue()
    mail = Mail.objects.get()
    assert mail.subject.endswith("1 passed, 1 failed; 1 still open.")
    assert mail.body.splitlines()[1] == "Open: Test 2, 1+200: 90.1 %, 4.9 % under the 95.0 % minimum."


def test_one_action_issues_every_project_that_is_ready(bench):
    other, unready = (bench.open_project(number=number, name=number) for number in ("P-2", "P-3"))
    bench.shot("2005")
    for project in (other, unready):
        bench.shot("2005", project=project, curve=(curve := bench.supplied(project=project)))
    bench.shot("2005", State.SUBMITTED, project=unready, curve=curve)
    client = signed_in(bench.supervisor)
    ticked = [day.key for day in client.get("/reports/ready/").context["days"] if not day.unapproved]
    for _ in range(2):
        client.post("/reports/ready/", {"chosen": ticked})
    assert sorted(Report.objects.values_list("label", flat=True)) == ["P-1-R1", "P-2-R1"]


def test_lists_find_tests_and_show_what_is_closed_and_what_waits(bench):
    failed = bench.shot("1806", location="Culvert 9")
    bench.shot("2005", asked={"retest": failed.uid})
    bench.shot("2005", State.DRAFT, curve="", location="New borrow")
    client = signed_in(bench.supervisor)
    assert "Failed, closed" in client.get(f"/projects/{bench.project.pk}/tests/").text
    assert "New borrow" in client.get("/").text.partition("Tests waiting for a curve")[2]
    assert len(client.get("/tests/?q=culvert").context["found"]) == 2
    assert [len(client.get(f"/tests/?q={words}").context["found"]) for words in ("1000", "test+2")] == [3, 1]
    assert signed_in(bench.outsider).get("/tests/?q=culvert").context["found"] == []
    assert [len(client.get(f"/projects/?q={words}").context["projects"]) for words in ("roads+hwy", "pad")] == [1, 0]


def test_a_report_that_names_a_failure_is_in_doubt_once_that_test_is_approved_as_a_pass(bench):
    bench.shot("2005")
    slip, report = bench.shot("1806", State.SUBMITTED), bench.issue()
    draft = bench.move("recall", slip, by=bench.technician)
    draft = moves.save(bench.technician, draft, {"wet_density": "2005"}, draft.version)
    bench.approve(moves.submit(bench.technician, draft, draft.version))
    assert standing_of(report).word == "in-doubt"
