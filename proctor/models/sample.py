"""A sample, and what the records that are made from one share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models

from equipment.models.items import lab_limits
from equipment.models.using import UsesEquipment
from labsite.accounts.models import User
from labsite.records.facts.basis import Basis
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import started_from
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.records.models.record import DATE_TESTED, REMARKS
from labsite.records.working.registry import kinds_in
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import error
from labsite.worksheet.lines import Line, Section, Shape, text
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from proctor.methods import att_23, atterberg, classification, sieve

SAMPLE_LINE = Line("logged_sample", "Logged sample", shape=Shape.LINK, optional=True, on_paper=False)


@dataclass(frozen=True)
class Soil:
    """What a sample's index tests say of it."""

    sieve: Record | None
    limits: Record | None
    is_albertas: bool

    def passing_pct(self, size_mm: str) -> Exact:
        rows = [row for row in (self.sieve.worked.row_figures if self.sieve else []) if "passing_pct" in row]
        grading = sorted(
            ((row.exact("size_mm"), row.exact("passing_pct")) for row in rows), key=lambda at: -float(at[0])
        )
        return sieve.passing_at(grading, size_mm).rounded(1)

    @cached_property
    def classes(self) -> dict[str, str]:
        """As `classification` prints them."""
        if self.sieve is None:
            return {}
        given = {name: self.passing_pct(size) for name, size in classification.PASSING.items()}
        given |= {name: self.sieve.figures.exact(name) for name in ("cu", "cc")}
        given["liquid_limit"] = self.limits.figures.exact("liquid_limit") if self.limits else BLANK
        # A finished test has no index only where the soil is not plastic.
        given["plasticity_index"] = (
            self.limits.figures.exact("plasticity_index").otherwise(Exact(0)) if self.limits else BLANK
        )
        readings: dict[str, Any] = {name: plain_text(each.decimal(2)) for name, each in given.items() if each.known}
        readings |= lab_limits(classification.METHOD) | {"alberta": self.is_albertas}
        return classification.METHOD.calculate(readings).results


class Sample(Record):
    FAMILY = Family.SAMPLE
    APPROVED_IN_BULK = REPORTED_ALONE = True
    PANEL = "proctor/sample_panel.html"

    field_number = models.CharField(max_length=12, blank=True)
    source = models.CharField(max_length=150, blank=True)
    description = models.CharField(max_length=150, blank=True)
    wants_proctor = models.BooleanField(default=False, blank=True)
    wants_sieve = models.BooleanField(default=False, blank=True)
    wants_limits = models.BooleanField(default=False, blank=True)
    due_on = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.label, self.field_number, self.subject)))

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
        return (Section("Remarks", (Line("due_on", "Needed by", shape=Shape.DATE, optional=True), REMARKS)),)

    @property
    def code(self) -> str:
        """What a file's row calls it."""
        return str(self.number)

    @property
    def citation(self) -> str:
        return f"{self.label} of {self.tested_on}, by {self.outcome['tester']}: {self.subject}"

    def conclude(self) -> None:
        self.subject = ", ".join(filter(None, (self.source, self.description)))

    def made_from_it(self) -> models.QuerySet:
        """Its index tests and curves, of any revision and in any state."""
        return Record.objects.filter(project=self.project, uses__used__lineage=self.lineage).exclude(
            family=Family.FIELD_TEST
        )

    def soil(self, among: models.QuerySet | None = None) -> Soil:
        """By the latest test of each kind that is in force, or that is among these."""
        tests = self.made_from_it().filter(IN_FORCE) if among is None else among
        by_kind = {each.kind: each for each in tests.filter(family=Family.INDEX_TEST).order_by("number", "revision")}
        assert self.project
        is_albertas = any(kind.key == att_23.METHOD.key for kind in kinds_in(self.project, Family.CURVE))
        return Soil(by_kind.get(sieve.METHOD.key), by_kind.get(atterberg.METHOD.key), is_albertas)

    def still_wanted(self, made: list[Record]) -> list[str]:
        """`made` are those made from it that are in force."""
        done = {each.family if each.family == Family.CURVE else each.kind for each in made}
        wanted = {Family.CURVE.value: self.wants_proctor, "sieve": self.wants_sieve, "atterberg": self.wants_limits}
        return [what for what, is_wanted in wanted.items() if is_wanted and what not in done]

    def reported_together(self) -> models.QuerySet:
        wanted = models.Q(lineage=self.lineage) | models.Q(pk__in=self.made_from_it().values("pk"))
        return Record.objects.filter(wanted, project=self.project, state=State.APPROVED)

    def panel(self, user: User) -> dict[str, Any]:
        assert self.project
        made = self.made_from_it().visible_to(user).listed()  # type: ignore[attr-defined]
        kinds = [*kinds_in(self.project, Family.INDEX_TEST), *kinds_in(self.project, Family.CURVE)]
        return {
            "classes": self.soil(None if user.in_lab else made.defer(None)).classes,
            "made": made.order_by("family", "number"),
            "kinds": [kind for kind in kinds if not kind.model.STARTED_ELSEWHERE and kind.key != "curve"]
            if user.in_lab and self.state in (State.DRAFT, State.SUBMITTED, State.APPROVED)
            else [],
        }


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
