"""Fills a lab with years of made-up work. It runs inside that lab's own process."""

import copy
from datetime import timedelta
from uuid import uuid4

from django.db import connection, transaction

from density.demo.alberta import Highway
from density.demo.lab import set_passwords
from density.demo.reporting import specify
from density.models import Failure
from labsite.files import store
from labsite.records.guarding import guards
from labsite.records.life import bulk
from labsite.records.models import Action, Event, State
from labsite.reports.models import Report, ReportEntry
from tests.bench import Bench
from tests.sites import PASSWORD

DAY = 20
"""Tests to a day, and to a report."""


def fill(*sizes):
    """A project of each size. One test in 20 failed and was closed, and one in 100 was revised.

    The last project is today's: it also has an open failure, and 40 tests that wait for review.
    """
    guards.drop_guards()
    bench = Bench()
    highway = Highway(bench)
    highway.volutester = bench.volutester
    for number, size in enumerate(sizes, 1):
        with transaction.atomic():
            project = bench.project = bench.open_project(number=f"B-{number}", name="Made up", contractor="Roads Ltd.")
            highway.project, highway.top = project, specify(bench, project, "Top", 95, 3, 2)
            curve = bench.proctor()
            bench.enter("sample", project, 3, {"source": "Pit 5", "description": "Brown clay"})
            compactions = [92, *(96 + step / 5 for step in range(DAY - 1))]
            day = [
                highway.test(2, highway.readings(curve, 10_000 + 90 * n, 5, each)) for n, each in enumerate(compactions)
            ]
            repeat([test.specific() for test in day], size)
            Failure.objects.filter(project=project).update(is_open=False)
            if number < len(sizes) - 5:
                project.closed = True
                project.save()
        if number in (1, 10) and connection.vendor == "postgresql":
            connection.cursor().execute("ANALYZE")
    bench.failing()
    for station in range(40):
        highway.test(1, highway.readings(curve, station * 50, 5, 98), State.SUBMITTED)
    set_passwords(PASSWORD)
    guards.install_guards()


def repeat(day, size):
    """Copies of one day's approved tests, with their history and their reports."""
    first, file = day[0], store("reports", b"%PDF")
    for start in range(DAY, size, 1000):
        tests = [as_number(day[number % DAY], number + 1) for number in range(start, min(start + 1000, size))]
        replaced = [as_number(test, test.number, test.lineage) for test in tests if test.number % 100 == 2]
        for test in replaced:
            test.state, test.revision = State.SUPERSEDED, 1
        bulk.insert([*tests, *replaced])
        actions = (Action.CREATED, Action.SUBMITTED, Action.APPROVED)
        Event.objects.bulk_create(
            Event(record_id=t.pk, user=t.technician, action=each) for t in tests for each in actions
        )
        failed = [test for test in tests if test.verdict == "fail"]
        Failure.objects.bulk_create(
            Failure(test_id=t.pk, project=t.project, is_open=False, standing="Accepted.") for t in failed
        )
        issued = {
            "project": first.project,
            "issued_by": first.approved_by,
            "state": "current",
            "file": file,
            "sha256": "0",
            "as_issued": {"left_out_failures": []},
        }
        reports = Report.objects.bulk_create(
            Report(number=t.number, label=t.number, until=t.tested_on, **issued) for t in tests[::DAY]
        )
        ReportEntry.objects.bulk_create(
            ReportEntry(report=reports[index // DAY], record_id=test.pk, was_current=True)
            for index, test in enumerate(tests)
        )


def as_number(test, number, lineage=None):
    made = copy.copy(test)
    made.uid, made.number = uuid4(), number
    made.lineage = lineage or made.uid
    made.tested_on -= timedelta(days=(2000 - number) // DAY)
    return made
