"""Issued reports, and who is sent them."""

import secrets
import uuid
from datetime import date

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from labsite import clock
from labsite.accounts.models import User, closed_addresses
from labsite.mail.models import Mail
from labsite.pages import file_name
from labsite.projects.models import Project
from labsite.records.models import Record
from labsite.regions import date_text, days_text

RETEST_IN_DOUBT, LOT_CHANGED = "retest-in-doubt", "lot-changed"
MESSAGES = {
    "revised": "A test, curve or visit in it has been revised.",
    "voided": "A test, curve or visit in it has been voided.",
    "being-revised": "A test, curve or visit in it is being revised.",
    "doubted": "A curve, sample, calibration or specification behind it has changed or been called into question.",
    "reopened": "What it says of a retest or an acceptance no longer holds.",
    "approved-later": "A test from the days or the work that it covers was approved after it was issued.",
    RETEST_IN_DOUBT: "A retest that it cites is being revised, or has been called into question.",
    "reclassified": "A later test gives its soil another classification.",
    "repeated": "One of its tests has been repeated, with another result.",
    LOT_CHANGED: "What it says of a lot or a lift no longer holds.",
    "superseded": "An amendment has replaced it.",
    "void": "The lab has withdrawn it.",
}
"""Why a report does not stand, by code. Anyone who holds the paper may read these, so none gives a result."""


def new_token() -> str:
    return secrets.token_urlsafe(18)


def causes_of_doubt(*, of_a_few: bool = False) -> dict[str, models.QuerySet]:
    """The stored reasons of doubt, by code. Each row names a `report` and a `record`. `of_a_few` changes nothing."""
    return {code: ReportDoubt.objects.filter(code=code) for code in MESSAGES if code not in Report.State.values}


def changed_entries() -> models.QuerySet:
    """Those whose own record puts their report in doubt."""
    doubts = ReportDoubt.objects.filter(report=OuterRef("report"), record=OuterRef("record"))
    return ReportEntry.objects.filter(Exists(doubts))


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User) -> "ReportQuerySet":
        reports = self if user.reviews else self.filter(project__in=Project.objects.visible_to(user))
        return reports if user.in_lab else reports.exclude(state=Report.State.PREPARING)

    def covering(self, first: date | None, last: date) -> "ReportQuerySet":
        """Those in force that report any of these days."""
        reports = self.filter(Q(since=None) | Q(since__lte=last), until__gte=first or date.min)
        return reports.filter(state__in=Report.LIVE, about=None).exclude(kind__in=Report.SCOPED)

    def flagged(self) -> "ReportQuerySet":
        """Those that are in doubt."""
        return self.filter(pk__in=ReportDoubt.objects.values("report"), state=Report.State.CURRENT)

    def with_flags(self) -> "ReportQuerySet":
        return self.annotate(has_changed=Exists(Report.objects.flagged().filter(pk=OuterRef("pk"))))


class Report(models.Model):
    class Kind(models.TextChoices):
        DAILY = "daily", "Daily compaction report"
        BOOK = "book", "Project book"
        LAB = "lab", "Laboratory test report"
        INTERIM = "interim", "Interim compaction report"
        FINAL = "final", "Final compaction report"
        LETTER = "letter", "Lot letter"

    class State(models.TextChoices):
        PREPARING = "preparing"
        CURRENT = "current"
        SUPERSEDED = "superseded"
        VOID = "void"

    LIVE = (State.PREPARING, State.CURRENT)
    SCOPED = (Kind.INTERIM, Kind.FINAL, Kind.LETTER)
    """These report chosen work, whatever its days. An engineer signs their narrative and opinion."""

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    token = models.CharField(max_length=40, unique=True, default=new_token, help_text="Of its public proof page.")
    project = models.ForeignKey(Project, models.PROTECT, related_name="reports", db_index=False)
    number = models.PositiveIntegerField()
    label = models.CharField(max_length=50, help_text="The number as it prints.")
    kind = models.CharField(max_length=10, choices=Kind)
    about = models.ForeignKey(
        Record, models.PROTECT, null=True, related_name="+", help_text="Of a lab report: its sample, or its curve."
    )
    scope = models.JSONField(default=dict, help_text="Of a report on chosen work: which, and its letter's words.")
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
            return f"Up to {date_text(self.until)}"
        return days_text(self.since, self.until)

    @property
    def is_scoped(self) -> bool:
        return self.kind in self.SCOPED

    @property
    def covers(self) -> str:
        return "; ".join(filter(None, (self.scope.get("title"), self.period)))

    @property
    def file_name(self) -> str:
        return file_name(f"{self.label} {self.scope['title']}" if self.kind == self.Kind.LETTER else self.label, "pdf")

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


class Statement(models.Model):
    """One thing that a report says beyond its entries, such as that this failure is closed by that retest."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="statements")
    kind = models.CharField(max_length=30, help_text="Each is drawn up and checked by a `Topic` in `statements.py`.")
    record = models.ForeignKey(Record, models.PROTECT, related_name="+", help_text="Its subject.")
    about = models.ForeignKey(
        Record, models.PROTECT, null=True, related_name="+", help_text="The record that it cites."
    )

    def __str__(self) -> str:
        return f"{self.report}, a statement of {self.record.label}"


class ReportCheck(models.Model):
    """Whether a report waits to be compared, and who has been told of its present doubt."""

    report = models.OneToOneField(Report, models.PROTECT, primary_key=True, related_name="checked")
    mark = models.UUIDField(null=True, help_text="Names the last transaction that marked it. Null once it is compared.")
    supervisors_told = models.BooleanField(default=False)
    recipients_told_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["mark"], condition=Q(mark__isnull=False), name="report_check_marked")]

    def __str__(self) -> str:
        return f"The check of {self.report}"


class ReportDoubt(models.Model):
    """One reason why a report is in doubt, as its last comparison found. It is derived, and so is not sealed."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="doubts")
    code = models.CharField(max_length=20)
    record = models.ForeignKey(Record, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.report}: {self.code}"


class LateFailure(models.Model):
    """A failure approved after a report of its day. Only earlier releases wrote these, and the chain seals them."""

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
