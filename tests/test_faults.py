"""Many writers at once, and processes killed as they write."""

import json
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import pytest
import requests

from density.demo.figures import FIGURE_3
from tests.sites import Site, wait_for
from tests.visitor import Visitor

FACTS = """
import json
print(json.dumps({
    "tokens": {user.username: Token.issue(user, "test") for user in User.objects.all()},
    "project": Project.objects.get(number="11123").pk,
    "today": str(Lab.current().today()),
    "links": {
        "volutester": Item.objects.get(code="V-1").pk,
        "curve": Curve.objects.get(project__number="11123", kind="curve").pk,
        "specification": Specification.objects.get(project__number="11123", name__startswith="Top").pk,
    },
}))
"""
STORED = """
import json
tests = BalloonTest.objects.filter(reference="crowd").prefetch_related("events", "uses")
print(json.dumps({
    "bare": Record.objects.filter(kind="ATT-8").count() - BalloonTest.objects.count(),
    "numbers": list(BalloonTest.objects.filter(revision=0).values_list("number", flat=True)),
    "tests": {
        str(t.uid): [t.state, sorted(e.action for e in t.events.all()), len(t.uses.all()), t.headline] for t in tests
    },
    "reports": {
        str(r.uid): [r.number, r.state, r.entries.exists()] for r in Report.objects.filter(project__number="11123")
    },
}))
"""
REPORTED = """
entries = ReportEntry.objects.filter(record__reference="crowd")
print(entries.count(), entries.values("record").distinct().count())
"""
HISTORY = {
    "draft": ["created"],
    "submitted": ["created", "submitted"],
    "approved": ["approved", "created", "submitted"],
}


class Crowd:
    """Notes each thing that the server acknowledges."""

    def __init__(self, site):
        self.site, self.facts = site, json.loads(site.shell(FACTS))
        self.signed_in, self.states, self.reports = Visitor(site, "supervisor"), {}, []

    def call(self, who, verb, path, **body):
        with Visitor(self.site, token=self.facts["tokens"][who]) as program:
            return program.request(verb, f"/api/v1/tests{path}", json=body)

    def create(self):
        entry = FIGURE_3 | self.facts["links"] | {"reference": "crowd"}
        return self.noted(
            self.call("technician", "POST", "", method="ATT-8", project=self.facts["project"], entry=entry)
        )

    def noted(self, response):
        assert response.status_code in (200, 201), response.text
        self.states[response.json()["uid"]] = response.json()["state"]
        return response.json()

    def take_one_through(self):
        test = self.create()
        for who, move in (("technician", "submit"), ("supervisor", "approve")):
            test = self.noted(self.call(who, "POST", f"/{test['uid']}/moves/{move}", version=test["version"]))

    def issue(self):
        days = dict.fromkeys(("since", "until"), self.facts["today"])
        path = f"/projects/{self.facts['project']}/reports/new/"
        response = self.signed_in.twin().send_form(path, uid=(uid := uuid4()), kind="daily", again="", **days)
        # Someone else's report may have taken every new test.
        assert response.status_code == 302 or "Nothing was issued" in response.text, response.text
        self.reports += [str(uid)] if response.status_code == 302 else []

    def check(self):
        stored = json.loads(self.site.shell(STORED))
        assert stored["bare"] == 0
        assert sorted(stored["numbers"]) == list(range(1, len(stored["numbers"]) + 1))
        assert sorted(number for number, _, _ in stored["reports"].values()) == list(
            range(1, len(stored["reports"]) + 1)
        )
        assert all(stored["reports"][uid][2] for uid in self.reports)
        for uid, state in self.states.items():
            assert list(HISTORY).index(stored["tests"][uid][0]) >= list(HISTORY).index(state)
        for state, actions, uses, headline in stored["tests"].values():
            assert (actions, uses, headline) == (HISTORY[state], 3, "100.8 %")
        assert "Traceback" not in self.site.log.read_text()
        return stored


@pytest.fixture
def crowd(stocked_site):
    stocked_site.start("serve", "--processes", "3")
    return Crowd(stocked_site)


def at_once(count, work):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))


def test_twenty_clients_submit_approve_and_issue_at_once(crowd, migrated, tmp_path):
    def work(number):
        for _ in range(3):
            crowd.take_one_through()
        crowd.issue()

    with ThreadPoolExecutor(1) as aside:
        backup = aside.submit(crowd.site.run, "backup", tmp_path / "busy.zip")
        at_once(20, work)
    stored = crowd.check()
    assert (len(stored["tests"]), backup.result().returncode) == (60, 0)
    assert crowd.site.shell(REPORTED) == "60 60"

    draft = crowd.create()

    def change(number):
        return crowd.call("technician", "PATCH", f"/{draft['uid']}", version=1, entry={"rocks_g": number}).status_code

    assert sorted(at_once(20, change)) == [200] + [409] * 19

    crowd.site.stop()
    with Site(tmp_path / "copy") as crowd.site:
        crowd.site.copy_of(migrated).run("restore", tmp_path / "busy.zip")
        crowd.site.log.touch()
        crowd.states, crowd.reports = {}, []
        crowd.check()


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds its processes through /proc")
def test_fifty_kills_lose_nothing_acknowledged_and_leave_nothing_half_done(crowd):
    site, chance, finished, cut_off = crowd.site, random.Random(7), threading.Event(), []

    def write(number):
        while not finished.is_set():
            try:
                crowd.take_one_through()
                if number == 0 and len(crowd.reports) < 4:
                    crowd.issue()
            except requests.RequestException as problem:
                cut_off.append("Connection refused" not in str(problem))
                time.sleep(0.05)

    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write, number) for number in range(4)]
        try:
            for kill in range(50):
                acknowledged = len(crowd.states)
                wait_for(lambda: len(crowd.states) > acknowledged)  # noqa: B023
                time.sleep(chance.uniform(0, 0.1))
                web, worker = site.processes()
                if kill % 20 == 19:
                    site.stop()
                    site.start("serve", "--processes", "3")
                for pid in [] if kill % 20 == 19 else worker if kill % 7 == 6 else web:
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
        finally:
            finished.set()
    assert [writer.result() for writer in writers] == [None] * 4
    assert sum(cut_off) >= 30
    # A dead worker's hold on its job is not waited out.
    site.stop()
    site.shell("from django.utils import timezone; Job.objects.update(held_until=timezone.now())")
    site.start("serve")
    wait_for(lambda: site.shell("print(Report.objects.filter(state='preparing').count())") == "0", 200)
    crowd.check()
    assert "as they were" in site.run("verify").stdout
