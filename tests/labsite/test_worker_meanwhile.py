"""The worker may finish between any two queries of a page. The page then says what was true before, or after."""

from itertools import count

import pytest
from django.db import connection, transaction
from django.test import Client

from labsite.api.models import Token
from labsite.jobs.models import Job
from labsite.records.life import reworking
from labsite.reports import issuing
from labsite.reports.models import Report
from tests.bench import signed_in


@pytest.fixture(autouse=True)
def blank_paper(monkeypatch):
    monkeypatch.setitem(issuing.COMPOSERS, "daily", lambda *arguments: b"%PDF")


class WorkerBeforeQuery:
    """It counts only the queries outside the page's own transactions, since those hold the worker off."""

    def __init__(self, bench, number):
        self.bench, self.left, self.depth = bench, number, len(connection.atomic_blocks)

    def __call__(self, execute, sql, *arguments):
        if sql.lstrip("(").startswith("SELECT") and len(connection.atomic_blocks) == self.depth:
            self.left -= 1
            if self.left == 0:
                self.bench.finish_jobs()
        return execute(sql, *arguments)


def answers(bench, read):
    """What `read` gives with the worker's turn before each of its queries, and with no turn."""
    found = set()
    for number in count(1):
        with transaction.atomic():
            with connection.execute_wrapper(worker := WorkerBeforeQuery(bench, number)):
                found.add(read())
            transaction.set_rollback(True)
        if worker.left > 0:
            return found


def phrases_on(client, url, *phrases):
    def read():
        text = client.get(url, follow=True).text
        return " and ".join(phrase for phrase in phrases if phrase in text)

    return read


def listed_in_the_api(bench, report):
    headers = {"Authorization": f"Bearer {Token.issue(bench.contractor, 'test')}"}

    def read():
        items = Client().get("/api/v1/reports", headers=headers).json()["items"]
        (item,) = [each for each in items if each["uid"] == str(report.uid)]
        return item["standing"], item["being_checked"]

    return read


@pytest.fixture
def amended(bench):
    """A report that is under review, and its amendment, which waits for the worker."""
    test, report = bench.shot("2005"), bench.issue()
    bench.correct(test, 0, "Misread.", {"wet_density": "1806"})
    return report, issuing.amend(bench.supervisor, report, "Corrected.")


def test_a_report_that_has_just_been_prepared_is_never_said_to_have_failed(bench, amended):
    _, amendment = amended
    phrases = "data-reload", ">Download<", "could not be prepared"
    read = phrases_on(signed_in(bench.supervisor), amendment.get_absolute_url(), *phrases)
    assert answers(bench, read) == {"data-reload", ">Download<"}


def test_a_report_whose_job_has_failed_or_is_forgotten_can_be_tried_again(bench, amended):
    _, amendment = amended
    read = phrases_on(signed_in(bench.supervisor), amendment.get_absolute_url(), "data-reload", "No font.", "Try again")
    Job.objects.update(state=Job.State.FAILED, message="No font.")
    assert read() == "No font. and Try again"
    Job.objects.all().delete()
    assert read() == "Try again"


def test_a_report_under_review_never_reads_as_current_while_its_amendment_replaces_it(bench, amended):
    report, _ = amended
    read = phrases_on(Client(), report.proof_path, "is current", "is under review", "is superseded")
    assert answers(bench, read) == {"is under review", "is superseded"}
    assert answers(bench, listed_in_the_api(bench, report)) == {("in-doubt", False), ("superseded", False)}


def test_a_report_that_waits_to_be_compared_never_reads_as_current_while_the_worker_compares_it(bench, monkeypatch):
    bench.shot("2005")
    report = bench.issue()
    monkeypatch.setattr(reworking, "AT_ONCE", 0)
    bench.move("void", bench.count, "Wrong block.")
    assert not Report.objects.flagged().exists()
    assert answers(bench, listed_in_the_api(bench, report)) == {("stands", True), ("in-doubt", False)}
    assert answers(bench, phrases_on(Client(), report.proof_path, "is current", "is under review")) == {
        "is under review"
    }
