"""Measurements that run in a lab's own process, each printing one JSON value."""

import json

from django.db import connection
from django.test.utils import CaptureQueriesContext

from equipment.models import Item
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.models import Family, State
from labsite.records.working.entry import entry_of
from labsite.worker import CHORES
from tests.bench import signed_in
from tests.benchmarks.either_release import timed

OPENED_BY = {"Status": "admin", "The tablet's kit": "technician"}


def pages():
    """The addresses to time, with the number of queries that each makes."""
    project = Project.objects.latest("pk")
    waiting = project.records.filter(state=State.SUBMITTED, family=Family.FIELD_TEST).first().specific()
    addresses = {
        "Home": "/",
        "Projects": "/projects/",
        "Project overview": project.get_absolute_url(),
        "List of tests": f"/projects/{project.pk}/tests/",
        "Search of all tests": "/tests/?q=10%2B090",
        "Review queue": "/review/",
        "Review of a test": waiting.get_absolute_url(),
        "Failures": "/failures/",
        "Reports": f"/projects/{project.pk}/reports/",
        "A report": project.reports.first().get_absolute_url(),
        "Reports ready to issue": "/reports/ready/",
        "Bench": "/bench/",
        "Curve library": "/curves/",
        "Equipment": "/equipment/",
        "An item": Item.objects.get(code="V-1").get_absolute_url(),
        "History": "/history/",
        "Status": "/status/",
        "The tablet's kit": "/field/kit/",
        "Save": f"/records/new/ATT-8/?project={project.pk}",
    }
    entry, found = entry_of(waiting), {}
    for name, address in addresses.items():
        client = signed_in(User.objects.get(username=(user := OPENED_BY.get(name, "supervisor"))))
        with CaptureQueriesContext(connection) as queries:
            response = client.post(address, entry | {"version": 0}) if name == "Save" else client.get(address)
        assert response.status_code == (302 if name == "Save" else 200), name
        found[name] = {"address": address, "queries": len(queries), "user": user}
    print(json.dumps({"pages": found, "entry": entry}))


def voiding_a_curve(number):
    """The move with the most records behind it."""
    curve = Project.objects.get(number=number).records.get(kind="ATT-23")
    with timed() as found:
        moves.void(User.objects.get(username="supervisor"), curve, curve.version, "For the benchmark.")
    with timed() as after:
        while any(chore() for chore in CHORES):
            pass
    print(json.dumps(found | {"worker": after}))
