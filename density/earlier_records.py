"""A job that began in a spreadsheet: approving its imported tests together, under one statement."""

import hashlib
import json
import time
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse

from density.methods.verdict import FAIL
from equipment.models.using import NO_CALIBRATION
from labsite.accounts.models import REVIEWERS, Lab, User
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.projects.models import Project
from labsite.reading_once import remembering
from labsite.records.life import earlier, moves, reworking, rules
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Action, Family, Record, Stage, State, Use
from labsite.records.showing.paper import in_batches
from labsite.worksheet.findings import Level

MOST_AT_ONCE = 5000
MOST_NAMED = 3
STEPS = ("first", "approve", "submit")
DISAGREEMENTS = ("The imported file requires", "The imported file gives it a", "the imported file's own figures")
"""From the remarks that an import leaves where the file judged a test otherwise."""


def imported_tests(project: Project) -> QuerySet:
    return earlier.as_imported(Record.objects.filter(project=project, family=Family.FIELD_TEST))


def _may_approve(user: User, importers: set[int], lab: Lab) -> bool:
    return user.reviews and (lab.self_approval or importers != {user.pk})


def who_approves(user: User, importers: set[int], lab: Lab) -> str:
    """Who must give the statement for tests that these people import."""
    if _may_approve(user, importers, lab):
        return "You can approve them together, under one statement."
    others = User.objects.filter(role__in=REVIEWERS, is_active=True).order_by("name")
    others = others if lab.self_approval or len(importers) > 1 else others.exclude(pk__in=importers)
    names = list(others.values_list("name", flat=True)[: MOST_NAMED + 1])
    start = "A supervisor can approve them together, under one statement."
    if not names:
        return f"{start} Nobody approves their own work, so this lab needs a second supervisor. An admin can add one."
    whom = "another supervisor" if len(names) > MOST_NAMED else " or ".join(names)
    if user.reviews:
        return f"{start} Nobody approves their own work, so ask {whom}."
    return start if len(names) > MOST_NAMED else f"{start} Ask {whom}."


@dataclass(frozen=True)
class Offer:
    drafts: int
    who: str
    is_for_the_user: bool


def offer(user: User, project: Project, lab: Lab) -> Offer | None:
    """For the list of tests. None unless a finished, imported test has a warning about a calibration."""
    tests = imported_tests(project).filter(stage=Stage.READY, outcome__findings__icontains=NO_CALIBRATION)
    drafts = dict(tests.values_list("technician").annotate(drafts=Count("pk", filter=Q(state=State.DRAFT))))
    if not drafts:
        return None
    return Offer(sum(drafts.values()), who_approves(user, set(drafts), lab), _may_approve(user, set(drafts), lab))


def fingerprint(record: Record) -> str:
    """Of what a reviewer decides on. A draft that is recalculated keeps its version, so that alone would not do."""
    warnings = [found.fact for found in record.worked.findings(Level.WARNING)]
    said = [record.subject, record.headline, record.verdict, record.notice, record.values.get("requirement"), warnings]
    return hashlib.sha256(json.dumps([said, [use["uid"] for use in record.worked.uses]]).encode()).hexdigest()[:16]


@dataclass
class Batch:
    """A project's imported tests, by what one supervisor's statement would do with each."""

    covered: list[Record] = field(default_factory=list)
    singly: list[tuple[Record, list[str]]] = field(default_factory=list)
    """Each is submitted and left for review, for these reasons."""
    held: list[tuple[Record, list[str]]] = field(default_factory=list)
    """Nothing is done with these."""
    own: list[Record] = field(default_factory=list)
    first: dict[int, Record] = field(default_factory=dict)
    """The submitted curves and counts under the covered tests, where the review queue would approve them in bulk."""
    blocking: dict[int, Record] = field(default_factory=dict)
    """The other unapproved records that tests rest on."""
    is_cut: bool = False

    @property
    def to_submit(self) -> list[Record]:
        return [test for test, _ in self.singly if test.state == State.DRAFT]

    @property
    def shown(self) -> dict[str, list[list[Any]]]:
        """As the job takes them."""
        return {
            step: [[each.pk, each.state, each.version, fingerprint(each)] for each in records]
            for step, records in zip(STEPS, (self.first.values(), self.covered, self.to_submit), strict=True)
        }

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.shown).encode()).hexdigest()


def sort_out(user: User, project: Project, lab: Lab) -> Batch:
    tests = imported_tests(project).order_by("tested_on", "number")
    batch = Batch(is_cut=tests.count() > MOST_AT_ONCE)
    uses = Use.objects.filter(record__in=tests.values("pk"), used__state__in=OPEN)
    unapproved = {str(each.uid): each for each in Record.objects.filter(pk__in=uses.values("used"))}
    in_bulk = {uid for uid, used in unapproved.items() if _may_go_first(user, used, lab)}
    uncovered: dict[tuple[str, ...], list[str]] = {}
    with remembering():
        for test in in_batches(tests[:MOST_AT_ONCE]):
            under = {use["uid"]: unapproved[use["uid"]] for use in test.worked.uses if use["uid"] in unapproved}
            if errors := test.worked.findings(Level.ERROR):
                batch.held.append((test, [errors[0].fact]))
            elif test.technician_id == user.pk and not lab.self_approval:
                batch.own.append(test)
            elif reasons := _reasons_for_review(test, uncovered):
                batch.singly.append((test, reasons))
            elif waits_for := [used for uid, used in under.items() if uid not in in_bulk]:
                batch.blocking |= {used.pk: used for used in waits_for}
                batch.held.append((test, [f"{used.label} must be approved first." for used in waits_for]))
            else:
                batch.first |= {used.pk: used for used in under.values()}
                batch.covered.append(test)
    return batch


def _may_go_first(user: User, used: Record, lab: Lab) -> bool:
    is_clean = used.state == State.SUBMITTED and not (used.warnings or used.notice or used.revision)
    is_routine = used.registered.model.APPROVED_IN_BULK and not used.events.filter(action=Action.RETURNED).exists()
    return is_clean and is_routine and not rules.approval_bar(user, used, lab)


def _reasons_for_review(test: Record, uncovered: dict[tuple[str, ...], list[str]]) -> list[str]:
    """`uncovered` keeps the answer for each set of warnings, since a day's tests with one gauge share theirs."""
    key = (test.kind, str(test.tested_on), *(found.message for found in test.worked.findings(Level.WARNING)))
    if key not in uncovered:
        uncovered[key] = [found.fact for found in earlier.uncovered(test.specific())] if test.warnings else []
    reasons = [*uncovered[key], *([f"{test.notice}."] if test.notice else [])]
    reasons += [line for line in test.remarks.splitlines() if any(words in line for words in DISAGREEMENTS)]
    return reasons or ([] if test.verdict else ["It has no specification, so it gets no Pass or Fail."])


@maker("earlier-records")
def bring_in(job: Job) -> Product:
    """A move has the later tests of its day recalculated as it commits, so a few of one day share a transaction."""
    asked, done = job.arguments, 0
    days = dict(Record.objects.filter(project=asked["project"]).values_list("pk", "tested_on"))
    total = sum(len(asked[step]) for step in STEPS)
    for step in STEPS:
        for _, of_the_day in groupby(asked[step], lambda shown: days.get(shown[0])):
            while some := list(islice(of_the_day, reworking.AT_ONCE)):
                with moves.locked():
                    for shown in some:
                        _take(job.user, step, shown, asked["statement"])
                done += len(some)
                job.report_progress(done / total)
                time.sleep(reworking.BREATH_SECONDS)
    return _outcome(job)


def _take(user: User, step: str, shown: list[Any], statement: str) -> None:
    """One that is refused stays as it is, and the page shows it again."""
    with suppress(Refused):
        record = _as_shown(*shown)
        if record.state == State.DRAFT:
            moves.submit(user, record, record.version)
            record = _as_shown(*shown)
        if step != "submit":
            moves.approve(user, record, record.version, statement=statement if step == "approve" else "")


def _as_shown(key: int, state: str, version: int, printed: str) -> Record:
    """Only its submission may have come between, as it does when a worker stops and another takes the job over."""
    record = Record.objects.get(pk=key)
    version += (state, record.state) == (State.DRAFT, State.SUBMITTED)
    if record.state not in OPEN or (record.version, fingerprint(record)) != (version, printed):
        raise Refused(f"{record.label} has changed since it was shown.")
    return record


def _outcome(job: Job) -> Product:
    asked, project = job.arguments, Project.objects.get(pk=job.arguments["project"])
    tests = Record.objects.filter(project=project, family=Family.FIELD_TEST)
    wanted, to_review = ({key for key, *_ in asked[step]} for step in ("approve", "submit"))
    approved = tests.filter(state=State.APPROVED).values_list("pk", "verdict")
    verdicts = [verdict for key, verdict in approved if key in wanted]
    failures, missed = verdicts.count(FAIL), len(wanted) - len(verdicts)
    submitted = len(to_review & set(tests.filter(state=State.SUBMITTED).values_list("pk", flat=True)))
    including = f", including {failures} failure{pluralize(failures)}" if failures else ""
    said = [
        f"{len(verdicts)} approved{including}." if wanted else "",
        f"{submitted} submitted for review." if to_review else "",
        f"{missed} changed after the page showed {pluralize(missed, 'it,them')}, so look again." if missed else "",
    ]
    after = "earlier_records" if imported_tests(project).exists() else "test_list"
    return Product(next_url=reverse(after, args=[project.pk]), message=" ".join(filter(None, said)))
