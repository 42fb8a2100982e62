"""One seeded walk through a lab's life, with every check after each step. It runs in a process of its own."""

import json
import logging
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable
from random import Random
from typing import Any

from django.db import connection
from django.db.models import Max
from django.test import Client
from django.test.utils import setup_test_environment
from django.utils import timezone

from density.reports.composing import compose
from labsite.accounts import models as accounts
from labsite.backups.verifying import all_faults
from labsite.jobs.models import Job
from labsite.records.models import Doubt, Event, Record
from labsite.reports import issuing
from labsite.reports.models import Report
from labsite.worker import CHORES
from tests.life import lots, stories
from tests.life.acts import ACTS
from tests.life.desk import crash_words
from tests.life.lab import Lab
from tests.life.office import Balked
from tests.life.record_oracle import RecordOracle
from tests.life.report_oracle import ReportOracle

STORIES_AT_ONCE, SHARE_OF_STORIES = 2, 0.5
MOST_CHORES, MOST_MORE_STEPS = 5000, 40
LIVELY = ("approved", "issued", "doubts", "report stands", "report in-doubt", "QR page")
"""What a walk must have brought about or seen, to be worth anything."""
LIVELY_ON_LOTS = ("report stands", "reason lot-changed", "QR page")
VERIFIED_EACH_STEP, THOROUGH_EVERY = 70, 10
"""A lab of more records than the first is verified only once in so many steps."""


class Walk:
    def __init__(self, seed: int, stored: str, on_lots: bool) -> None:
        self.chance, self.stored, self.on_lots = Random(seed), stored, on_lots
        self.checks = Random(-seed - 1)
        """Apart from the acts' own, so that a change to the checks leaves each seed's acts as they were."""
        self.steps: list[str] = []
        self.faults: list[dict[str, Any]] = []
        self.standing_faults: set[tuple[str, int]] = set()
        self.seen: Counter[str] = Counter()
        self.unread: list[Any] = []
        self.start = {model: model.objects.aggregate(last=Max("pk"))["last"] or 0 for model in (Event, Report, Doubt)}
        self.lab = Lab(self.chance, self.complain)
        self.records, self.reports = RecordOracle(self.lab.corrections, doubtings_in(stored)), ReportOracle()
        self.running: list[Any] = [stories.a_failure_on_an_old_day(self.lab)] if stored else []
        for kind in Report.Kind.values:
            issuing.COMPOSERS[kind] = self._seldom(issuing.COMPOSERS.get(kind, compose))

    def _seldom(self, composer: Callable[..., bytes]) -> Callable[..., bytes]:
        """A PDF takes as long as several steps."""

        def compose_or_not(report: Report, records: Any, progress: Any) -> bytes:
            is_real = self.checks.random() < 0.1 and records.count() < 12
            return composer(report, records, progress) if is_real else f"%PDF-1.7 {report}".encode()

        return compose_or_not

    def complain(self, kind: str, words: str) -> None:
        self.faults.append({"kind": kind, "step": len(self.steps), "words": words})

    def run(self, steps: int, *, collects: bool) -> None:
        """Step 0 is the upgrade, or a new lab's first weeks. A walk that has been idle goes on for a while."""
        if not (self.stored or self.on_lots):
            stories.one_of_every_kind(self.lab)
        self.check("open the lab", thorough=True)
        is_over, lively = False, set(LIVELY_ON_LOTS if self.on_lots else LIVELY)
        while not is_over and (collects or not self.faults):
            name, is_rule = self._act()
            if self.lab.done:
                step = len(self.steps)
                is_over = step >= steps + MOST_MORE_STEPS or (step >= steps and lively <= set(self.tally()))
                self.check(name, thorough=is_over or step % THOROUGH_EVERY == 0, after_a_rule=is_rule)

    def _act(self) -> tuple[str, bool]:
        """One that is refused before it has done anything is no step."""
        story = self._story() if self.chance.random() < SHARE_OF_STORIES and not self.on_lots else None
        weights = [lots.WEIGHTS.get(each.do, 0) if self.on_lots else each.weight for each in ACTS]
        (act,) = self.chance.choices(ACTS, weights)
        name, faults = story.__name__ if story else act.do.__name__, len(self.faults)
        try:
            next(story) if story else act.do(self.lab)
        except (Balked, StopIteration) as end:
            self.running = [each for each in self.running if each is not story]
            if isinstance(end, Balked):
                self.seen[f"balked: {name}"] += 1
                self.lab.done += [f"but {end}"] if self.lab.done or len(self.faults) > faults else []
        return name, not story and act.changes_a_rule

    def _story(self) -> Any:
        """Each is told once before any is told again."""
        if len(self.running) < STORIES_AT_ONCE:
            self.unread = self.unread or self.chance.sample(stories.STORIES, len(stories.STORIES))
            self.running.append(self.unread.pop()(self.lab))
        return self.chance.choice(self.running)

    def check(self, name: str, *, thorough: bool, after_a_rule: bool = False) -> None:
        vouched_for = self._scan_qr_codes() if self.checks.random() < 0.3 else set()
        self._run_chores()
        if thorough or Record.objects.count() <= VERIFIED_EACH_STEP:
            for fault in all_faults():
                self.complain("verify", fault)
        everything, self.lab.supervisor.has_sent_a_setting = thorough or self.lab.supervisor.has_sent_a_setting, False
        found = list(self.records.faults(everything=everything, after_a_rule=after_a_rule))
        if listed := self.lab.supervisor.api("get", "reports?limit=500"):
            standings = {each["uid"]: each for each in listed["items"]}
            self.seen.update(f"report {each['standing']}" for each in listed["items"])
            self.seen.update(f"reason {reason['code']}" for each in listed["items"] for reason in each["reasons"])
            found += self.reports.faults(standings, vouched_for, self.records)
        self._note(found)
        self.steps.append(f"{name}: {'; '.join(self.lab.done)}")
        self.lab.done.clear()

    def _note(self, found: Iterable[tuple[str, int, str]]) -> None:
        """A fault that lasts is told once."""
        before, self.standing_faults = self.standing_faults, set()
        for kind, key, words in found:
            self.standing_faults.add((kind, key))
            if (kind, key) not in before:
                self.complain(kind, words)

    def _scan_qr_codes(self) -> set[int]:
        """Gives the reports that a stranger is told are current, before the worker has had its turn."""
        current, vouched_for = list(Report.objects.filter(state=Report.State.CURRENT).order_by("pk")), set()
        for report in self.checks.sample(current, min(len(current), 4)):
            page = Client(raise_request_exception=False).get(report.proof_path)
            self.seen["QR page"] += 1
            if page.status_code != 200:
                self.complain("crash", f"The QR page of {report} gives {page.status_code}: {page.exc_info}")
            elif (said := page.context["standing"]).word == "stands" and not getattr(said, "is_being_checked", False):
                vouched_for.add(report.pk)
        return vouched_for

    def _run_chores(self) -> None:
        last_job = Job.objects.exclude(state=Job.State.WAITING).aggregate(last=Max("pk"))["last"] or 0
        try:
            if all(any(chore() for chore in CHORES) for _ in range(MOST_CHORES)):
                self.complain("worker-never-rests", f"It still has work after {MOST_CHORES} chores.")
        except Exception as problem:
            self.complain("crash", f"A chore raised {crash_words(problem)}")
        for job in Job.objects.filter(pk__gt=last_job, state=Job.State.FAILED):
            self.complain("job-failed", f"{job.title}: {job.message}")

    def tally(self) -> dict[str, int]:
        """What the walk itself brought about."""
        events = Event.objects.filter(pk__gt=self.start[Event])
        return self.seen + Counter(
            [
                *events.values_list("action", flat=True),
                *(f"approved {kind}" for (kind,) in events.filter(action="approved").values_list("record__kind")),
                *("issued" for _ in Report.objects.filter(pk__gt=self.start[Report])),
                *("doubts" for _ in Doubt.objects.filter(pk__gt=self.start[Doubt])),
            ]
        )


def doubtings_in(stored: str) -> set[int]:
    """Read from the backup itself, so that a doubt that the upgrade raised is not taken for an old one."""
    if not stored:
        return set()
    with zipfile.ZipFile(stored) as archive:
        names, *rows = map(json.loads, archive.open("tables/records_event.jsonl"))
    return {int(row[names.index("id")]) for row in rows if row[names.index("action")] == "doubted"}


def main(seed: int, steps: int, stored: str, collects: bool, on_lots: bool = False) -> None:
    """Prints what happened, as JSON. `stored` is the backup that the lab was restored from, if it was."""
    setup_test_environment()
    logging.getLogger("django.request").setLevel(logging.CRITICAL)
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA synchronous=OFF")
    if not stored:
        accounts.Lab.objects.create(pk=1, name="Test Lab", time_zone="America/Edmonton", site_url="http://testserver")
        for role in accounts.Role.values:
            accounts.User.objects.create(username=role, role=role, name=role.title(), email=f"{role}@example.com")
    with timezone.override(accounts.Lab.current().zone):
        walk = Walk(seed, stored, on_lots)
        try:
            walk.run(steps, collects=collects)
        except Exception as problem:
            logging.exception("The walk broke.")
            walk.complain("walk-broke", f"{crash_words(problem)}, after: {'; '.join(walk.lab.done)}")
        print(json.dumps({"steps": walk.steps, "faults": walk.faults, "tally": walk.tally()}))
