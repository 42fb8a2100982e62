"""Every registered kind of record goes from entry to report, and out to a file and back, so that none is half wired.

A new kind needs only its readings, in `tests/life/readings.py`.
"""

from decimal import Decimal
from random import Random
from uuid import uuid4

import pytest
from django.db import transaction
from django.utils import timezone

from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.specifications import save_specification
from labsite.files import read_stored
from labsite.records.models import Family, Record, State
from labsite.records.working.registry import KINDS
from labsite.reports.models import Report
from labsite.tables.columns import Answers
from tests.bench import Bench, pdf_pages, signed_in, words_on
from tests.life import stories
from tests.life.lab import Lab

IMPORTED_AS = {Family.FIELD_TEST: "tests", Family.CURVE: "curves", Family.INDEX_TEST: "samples"}


@pytest.fixture(scope="module")
def lab(django_db_setup, django_db_blocker):
    """One record of each kind is entered and approved, by the pages and the API."""
    with django_db_blocker.unblock(), transaction.atomic():
        bench = Bench()
        bench.project.delete()
        with timezone.override(bench.lab.zone):
            bench.walker = Lab(Random(1), lambda kind, words: pytest.fail(f"{kind}: {words}"))
            stories.one_of_every_kind(bench.walker)
            bench.finish_jobs()
            yield bench
        transaction.set_rollback(True)


def key_results(record):
    lines = record.registered.lines(record.outcome["units"])
    return {line.name: text for line in lines if line.key_result and (text := record.values.get(line.printed_name))}


def lacking(record, text):
    return [figure for figure in key_results(record).values() if figure not in text]


def report_on(lab, record):
    """Gives the text of the report that holds records of its family."""
    if record.family == Family.CALIBRATION:
        content = lab.download(lab.supervisor, signed_in(lab.supervisor).post("/equipment/book/"))
        return " ".join(pdf_pages(content))
    if record.family in (Family.FIELD_TEST, Family.VISIT) or record.kind == "ATT-20":
        lab.walker.issue(record.project, "daily", record.tested_on, record.tested_on)
    else:
        lab.walker.issue_about(record.logged_sample if record.family == Family.INDEX_TEST else record)
    lab.finish_jobs()
    return " ".join(pdf_pages(read_stored(Report.objects.latest("pk").file)))


def comes_back(lab, record, extension):
    """Exports it, with what it is compared with, and imports the file into a new project."""
    project = record.project
    copy = lab.open_project(number=uuid4().hex[:8], name="Copy", units=project.units, methods=project.methods)
    if is_judged := record.family == Family.FIELD_TEST:
        limits = {"least_pct": Decimal(95), "most_dry_pct": 2, "most_wet_pct": 2}
        save_specification(lab.supervisor, copy, {"name": record.specification.name, **limits})
    for each in (record.curve, record) if is_judged else (record,):
        content = project_file(project, Record.objects.filter(pk=each.pk), extension)
        answers = Answers(units=copy.units, ticked=copy.methods)
        assert Import(lab.technician, parse_file(IMPORTED_AS[each.family], content, answers), copy).save("a file") == 1
    return copy.records.get(family=record.family).specific()


@pytest.mark.parametrize("key", KINDS)
def test_a_kind_is_entered_reviewed_printed_reported_exported_and_imported(lab, db, key):
    record = Record.objects.filter(kind=key, state=State.APPROVED).earliest("pk").specific()
    client, url = signed_in(lab.supervisor), record.get_absolute_url()
    started_from = f"item={record.item_id}" if record.family == Family.CALIBRATION else f"project={record.project_id}"
    if key != "ATT-20":
        assert signed_in(lab.technician).get(f"/records/new/{key}/?{started_from}").status_code == 200

    page = client.get(url)
    assert record.label in words_on(page) and not lacking(record, words_on(page))
    assert not lacking(record, " ".join(pdf_pages(client.get(f"{url}sheet.pdf").getvalue())))
    if "plot.svg" in page.text or record.plot():
        assert b"<svg" in client.get(f"{url}plot.svg").getvalue()

    reported = report_on(lab, record)
    if record.family == Family.CALIBRATION:
        assert record.item.code in reported
    elif record.family == Family.VISIT:
        assert record.work_observed in reported
    elif record.family == Family.SAMPLE:
        assert record.source in reported
    else:
        assert key_results(record) and not lacking(record, reported)

    if record.family in IMPORTED_AS:
        for extension in ("xlsx", "ags") if getattr(record, "AGS_GROUPS", None) else ("xlsx",):
            back = comes_back(lab, record, extension)
            # A one-point is tied to its own field test, so its peak comes in as a supplied curve.
            assert back.kind == ("curve" if key == "ATT-20" else key)
            assert key_results(back) == key_results(record)
