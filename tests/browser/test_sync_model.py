"""The real store and sync, in two tabs, against the real server, through random mishaps.

Whatever was typed ends on the server once, or stays in plain view on the tablet.
"""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import transaction
from playwright.sync_api import sync_playwright

from density.models import BalloonTest
from labsite.records.working.entry import entry_of
from tests.bench import signed_in
from tests.chromium import launch_options
from tests.sites import ROOT, wait_for

ORIGIN = "http://127.0.0.1:9"
PAGE = '<!doctype html><script type="module" src="/tests/browser/sync_model.js"></script>'
# Each tab has fields of its own, so that which keystroke came last is never in doubt.
FIELDS = (("remarks", "offset"), ("location", "estimated_moisture"))
STEPS = {"begin": 2, "type": 9, "submit": 2, "hold": 2, "sync": 6, "serve": 24, "drop": 3, "lose": 3}
STEPS |= {"reload": 2, "fill": 2, "back_up": 1, "restore": 1}


class Tabs:
    """On a thread of its own, since Django will not work beside Playwright's event loop."""

    def __init__(self):
        self.thread = ThreadPoolExecutor(1)
        self.playwright = self.do(lambda: sync_playwright().start())
        self.browser = self.do(lambda: self.playwright.chromium.launch(**launch_options()))

    def do(self, job):
        return self.thread.submit(job).result()

    def new_tablet(self, user):
        def serve(route):
            path = route.request.url.removeprefix(f"{ORIGIN}/")
            route.fulfill(body=PAGE, content_type="text/html") if path == "field/" else route.fulfill(path=ROOT / path)

        def start():
            for context in self.browser.contexts:
                context.close()
            context = self.browser.new_context()
            context.add_cookies([{"name": "hardpan_user", "value": str(user.uid), "url": ORIGIN}])
            context.route("**/*", serve)
            return [context.new_page(), context.new_page()]

        self.pages = self.do(start)
        for tab in (0, 1):
            self.load(tab)

    def load(self, tab, failed_opens=0):
        page = self.pages[tab]
        self.do(lambda: (page.goto("about:blank"), page.goto(f"{ORIGIN}/field/#{failed_opens}")))
        self.do(lambda: page.wait_for_function("() => window.tab"))

    def call(self, tab, name, argument=None):
        return self.do(lambda: self.pages[tab].evaluate(f"(argument) => tab.{name}(argument)", argument))

    def keystroke(self, tab, name, argument):
        """The tabs share one note of unstored keystrokes, and a write to it takes milliseconds to reach the other.

        Nobody changes tabs in that time, so the model waits for it too.
        """
        self.call(1 - tab, "next")
        self._wait_for_the_note()
        result = self.call(tab, name, argument)
        self._wait_for_the_note()
        return result

    def _wait_for_the_note(self):
        wait_for(lambda: self.call(0, "noted") == self.call(1, "noted"), seconds=10)


@pytest.fixture(scope="module")
def tabs():
    tabs = Tabs()
    yield tabs
    tabs.do(tabs.playwright.stop)


class Day:
    def __init__(self, bench, tabs, seed):
        self.tabs, self.chance, self.client = tabs, random.Random(seed), signed_in(bench.technician)
        self.entry, self.typed, self.submitted, self.keys = bench.figure_3(offset="", remarks=""), {}, set(), 0
        self.backup, self.full, self.late = transaction.savepoint(), [False, False], set()
        tabs.new_tablet(bench.technician)
        self.send_all()

    def begin(self, tab):
        self.typed[self.tabs.keystroke(tab, "begin", self.entry)] = {}

    def type(self, tab, submit=False):
        self.keys += 1
        uid, fields = self.chance.choice([*self.typed]), {self.chance.choice(FIELDS[tab]): f"Key {self.keys}"}
        if self.tabs.keystroke(tab, "type", [uid, fields, submit]):
            self.typed[uid] |= fields
            self.submitted = self.submitted | {uid} if submit else self.submitted - {uid}
            # A keystroke that waits for storage may land after the other tab's Submit, and leave a draft.
            self.late |= {uid} if self.full[tab] else set()

    def submit(self, tab):
        self.type(tab, submit=True)

    def hold(self, tab):
        self.tabs.call(tab, "hold", self.chance.choice([None, self.chance.choice([*self.typed])]))

    def sync(self, tab):
        self.tabs.call(tab, "sync", self.chance.random() < 0.3)

    def serve(self, tab, reaches=True, returns=True):
        """Says whether the tab is still at work."""
        asked = self.tabs.call(tab, "next")
        if isinstance(asked, dict):
            method = self.client.post if asked["fields"] else self.client.get
            answer = reaches and method(f"/field/{asked['path']}", asked["fields"], headers=asked["headers"])
            assert not answer or answer.status_code == 200
            self.tabs.call(tab, "answer", answer.text if answer and returns else "")
        return bool(asked)

    def drop(self, tab):
        self.serve(tab, reaches=False)

    def lose(self, tab):
        self.serve(tab, returns=False)

    def reload(self, tab):
        self.tabs.load(tab, failed_opens=self.chance.randrange(3))
        self.full[tab] = False

    def fill(self, tab):
        self.full[tab] = self.tabs.call(tab, "fill", self.chance.random() < 0.5)

    def back_up(self, tab):
        self.backup = transaction.savepoint()

    def restore(self, tab):
        transaction.savepoint_rollback(self.backup)

    def send_all(self):
        for tab in (0, 1):
            self.tabs.call(tab, "sync", True)
            for _ in range(400):
                if not (self.serve(0) | self.serve(1)):
                    break
            else:
                pytest.fail("The sync does not come to rest.")


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 11])
def test_what_was_typed_ends_on_the_server_once_or_stays_in_view(bench, tabs, seed):
    day = Day(bench, tabs, seed)
    for step in ["begin", *day.chance.choices([*STEPS], STEPS.values(), k=120)]:
        getattr(day, step)(day.chance.randrange(2))
    for tab in (0, 1):
        tabs.call(tab, "fill", False)
        tabs.call(tab, "hold", None)
    day.send_all()
    if seed % 2:
        day.restore(0)
        day.send_all()

    on_server = {str(test.uid): test for test in BalloonTest.objects.all()}
    in_view = {sheet["uid"]: sheet["entry"] for sheet in tabs.call(0, "sheets") if sheet.get("trouble")}
    assert set(on_server) <= set(day.typed)
    for uid, fields in day.typed.items():
        assert (in_view.get(uid) or entry_of(on_server[uid])).items() >= fields.items()
    assert {on_server[uid].state for uid in day.submitted - day.late - set(in_view)} <= {"submitted"}
    assert len(in_view) < len(day.typed) / 2
