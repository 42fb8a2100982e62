"""Measurements that run in a lab's own process, of this release or an earlier one. Each prints one JSON value."""

import json
import random
import resource
import shutil
import time
from contextlib import contextmanager
from datetime import date, timedelta
from unittest import mock
from uuid import uuid4

from django.conf import settings
from django.db import connection, transaction
from django.test import Client
from labsite.records.entry import entry_of

from density.demo.crew import Crew
from density.demo.figures import FIGURE_3
from density.reports.composing import unissued
from equipment.models import Item
from labsite.accounts.models import Lab, User
from labsite.jobs.running import run_next
from labsite.pdf import reuse
from labsite.projects.models import Project
from labsite.reports import issuing
from labsite.tables.columns import Answers

try:
    from density.exchange.parsing.files import parse_file
    from density.exchange.saving.importer import Import
except ImportError:
    from density.exchange.importing import Import
    from density.exchange.reading import understand as parse_file


@contextmanager
def timed():
    """Gives the whole time, and that of the longest transaction, for which other writers would wait."""
    found, begun, enter, leave = {"locked": 0}, [], transaction.Atomic.__enter__, transaction.Atomic.__exit__

    def entering(atomic):
        begun.append(time.perf_counter())
        enter(atomic)

    def leaving(atomic, *problem):
        leave(atomic, *problem)
        found["locked"] = max(found["locked"], time.perf_counter() - begun.pop())

    start = time.perf_counter()
    with mock.patch.multiple(transaction.Atomic, __enter__=entering, __exit__=leaving):
        yield found
    found["seconds"] = time.perf_counter() - start


def analyze():
    """What autovacuum does within a minute of a large change."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")


def book(number):
    """Through the worker's own function, with nothing cached."""
    shutil.rmtree(settings.DATA_FOLDER / "rendered", ignore_errors=True)
    project, user = Project.objects.get(number=number), User.objects.get(username="supervisor")
    with timed() as found:
        report = issuing.issue(user, project, "book", None, project.records.latest("tested_on").tested_on, uuid4())
        while run_next():
            pass
    report.refresh_from_db()
    assert report.state == "current"
    largest = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(
        json.dumps(
            found | {"megabytes": largest / 1024, "url": f"/reports/{report.uid}/report.pdf", "file": report.file}
        )
    )


def pdfs():
    """The time of each kind of PDF, with nothing cached: the second of two rounds, so that the fonts are loaded."""
    project, user = Project.objects.latest("pk"), User.objects.get(username="supervisor")
    approved, client = project.records.filter(state="approved"), Client(SERVER_NAME="127.0.0.1")
    test, curve = (approved.filter(kind=kind).earliest("number") for kind in ("ATT-8", "ATT-23"))
    last = approved.filter(kind="ATT-8").latest("tested_on").tested_on - timedelta(days=5)
    lab_report = project.reports.filter(kind="lab").first() or issuing.issue_about(user, curve)
    client.force_login(user)

    def fetched(address):
        return lambda: client.get(address).getvalue()

    def report(kind, days, worksheets):
        project.prints_worksheets = worksheets
        return unissued(project, kind, last - timedelta(days=days - 1), last)

    works = {
        "A test's worksheet": fetched(f"/records/{test.uid}/sheet.pdf"),
        "A Proctor's worksheet": fetched(f"/records/{curve.uid}/sheet.pdf"),
        "A daily report of 20 tests": lambda: report("daily", 1, False),
        "The same, with its worksheets": lambda: report("daily", 1, True),
        "A lab report": lambda: issuing.COMPOSERS["lab"](lab_report, approved.filter(pk=curve.pk), lambda *_: None),
        "A book of 100 tests": lambda: report("book", 5, True),
    }
    found = {}
    with mock.patch.object(reuse, "_kept", return_value=mock.Mock(**{"get.return_value": None})):
        for name, work in [*works.items()] * 2:
            start = time.perf_counter()
            assert work().startswith(b"%PDF"), name
            found[name] = time.perf_counter() - start
    print(json.dumps(found))


def importing(rows, number):
    """Each row has readings of its own, and they spread over a hundred days."""
    chance, today = random.Random(rows), date.today()
    names = [name for name in FIGURE_3 if name != "station"][:-2]
    varied = {"final_reading": 0, "soil_rocks_container_g": 1, "wet_soil_pan_g": 1, "dry_soil_pan_g": 1, "pan_g": 1}
    lines = [["tested_on", "station", "curve", "volutester", *names]]
    for row in range(rows):
        own = {
            name: f"{float(FIGURE_3[name]) * chance.uniform(0.99, 1.01):.{places}f}" for name, places in varied.items()
        }
        day = today - timedelta(days=1 + row * 99 // rows)
        lines.append([str(day), f"{rows}+{row % 1000:03}", "1", "V-1", *((FIGURE_3 | own)[name] for name in names)])
    user, project = User.objects.get(username="technician"), Project.objects.get(number=number)
    with timed() as found:
        understood = parse_file("tests", "\n".join(map(",".join, lines)).encode(), Answers(units="si"))
        assert Import(user, understood, project).save("the benchmark") == rows
    print(json.dumps(found))


def sheet(kind):
    """The address and the entry of a new test that passes. All of a run's are of one day, curve and gauge."""
    project = Project.objects.latest("pk")
    entry = entry_of(project.records.filter(state="submitted", kind="ATT-8").first().specific())
    if kind == "nuclear":
        people = (User.objects.get(username=name) for name in ("technician", "supervisor", "contractor"))
        crew, gauge = Crew(Lab.current(), *people), Item.objects.create(type="gauge", code="G-1")
        crew.calibrate("gauge-calibration", gauge, 100, certificate_number="C-1", calibrated_by="The maker")
        crew.calibrate("standard-count", gauge, 1, density_count=2500, moisture_count=600)
        entry = {name: entry[name] for name in ("tested_on", "station", "curve", "specification")}
        entry |= {"gauge": gauge.pk, "mode": "backscatter", "wet_density": "2030", "gauge_moisture_pct": "15.8"}
    print(json.dumps({"address": f"/records/new/{kind}/?project={project.pk}", "entry": entry}))
