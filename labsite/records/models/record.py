"""What field tests, curves and calibrations share. Each kind extends `Record` with its own typed columns."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any, ClassVar

from django.db import models
from django.db.models import Exists, ExpressionWrapper, OuterRef, Q
from django.urls import reverse

from labsite import clock
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.facts.basis import Basis
from labsite.records.facts.kind import KindOf
from labsite.records.facts.outcome import Figures, Outcome
from labsite.worksheet.findings import Finding
from labsite.worksheet.lines import Line, Section, Shape, text
from labsite.worksheet.method import Method


class Family(models.TextChoices):
    FIELD_TEST = "field-test", "Test"
    CURVE = "curve", "Curve"
    CALIBRATION = "calibration", "Calibration"
    VISIT = "visit", "Visit"
    SAMPLE = "sample", "Sample"
    INDEX_TEST = "index-test", "Index test"


class State(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    SUPERSEDED = "superseded"
    VOID = "void"
    DISCARDED = "discarded"


class Stage(models.TextChoices):
    """What a draft waits for."""

    RETURNED = "returned", "Returned to you"
    DRY_WEIGHT = "dry-weight", "Waiting for a dry weight"
    CURVE = "curve", "Waiting for a curve"
    READINGS = "readings", "Unfinished"
    READY = "ready", "Ready to submit"


OPEN = (State.DRAFT, State.SUBMITTED)
USABLE = (State.SUBMITTED, State.APPROVED)
FROZEN = (State.APPROVED, State.SUPERSEDED, State.VOID)
IN_FORCE = ~Q(state__in=[each for each in State if each not in USABLE]) & ~Q(state=State.SUBMITTED, revision__gt=0)
"""A calibration or curve is usable once submitted. A correction to one counts once it is approved.

It says what is left out, because SQLite would answer "state is approved" by reading nearly every record in the lab.
"""
SUMMARY = (
    *("uid", "kind", "family", "project", "number", "revision", "state", "version", "tested_on"),
    *("subject", "headline", "verdict", "notice", "warnings", "returned_note", "under_statement"),
)
"""The columns that a list shows."""
DATE_TESTED = Line("tested_on", "Date tested", shape=Shape.DATE)
REMARKS = Line("remarks", "Remarks", shape=Shape.NOTES)
PROVENANCE = (
    text("performed_by", "Done by, if someone else", optional=True, on_paper=False),
    text("reference", "Other reference", optional=True),
)


@cache
def _address_parts() -> tuple[str, str, str]:
    return reverse("record", args=[any_uid := uuid.uuid4()]).partition(str(any_uid))


def address_of(uid: uuid.UUID) -> str:
    """A record's page. Looking the route up for each row would take a good part of a list's time."""
    before, _, after = _address_parts()
    return f"{before}{uid}{after}"


class RecordQuerySet(models.QuerySet):
    def visible_to(self, user: User) -> RecordQuerySet:
        if user.reviews:
            return self
        own_projects = Q(project__in=Project.members.through.objects.filter(user=user).values("project"))
        if user.in_lab:
            return self.filter(own_projects | Q(project=None))
        return self.filter(own_projects, state=State.APPROVED)

    def listed(self) -> RecordQuerySet:
        """Without replaced revisions and discarded drafts, and without the bulk of each row."""
        return self.exclude(state__in=[State.SUPERSEDED, State.DISCARDED]).defer("outcome").with_doubts()

    def with_doubts(self) -> RecordQuerySet:
        """Answers `is_in_doubt` for all of them in the same query."""
        doubts: Any = Record._meta.get_field("doubts").related_model
        revisions = Record.objects.filter(replaces=OuterRef("pk"), state__in=OPEN)
        found = Exists(doubts.objects.filter(record=OuterRef("pk"), ended=None)) | Exists(revisions)
        return self.annotate(is_in_doubt=ExpressionWrapper(found, models.BooleanField()))

    def keys_in_doubt(self) -> set[int]:
        return set(self.with_doubts().filter(is_in_doubt=True, state=State.APPROVED).values_list("pk", flat=True))

    def keys_being_revised(self) -> models.QuerySet:
        """Of the records that an open revision would replace."""
        return self.filter(state__in=OPEN, replaces__isnull=False).values("replaces")


class Kind(KindOf["Record"]):
    pass


KINDS: dict[str, Kind] = {}
"""By the method's key. `registry.register` fills it."""


class Record(models.Model):
    FAMILY: ClassVar[Family]
    NOUN: ClassVar[str] = ""
    """What stands before its number, where its family's name would say too little."""
    PAPER: ClassVar[str] = "paper/sheet.html"
    PER_PAGE: ClassVar[int] = 1
    PLOT_ON_PAPER: ClassVar[bool] = False
    PAPER_TITLE: ClassVar[str] = ""
    """Over the lines with no letter, where a page has a column for each record."""
    IN_PAPER_HEADING: ClassVar[tuple[str, ...]] = ("tested_on",)
    PRINTED_NOTES: ClassVar[tuple[str, ...]] = ()
    """The codes of the notes that print, as every warning does."""
    ROUTINE: ClassVar[bool] = False
    """It is made daily."""
    APPROVED_IN_BULK: ClassVar[bool] = False
    """Its figures say all that a reviewer needs, so a clean one may be approved from the list."""
    REPORTED_ALONE: ClassVar[bool] = False
    """It can have a lab report of its own."""
    STARTED_ELSEWHERE: ClassVar[bool] = False
    """It is started from another record, so a project offers no button for it."""
    CARRIED_ACROSS_METHODS: ClassVar[tuple[str, ...]] = ()
    """The lines that are carried over from the last sheet of its family, even if that was of another method."""
    PANEL: ClassVar[str] = ""
    """A template for what this kind adds to its review page."""
    QUEUE_TABLE: ClassVar[str] = "records/queue_table.html"
    """The template of its table in the review queue."""

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    lineage = models.UUIDField(db_index=True, help_text="The uid of the first revision.")
    kind = models.CharField(max_length=30, help_text="The method's key.")
    family = models.CharField(max_length=12, choices=Family)
    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="records", db_index=False)
    number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField(default=0)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="replacements")
    revision_reason = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    version = models.PositiveIntegerField(default=0, help_text="Rises with each write, so that a stale one shows.")
    created_at = models.DateTimeField(default=clock.now)

    tested_on = models.DateField()
    technician = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    performed_by = models.CharField(max_length=100, blank=True)
    reference = models.CharField(max_length=40, blank=True, help_text="Its number in a spreadsheet or another lab.")
    remarks = models.TextField(max_length=2000, blank=True)

    outcome = models.JSONField(default=dict, help_text="Every printed value and finding: see `facts/outcome.py`.")
    subject = models.CharField(max_length=400, blank=True)
    headline = models.CharField(max_length=200, blank=True)
    verdict = models.CharField(max_length=4, blank=True, help_text="Of a field test: pass or fail.")
    notice = models.CharField(max_length=30, blank=True, help_text="Something for the reviewer that is no warning.")
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.READINGS)
    warnings = models.PositiveSmallIntegerField(default=0)
    returned_note = models.TextField(blank=True)
    failed_as = models.JSONField(
        default=list, help_text="Its figures and subject, each time that it stood submitted as a failure."
    )

    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    approved_at = models.DateTimeField(null=True)
    approver_name = models.CharField(max_length=100, blank=True)
    approval_note = models.TextField(blank=True)
    self_approved = models.BooleanField(default=False)
    under_statement = models.BooleanField(
        default=False, help_text="It was approved as an earlier record, and its approval note is the statement."
    )

    objects = RecordQuerySet.as_manager()
    preset: frozenset[str] = frozenset()
    """The lines that `start` filled in, which nothing is carried over into."""
    _rows: list[dict[str, Any]] | None = None

    class Meta:
        indexes = [
            models.Index(fields=["state", "family", "tested_on"]),
            models.Index(fields=["technician", "state"]),
            models.Index(fields=["project", "family", "state", "tested_on"]),
            models.Index(fields=["technician", "project", "kind"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["project", "family", "number", "revision"], name="record_number_once"),
            models.UniqueConstraint(
                fields=["family", "number", "revision"], condition=Q(project=None), name="lab_record_number_once"
            ),
            models.UniqueConstraint(fields=["lineage"], condition=Q(state__in=OPEN), name="record_one_open_revision"),
            models.UniqueConstraint(fields=["lineage"], condition=Q(state="approved"), name="record_one_approved"),
            models.CheckConstraint(condition=Q(state__in=State.values), name="record_state_known"),
            models.CheckConstraint(
                condition=~Q(state__in=FROZEN) | Q(approved_by__isnull=False, approved_at__isnull=False),
                name="record_approval_signed",
            ),
        ]

    def __str__(self) -> str:
        return " · ".join(part for part in (self.label, self.subject, self.headline) if part)

    def get_absolute_url(self) -> str:
        return address_of(self.uid)

    @property
    def label(self) -> str:
        return f"{self.registered.model.NOUN or Family(self.family).label} {self.numbered}"

    @property
    def numbered(self) -> str:
        return f"{self.number} rev. {self.revision}" if self.revision else str(self.number)

    @property
    def registered(self) -> Kind:
        return KINDS[self.kind]

    @property
    def method(self) -> Method:
        return self.registered.method

    @property
    def values(self) -> dict[str, str]:
        """Each line as it prints, by its printed name."""
        return self.outcome.get("values", {})  # type: ignore[no-any-return]

    @property
    def worked(self) -> Outcome:
        return Outcome(self.outcome)

    @property
    def figures(self) -> Figures:
        return self.worked.figures

    @property
    def units(self) -> dict[str, str]:
        named = {name: getattr(self, name, "") for name in self.method.unit_readings}
        site = self.project.units if self.project else ""
        return self.method.choose_units(named, site) | self.registered.units_in(site)

    @property
    def method_title(self) -> str:
        """As a report cites it."""
        return self.method.cited(self.outcome.get("citation", ""))

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The runs, trials or points, by column. They are written with the record."""
        if self._rows is None:
            columns = [line.column for line in self.method.lines.values() if line.per_row and line.typed]
            self._rows = list(self.row_set.values(*columns)) if self.pk and columns else []  # type: ignore[attr-defined]
        return self._rows

    @rows.setter
    def rows(self, rows: list[dict[str, Any]]) -> None:
        self._rows = rows

    def specific(self) -> Any:
        """Read afresh, with the columns of its own kind."""
        return self.registered.model.objects.select_related("project", "technician").get(pk=self.pk)

    whole = specific
    """The name that the first release gave it."""

    def current(self) -> Any:
        """The revision that took this one's place, or itself."""
        if self.state != State.SUPERSEDED:
            return self
        return type(self).objects.filter(lineage=self.lineage, state__in=FROZEN).latest("revision")

    def failures_so_far(self) -> list[dict[str, str]]:
        """`failed_as`, and its present figures if they fail."""
        now = {"figures": self.failing_figures(), "subject": self.subject}
        return [*self.failed_as, now] if now["figures"] and now not in self.failed_as else list(self.failed_as)

    @cached_property
    def is_in_doubt(self) -> bool:
        """Whether it is approved, and has an open doubt, is being revised, or has been replaced since it was read."""
        sound = Record.objects.with_doubts().filter(pk=self.pk, state=State.APPROVED, is_in_doubt=False)
        return self.state == State.APPROVED and not sound.exists()

    @property
    def is_covered_by_statement(self) -> bool:
        """Whether it has warnings, and a supervisor's statement on earlier records covers every one of them."""
        return self.under_statement and self.warnings > 0

    @property
    def failed_as_words(self) -> str:
        """Those that it no longer has, if there are any."""
        figures = [each["figures"] for each in self.failed_as]
        return " Then: ".join([each for each in figures if each != self.failing_figures()] or figures)

    # What each kind may override.

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Heading", (DATE_TESTED,)),)

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (Section("Remarks", (REMARKS, *PROVENANCE)),)

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        """Ties a new sheet to what it was started from. Raises `Refused` if it cannot be."""

    def entry_extras(self) -> dict[str, Any]:
        """What its entry page needs beyond its lines, as JSON."""
        return {}

    def carried_over_from(self, own: models.QuerySet) -> models.QuerySet:
        """Those of its technician's sheets whose choices a new one may take."""
        return own

    def linkable(self, name: str) -> models.QuerySet:
        """All that a link line may point at."""
        raise NotImplementedError(name)

    def offered(self, name: str) -> list[Any]:
        """Those of `linkable` that suit this sheet as it stands."""
        return list(self.linkable(name))

    def option_label(self, choice: Any) -> str:
        return str(choice)

    def presets(self) -> dict[str, dict[str, dict[str, str]]]:
        """By a line, then by each choice on it: the entry that making that choice brings with it."""
        return {}

    def tares(self) -> dict[str, dict[str, str]]:
        """By pan number in lower case: its tare in each unit in which it was weighed."""
        return {}

    def entry_problems(self) -> dict[str, str]:
        """Messages by field, for values that each read well but cannot be saved together."""
        return {}

    def follow_revisions(self) -> None:
        """Points each link at the revision that is now in force."""

    def gather(self) -> Basis:
        """Reads what it rests on now: calibrations, counts, correlations, curve and sample. It changes nothing.

        An approved record that gains a figure or a warning from these is in doubt.
        """
        return Basis()

    def basis_as_approved(self) -> Basis:
        """What `gather` gave it at its approval."""
        pinned = {use.role: use.used for use in self.uses.select_related("used").defer("used__outcome")}
        uses: dict[str, Any] = {use["role"]: (pinned[use["role"]], use["text"]) for use in self.worked.uses}
        return Basis(as_approved=True, readings=dict(self.worked.readings), uses=uses)

    def apply_rules(self, basis: Basis) -> None:
        """Adds the lab's and the project's limits, and checks the sheet by their rules and by this release's.

        It runs on both bases of a comparison, so a new rule or limit puts no approved record in doubt.
        """

    def waits_for(self, errors: list[Finding]) -> Stage:
        return Stage.READINGS

    def conclude(self) -> None:
        """Fills the columns that lists show, from the outcome."""

    def failing_figures(self) -> str:
        """In a few words. Empty unless it fails."""
        return ""

    def has_subject(self, subject: str) -> bool:
        """Whether a subject that was noted earlier is its own, whatever has been renamed since."""
        return subject == self.subject

    def after_move(self, user: User, action: str) -> None:
        """Runs inside the move's transaction."""

    def dependents(self) -> models.QuerySet:
        """The unapproved records whose results a change to this one may alter."""
        return self.may_affect().filter(state__in=OPEN)

    def may_affect(self) -> models.QuerySet:
        """The records, in any state, that a change to this one could touch. Too many costs only time."""
        return Record.objects.filter(pk__in=Use.objects.filter(used__lineage=self.lineage).values("record"))

    def verdict_by_figures(self) -> str:
        """Pass or fail as its figures stand, even where an error withholds its result."""
        return self.verdict

    def compared_facts(self) -> dict[str, str]:
        """What must stay the same for it to be still true, beyond its lines and its findings."""
        return {"verdict": self.verdict_by_figures()}

    def reported_together(self) -> models.QuerySet:
        """The approved records that its lab report holds."""
        return Record.objects.filter(lineage=self.lineage, state=State.APPROVED)

    def own_faults(self) -> list[str]:
        """For `verify`: what no longer follows from its frozen figures, beyond the method's own lines."""
        return []

    def plot(self) -> str:
        """An SVG picture, or nothing."""
        return ""

    def small_plot(self) -> str:
        """The plot that stands beside the sheet while it is typed."""
        return self.plot()

    def panel(self, user: User) -> dict[str, Any]:
        return {}

    @classmethod
    def queue_details(cls, keys: list[int]) -> dict[int, Any]:
        """What `QUEUE_TABLE` shows of these records beyond `SUMMARY`, by key."""
        return {}


class Row(models.Model):
    """A run, trial or point. Each kind adds a `record` key with the related name `row_set`."""

    position = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["record", "position"], name="%(app_label)s_%(class)s_once")]


class Use(models.Model):
    """A record pins the very revision of a calibration or curve that it used."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="uses", db_index=False)
    used = models.ForeignKey(Record, models.PROTECT, related_name="used_by")
    role = models.CharField(max_length=60)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["record", "role"], name="use_role_once")]

    def __str__(self) -> str:
        return f"{self.record.label} uses {self.used.label}"
