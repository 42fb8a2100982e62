"""Issued reports, and who is sent them."""

import secrets
import uuid
from collections.abc import Callable
from datetime import date
from functools import reduce
from operator import or_

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from labsite import clock
from labsite.accounts.models import User, closed_addresses
from labsite.mail.models import Mail
from labsite.pages import file_name
from labsite.projects.models import Project
from labsite.records.models import Action, Doubt, Event, Record, State, Use

RETEST_IN_DOUBT = "retest-in-doubt"
MORE_CAUSES: dict[str, Callable[[], models.QuerySet]] = {}
"""Of doubt, by their codes: those that only an app can find."""


def new_token() -> str:
    return secrets.token_urlsafe(18)


def causes_of_doubt(*, of_a_few: bool = False) -> dict[str, models.QuerySet]:
    """Why a report would read differently today. Each row names a `report` and a `record`; `standing` words them.

    Each search starts from what is rare, so that none grows with the lab's sound reports. Where the caller narrows it
    to a few reports, their own entries are rarer than the lab's revisions.
    """
    entries = ReportEntry.objects.filter(was_current=True)

    def is_in(state: State) -> Exists:
        return Exists(Record.objects.filter(pk=OuterRef("record"), state=state))

    def in_state(state: State) -> models.QuerySet:
        return entries.filter(
            is_in(state) if of_a_few else Q(record__in=Record.objects.filter(state=state).values("pk"))
        )

    issued_at = OuterRef("report__last_event")
    doubts = Doubt.objects.exclude(ended__action__in=[Action.CLEARED, Action.SUPERSEDED, Action.VOIDED])
    since_issue = doubts.filter(Q(ended=None) | Q(raised__gt=issued_at))
    rests_on_one = Use.objects.filter(used__in=doubts.values("record")).values("record")
    reopened = Event.objects.filter(action=Action.REOPENED)
    revising = Record.objects.keys_being_revised()
    reported = ReportEntry.objects.filter(record=OuterRef("record"), report__state__in=Report.LIVE)
    return {
        "revised": in_state(State.SUPERSEDED),
        "voided": in_state(State.VOID),
        "being-revised": entries.filter(record__in=revising),
        "doubted": ReportEntry.objects.filter(
            Exists(since_issue.filter(record=OuterRef("record")))
            | Exists(since_issue.filter(record__used_by__record=OuterRef("record"))),
            record__in=doubts.values("record").union(rests_on_one, all=True),
        ),
        "reopened": entries.filter(
            Exists(reopened.filter(record=OuterRef("record"), pk__gt=issued_at)), record__in=reopened.values("record")
        ),
        "approved-later": LateFailure.objects.filter(is_in(State.APPROVED)).exclude(Exists(reported)),
        **{code: find() for code, find in MORE_CAUSES.items()},
    }


def changed_entries() -> models.QuerySet:
    """Those whose own record puts their report in doubt."""
    causes = [Q(pk__in=rows.values("pk")) for rows in causes_of_doubt().values() if rows.model is ReportEntry]
    return ReportEntry.objects.filter(reduce(or_, causes))


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User) -> "ReportQuerySet":
        reports = self if user.reviews else self.filter(project__in=Project.objects.visible_to(user))
        return reports if user.in_lab else reports.exclude(state=Report.State.PREPARING)

    def covering(self, first: date | None, last: date) -> "ReportQuerySet":
        """Those in force that report any of these days."""
        reports = self.filter(Q(since=None) | Q(since__lte=last), until__gte=first or date.min)
        return reports.filter(state__in=Report.LIVE, about=None)

    def flagged(self) -> "ReportQuerySet":
        """Those that are in doubt."""
        first, *others = (rows.values("report") for rows in causes_of_doubt().values())
        return self.filter(pk__in=first.union(*others, all=True), state=Report.State.CURRENT)

    def with_flags(self) -> "ReportQuerySet":
        return self.annotate(has_changed=Exists(Report.objects.flagged().filter(pk=OuterRef("pk"))))


class Report(models.Model):
    class Kind(models.TextChoices):
        DAILY = "daily", "Daily compaction report"
        BOOK = "book", "Project book"
        LAB = "lab", "Laboratory test report"

    class State(models.TextChoices):
        PREPARING = "preparing"
        CURRENT = "current"
        SUPERSEDED = "superseded"
        VOID = "void"

    LIVE = (State.PREPARING, State.CURRENT)

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    token = models.CharField(max_length=40, unique=True, default=new_token, help_text="Of its public proof page.")
    project = models.ForeignKey(Project, models.PROTECT, related_name="reports", db_index=False)
    number = models.PositiveIntegerField()
    label = models.CharField(max_length=50, help_text="The number as it prints.")
    kind = models.CharField(max_length=10, choices=Kind)
    about = models.ForeignKey(
        Record, models.PROTECT, null=True, related_name="+", help_text="Of a lab report: its sample, or its curve."
    )
    since = models.DateField(null=True)
    until = models.DateField()
    state = models.CharField(max_length=10, choices=State, default=State.PREPARING)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=clock.now)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="amendment")
    reason = models.TextField(blank=True, help_text="Why it replaces another.")
    changes = models.JSONField(default=list, help_text="For each record that differs: its label, why, and its lines.")
    as_issued = models.JSONField(default=dict, help_text="All that it prints which could change: see `snapshot.py`.")
    last_event = models.BigIntegerField(
        default=0, help_text="The last line of any record's history when it was issued."
    )
    chain_head = models.CharField(max_length=64, blank=True, help_text="The link that sealed its issue.")
    void_reason = models.TextField(blank=True)
    file = models.CharField(max_length=200, blank=True)
    size = models.PositiveBigIntegerField(default=0)
    sha256 = models.CharField(max_length=64, blank=True)

    objects = ReportQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["issued_at"], condition=Q(state="preparing"), name="report_preparing")]
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="report_number_once"),
            models.CheckConstraint(condition=Q(state="preparing") | ~Q(sha256=""), name="issued_report_has_hash"),
        ]

    def __str__(self) -> str:
        return f"Report {self.label}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.uid])

    @property
    def period(self) -> str:
        if self.since is None:
            return f"Up to {self.until}"
        return str(self.until) if self.since == self.until else f"{self.since} to {self.until}"

    @property
    def file_name(self) -> str:
        return file_name(self.label, "pdf")

    @property
    def proof_path(self) -> str:
        return reverse("proof", args=[self.token])


class ReportEntry(models.Model):
    """The very revision of a test or curve that a report holds."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="entries", db_index=False)
    record = models.ForeignKey(Record, models.PROTECT, related_name="report_entries")
    was_current = models.BooleanField(help_text="False for a replaced curve that a kept test still rests on.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "record"], name="report_entry_once")]

    def __str__(self) -> str:
        return f"{self.record.label} in {self.report}"


class LateFailure(models.Model):
    """A failure that was approved after a report of its day had been issued without it."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    record = models.ForeignKey(Record, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.report}, a failure approved after it"


class RecipientQuerySet(models.QuerySet["Recipient"]):
    def mailed(self) -> "RecipientQuerySet":
        """Without those whose accounts are closed."""
        return self.exclude(email__in=closed_addresses(self.values_list("email", flat=True)))


class Recipient(models.Model):
    """One line of a project's distribution list."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="recipients", db_index=False)
    name = models.CharField(max_length=100)
    email = models.EmailField("e-mail")

    objects = RecipientQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["project", "email"], name="recipient_once")]

    def __str__(self) -> str:
        return self.name


class Delivery(models.Model):
    report = models.ForeignKey(Report, models.PROTECT, related_name="deliveries", db_index=False)
    email = models.EmailField()
    mail = models.OneToOneField(Mail, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "email"], name="delivery_once")]

    def __str__(self) -> str:
        return f"{self.report} to {self.email}"
