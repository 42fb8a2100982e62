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
from labsite.inserting import insert_rows
from labsite.records.guarding import guards
from labsite.records.life import bulk
from labsite.records.models import Action, Event, State
from labsite.reports.models import Report, ReportCheck, ReportEntry
from tests.bench import Bench
from tests.sites import PASSWORD

DAY = 20
"""Tests to a day, and to a report."""


def fill(*sizes):
    """A project of each size. One test in 20 failed and was closed, and one in 100 was revised.

    Each project ended ten days before the next, and all but six are closed. The last is today's: it also has an open
    failure, and 40 tests that wait for review.
    """
    guards.drop_guards()
    bench = Bench()
    highway = Highway(bench)
    highway.volutester = bench.volutester
    for number, size in enumerate(sizes, 1):
        with transaction.atomic():
            project = bench.project = bench.open_project(number=f"B-{number}", name="Made up", contractor="Roads Ltd.")
            highway.project, highway.top = project, specify(bench, project, "Top", 95, 3, 2)
            curve, later = bench.proctor(), len(sizes) - number
            bench.enter("sample", project, 3, {"source": "Pit 5", "description": "Brown clay"})
            # Nothing reads a closed project's figures, so two tests do for its day.
            compactions = [92, *(96 + step / 5 for step in range(DAY - 1 if later < 6 else 1))]
            day = [
                highway.test(2, highway.readings(curve, 10_000 + 90 * n, 5, each)) for n, each in enumerate(compactions)
            ]
            repeat([test.specific() for test in day], size, 10 * later)
            Failure.objects.filter(project=project).update(is_open=False)
            project.members.remove(*[bench.technician] * (len(sizes) > 2 and later > 0))
            project.closed = later >= 6
            project.save()
        if number in (1, 10) and connection.vendor == "postgresql":
            connection.cursor().execute("ANALYZE")
    bench.failing()
    for station in range(40):
        highway.test(1, highway.readings(curve, station * 50, 5, 98), State.SUBMITTED)
    set_passwords(PASSWORD)
    guards.install_guards()


def repeat(made, size, days_ago):
    """Copies of one day's approved tests, with their history and their reports."""
    first, file, day = made[0], store("reports", b"%PDF"), [*made, *made[-1:] * (DAY - len(made))]
    for start in range(0, size, 1000):
        numbers = range(max(start, len(made)), min(start + 1000, size))
        tests = [as_number(day[n % DAY], n + 1, days_ago + (size - 1 - n) // DAY) for n in numbers]
        replaced = [as_number(test, test.number, 0, test.lineage) for test in tests if test.number % 100 == 2]
        for test in replaced:
            test.state, test.revision = State.SUPERSEDED, 1
        bulk.insert([*tests, *replaced])
        actions = (Action.CREATED, Action.SUBMITTED, Action.APPROVED)
        names = ("record", "action", "user", "user_name", "at", "reason", "changes")
        lines = [[t.pk, each, t.technician_id, "", t.approved_at, "", []] for t in tests for each in actions]
        insert_rows(Event, [Event._meta.get_field(name) for name in names], lines)
        failed = [test for test in tests if test.verdict == "fail"]
        Failure.objects.bulk_create(
            Failure(test_id=t.pk, project=t.project, place=t.lineage, is_open=False, standing="Accepted.")
            for t in failed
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
            Report(number=t.number, label=t.number, since=t.tested_on, until=t.tested_on, **issued)
            for t in {t.tested_on: t for t in tests}.values()
        )
        ReportCheck.objects.bulk_create(ReportCheck(report=report) for report in reports)
        of_day = {report.until: report for report in reports}
        ReportEntry.objects.bulk_create(
            ReportEntry(report=of_day[test.tested_on], record_id=test.pk, was_current=True) for test in tests
        )


def as_number(test, number, days_ago, lineage=None):
    made = copy.copy(test)
    made.uid, made.number = uuid4(), number
    made.lineage = lineage or made.uid
    made.tested_on -= timedelta(days=days_ago)
    return made
