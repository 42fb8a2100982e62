"""Closing a project."""

from uuid import uuid4

from density.open_work import open_work
from labsite.backups.verifying import all_faults
from labsite.projects.models import Project
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.models import Report
from tests.bench import signed_in, words_on
from tests.labsite.test_stale_forms import Page


def address(bench):
    return f"/projects/{bench.project.pk}/close/"


def is_closed(bench):
    return Project.objects.get(pk=bench.project.pk).closed


def listed(bench):
    return {each.title: [item.label for item in each.items] for each in open_work(bench.supervisor, bench.project)}


def test_a_finished_project_is_closed_and_reopened_from_its_settings(bench):
    bench.passing()
    bench.issue()
    page = Page(bench.supervisor, address(bench))
    assert (f'{address(bench)}">Close project' in page.response.text, listed(bench)) == (True, {})
    assert (page.save(move="close"), is_closed(bench)) == (302, True)
    page = Page(bench.supervisor, address(bench))
    assert "Reopen project" in page.response.text
    assert (page.save(move="reopen"), is_closed(bench), all_faults()) == (302, False, [])


def test_all_that_is_open_is_listed_with_a_link(bench):
    bench.project.check_every = 10
    bench.project.save()
    bench.project.areas.create(name="Pads").lots.create(name="7", lift_count=1)
    revised, doubted = bench.shot(2005), bench.shot(2005, curve=bench.supplied())
    bench.issue()
    bench.move("revise", revised, "Misread.")
    bench.correct(doubted.curve, 0, "Misread.", {"peak_max_dry_density": "1700"})
    bench.failing(days_ago=1), bench.failing(State.SUBMITTED), bench.passing(State.DRAFT)
    bench.enter("sample", bench.project, 3, {"source": "Pit", "description": "Clay", "wants_proctor": "yes"})
    bench.passing(days_ago=3)
    issuing.issue(bench.supervisor, bench.project, "daily", bench.day(3), bench.day(3), uuid4())
    assert listed(bench) == {
        "Open failures": ["Test 3", "Test 4"],
        "Lots that are not complete": ["Lot 7"],
        "Quotas that are not met": ["Check tests"],
        "Records under review": ["Test 2"],
        "Revisions under way": ["Test 1 rev. 1"],
        "Records waiting for review": ["Test 4"],
        "Drafts": ["Test 5"],
        "Samples waiting for tests": ["Sample 1"],
        "Approved tests in no report": ["Test 3"],
        "Reports that are not current": ["Report P-1-R1", "Report P-1-R2"],
        "Final report": ["Reports"],
    }
    page = Page(bench.supervisor, address(bench))
    links = page.document.xpath("//main//table//a/@href")
    assert [page.client.get(link).status_code for link in links] == [200] * 13
    assert (page.save(move="close"), is_closed(bench)) == (302, True)


def test_a_final_report_is_asked_for_until_one_is_current(bench):
    bench.project.areas.create(name="Pad", lift_count=1)
    assert "Final report" in listed(bench)
    final = {"kind": Report.Kind.FINAL, "until": bench.day(0), "issued_by": bench.supervisor, "sha256": "0"}
    bench.project.reports.create(number=1, **final)
    assert "Final report" in listed(bench)
    bench.project.reports.create(number=2, state=Report.State.CURRENT, **final)
    assert "Final report" not in listed(bench)


def test_a_list_that_has_changed_is_shown_again(bench):
    page = Page(bench.supervisor, address(bench))
    bench.failing(State.SUBMITTED)
    assert (page.save(move="close"), is_closed(bench), "Test 1" in words_on(page.response)) == (409, False, True)
    assert (page.save(move="close"), is_closed(bench)) == (302, True)


def test_only_a_supervisor_closes_a_project(bench):
    for user in (bench.technician, bench.contractor, bench.outsider):
        client = signed_in(user)
        answers = client.get(address(bench)), client.post(address(bench), {"move": "close"})
        assert [each.status_code for each in answers] == [403, 403]
    assert not is_closed(bench)


def test_a_client_finds_a_closed_projects_reports_without_a_search(bench):
    bench.passing()
    report = bench.issue()
    Page(bench.supervisor, address(bench)).save(move="close")
    client, reports = signed_in(bench.contractor), f"/projects/{bench.project.pk}/reports/"
    for url in ("/", "/projects/"):
        assert (f'href="{reports}"' in client.get(url).text, "Closed" in words_on(client.get(url))) == (True, True)
        assert "Hwy 1" not in words_on(signed_in(bench.technician).get(url))
        assert "Hwy 1" not in words_on(signed_in(bench.person(f"other{len(url)}", "contractor")).get(url))
    assert report.get_absolute_url() in client.get(reports).text
    assert "Current" in words_on(client.get(report.get_absolute_url()))
    assert client.get(f"{report.get_absolute_url()}report.pdf").getvalue().startswith(b"%PDF")
