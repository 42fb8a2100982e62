"""Measurements that run in a lab's own process, each printing one JSON value."""

import json
import resource
import shutil
import time
from uuid import uuid4

from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext

from density.demo.figures import FIGURE_3
from density.exchange.importing import Import
from density.exchange.reading import understand
from labsite.accounts.models import User
from labsite.jobs.running import run_next
from labsite.projects.models import Project
from labsite.records.models import State
from labsite.records.working.entry import entry_of
from labsite.reports import issuing
from labsite.tables.columns import Answers
from tests.bench import signed_in


def book(number):
    """Through the worker's own function, with nothing cached."""
    shutil.rmtree(settings.DATA_FOLDER / "rendered", ignore_errors=True)
    project = Project.objects.get(number=number)
    start = time.perf_counter()
    report = issuing.issue(
        User.objects.get(username="supervisor"),
        project,
        "book",
        None,
        project.records.latest("tested_on").tested_on,
        uuid4(),
    )
    run_next()
    report.refresh_from_db()
    taken, megabytes = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assert report.state == "current"
    print(
        json.dumps(
            {"seconds": taken, "megabytes": megabytes, "url": f"/reports/{report.uid}/report.pdf", "file": report.file}
        )
    )


def pages():
    """The addresses to time, with the number of queries that each makes."""
    project = Project.objects.latest("pk")
    waiting = project.records.filter(state=State.SUBMITTED).first().specific()
    addresses = {
        "Home": "/",
        "List of tests": f"/projects/{project.pk}/tests/",
        "Review queue": "/review/",
        "Review of a test": waiting.get_absolute_url(),
        "Save": f"/records/new/ATT-8/?project={project.pk}",
    }
    client, entry, found = signed_in(User.objects.get(username="supervisor")), entry_of(waiting), {}
    for name, address in addresses.items():
        with CaptureQueriesContext(connection) as queries:
            response = client.post(address, entry | {"version": 0}) if name == "Save" else client.get(address)
        assert response.status_code == (302 if name == "Save" else 200)
        found[name] = {"address": address, "queries": len(queries)}
    print(json.dumps({"pages": found, "entry": entry}))


def importing(rows):
    project, names = Project.objects.get(number="B-1"), [name for name in FIGURE_3 if name != "station"][:-2]
    lines = [["tested_on", "station", "curve", "volutester", *names]]
    lines += [
        ["2026-01-05", f"{rows}+{n % 1000:03}", "1", "V-1", *(FIGURE_3[name] for name in names)] for n in range(rows)
    ]
    start = time.perf_counter()
    found = understand("tests", "\n".join(map(",".join, lines)).encode(), Answers(units="si"))
    assert Import(User.objects.get(username="technician"), found, project).save("the benchmark") == rows
    print(time.perf_counter() - start)
