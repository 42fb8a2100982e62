"""A sample, and what the records that are made from one share."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import models

from equipment.models.using import UsesEquipment
from labsite.accounts.models import User
from labsite.records.facts.basis import Basis
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import started_from
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.records.models.record import DATE_TESTED, REMARKS
from labsite.records.working.registry import KINDS, Kind, kinds_in, kinds_of
from labsite.worksheet.findings import error
from labsite.worksheet.lines import Line, Section, Shape, text
from labsite.worksheet.method import Method
from proctor.methods import att_23, supplied
from proctor.models.soil import Soil as Soil

SAMPLE_LINE = Line("logged_sample", "Logged sample", shape=Shape.LINK, optional=True, on_paper=False)
NOT_STATED = "Not stated"
"""It stands for a source or a description that an imported file lacks, and is left out of titles."""


class Sample(Record):
    FAMILY = Family.SAMPLE
    APPROVED_IN_BULK = REPORTED_ALONE = True
    PANEL = "proctor/sample_panel.html"

    field_number = models.CharField(max_length=12, blank=True)
    source = models.CharField(max_length=150, blank=True)
    description = models.CharField(max_length=150, blank=True)
    wants_proctor = models.BooleanField(default=False, blank=True)
    due_on = models.DateField(null=True, blank=True)
    peat = models.BooleanField(default=False, blank=True)

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.label, self.field_number, self.subject)))

    @classmethod
    def add_wanted_columns(cls, lines: Iterable[Line]) -> None:
        """Gives a sample a column for each kind of test that it can ask for. `makemigrations` then finds a new one."""
        for line in lines:
            cls.add_to_class(line.column, models.BooleanField(default=False, blank=True))

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        lines = (
            text("field_number", "Field no.", hint="As on the bag.", optional=True),
            Line(DATE_TESTED.name, "Date sampled", shape=Shape.DATE),
            text("performed_by", "Sampled by, if someone else", optional=True, on_paper=False),
        )
        return (Section("Sample", lines),)

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        due = Line("due_on", "Needed by", shape=Shape.DATE, optional=True)
        named = text("reference", "Other reference", optional=True, hint="Its name in a file or at another lab.")
        return (Section("Remarks", (due, REMARKS, named)),)

    @property
    def stated_source(self) -> str:
        """Gives the name that it came with, and where it was taken."""
        name = f"No. {self.reference}" if self.reference.isdecimal() else self.reference
        return ", ".join(part for part in (name, self.source) if part not in ("", NOT_STATED))

    @property
    def stated_description(self) -> str:
        return "" if self.description == NOT_STATED else self.description

    @property
    def code(self) -> str:
        """What a file's row calls it."""
        return str(self.number)

    @property
    def citation(self) -> str:
        return f"{self.label} of {self.tested_on}, by {self.outcome['tester']}: {self.subject}"

    def conclude(self) -> None:
        self.subject = ", ".join(filter(None, (self.stated_source, self.stated_description)))

    def made_from_it(self) -> models.QuerySet:
        """Its index tests and curves, of any revision and in any state."""
        return Record.objects.filter(project=self.project, uses__used__lineage=self.lineage).exclude(
            family=Family.FIELD_TEST
        )

    def soil(self, among: models.QuerySet | None = None) -> Soil:
        """By its tests that are in force, or that are among these."""
        tests = self.made_from_it().filter(IN_FORCE) if among is None else among
        assert self.project
        is_albertas = any(kind.key == att_23.METHOD.key for kind in kinds_in(self.project, Family.CURVE))
        tests = tests.filter(family=Family.INDEX_TEST)
        return Soil.of(tests, is_albertas=is_albertas, description=self.description, is_peat=self.peat)

    def still_wanted(self, made: list[Record]) -> list[str]:
        """Gives “curve” or a method's key for each test that is asked for, and is not among those `made`."""
        done = {each.family if each.family == Family.CURVE else each.kind for each in made}
        tests: list[Any] = kinds_of(Family.INDEX_TEST)
        wanted = {Family.CURVE.value: self.wants_proctor}
        wanted |= {kind.key: getattr(self, kind.model.wanted_line().column) for kind in tests}
        return [what for what, is_wanted in wanted.items() if is_wanted and what not in done]

    def reported_together(self) -> models.QuerySet:
        wanted = models.Q(lineage=self.lineage) | models.Q(pk__in=self.made_from_it().values("pk"))
        return Record.objects.filter(wanted, project=self.project, state=State.APPROVED)

    def panel(self, user: User) -> dict[str, Any]:
        assert self.project
        made = self.made_from_it().visible_to(user).listed()  # type: ignore[attr-defined]
        kinds = [*kinds_in(self.project, Family.INDEX_TEST), *kinds_in(self.project, Family.CURVE)]
        may_add = user.in_lab and self.state in (State.DRAFT, State.SUBMITTED, State.APPROVED)
        kinds = [kind for kind in kinds if may_add and not kind.model.STARTED_ELSEWHERE]
        soil = self.soil(None if user.in_lab else made.defer(None))
        made = list(made.order_by("family", "number"))
        wanted = self.still_wanted([each for each in made if each.state != State.VOID])

        def is_wanted(kind: Kind) -> bool:
            is_proctor = kind.model.FAMILY == Family.CURVE
            return Family.CURVE in wanted and kind.key != supplied.METHOD.key if is_proctor else kind.key in wanted

        return {
            "classes": soil.classes,
            "cautions": soil.cautions,
            "made": made,
            "kinds": [kind for kind in kinds if is_wanted(kind)],
            "other_kinds": [kind for kind in kinds if not is_wanted(kind)],
        }


def wanted_words(wanted: Iterable[str]) -> str:
    """Names what `Sample.still_wanted` gives."""
    return ", ".join("Proctor" if what == Family.CURVE else KINDS[what].method.name for what in wanted)


class FromASample(models.Model):
    """For a record that may name its project's sample."""

    project: Any
    logged_sample = models.ForeignKey(Sample, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        abstract = True

    def samples(self) -> models.QuerySet:
        return Sample.objects.filter(project=self.project, family=Family.SAMPLE)

    def samples_offered(self) -> list[Any]:
        return list(self.samples().filter(IN_FORCE).defer("outcome").order_by("-number")[:100])

    def start_from_sample(self, user: User, asked: Mapping[str, str]) -> None:
        if asked.get("sample"):
            self.logged_sample = started_from(user, asked["sample"], self.project, Family.SAMPLE)
            if self.logged_sample is None:
                raise Refused("That sample is not one of this project's.")

    def follow_sample(self) -> None:
        self.logged_sample = self.logged_sample and self.logged_sample.current()

    def take_sample(self, basis: Basis) -> None:
        if sample := self.logged_sample:
            basis.uses["Sample"] = (sample, sample.citation)
            if sample.state in (State.VOID, State.DISCARDED):
                message = f"{sample.label} is {sample.state}. Choose another."
                basis.findings.append(error("no-sample", message, SAMPLE_LINE.name))


class UsesEquipmentAndSample(UsesEquipment):
    """For a record that is also `FromASample`: its link lines name that sample as well as equipment."""

    class Meta:
        abstract = True

    def linkable(self: Any, name: str) -> models.QuerySet:
        return self.samples() if name == SAMPLE_LINE.name else super().linkable(name)

    def offered(self: Any, name: str) -> list[Any]:
        return self.samples_offered() if name == SAMPLE_LINE.name else super().offered(name)
