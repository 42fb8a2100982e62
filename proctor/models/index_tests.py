"""The tests that classify a sample."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db import models

from equipment.models.items import lab_limits
from equipment.models.using import BENCH_LINES
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import Family, Record, Row
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.findings import INCOMPLETE, error
from labsite.worksheet.lines import Section
from labsite.worksheet.method import Method
from proctor.index_plots import grading_svg, plasticity_svg
from proctor.models.curve import Curve
from proctor.models.sample import SAMPLE_LINE, FromASample, UsesEquipmentAndSample


class IndexTest(UsesEquipmentAndSample, FromASample, Record):
    FAMILY = Family.INDEX_TEST
    PLOT_ON_PAPER = True

    class Meta:
        abstract = True

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (
            Section("Sample", (replace(SAMPLE_LINE, optional=False), DATE_TESTED)),
            Section("Equipment", BENCH_LINES[:2], folded=True),
        )

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        self.start_from_sample(user, asked)

    def follow_revisions(self) -> None:
        self.follow_sample()

    def gather(self) -> Basis:
        basis = Basis()
        self.take_sample(basis)
        self.take_bench_calibrations(basis)
        if self.logged_sample is None:
            basis.findings.append(error(INCOMPLETE, "The sample is not chosen.", SAMPLE_LINE.name))
        return basis

    def apply_rules(self, basis: Basis) -> None:
        basis.readings |= lab_limits(self.method)

    def conclude(self) -> None:
        shown = [line for line in self.method.lines.values() if line.key_result and line.name in self.values]
        self.headline = ", ".join(
            f"{line.letter or line.label} {self.values[line.name]} {line.symbol}".strip() for line in shown
        )
        self.subject = f"{self.logged_sample.label}, {self.logged_sample.subject}" if self.logged_sample else ""

    def curves(self) -> models.QuerySet:
        """Those of its sample."""
        sample = self.logged_sample
        return Curve.objects.filter(logged_sample__lineage=sample.lineage) if sample else Curve.objects.none()

    def may_affect(self) -> models.QuerySet:
        return Record.objects.filter(pk__in=self.curves().values("pk").union(super().may_affect().values("pk")))

    def panel(self, user: User) -> dict[str, Any]:
        return {"has_plot": True}


class SieveTest(IndexTest):
    NOUN = "Sieve analysis"

    dry_mass_g = ReadingField()
    washed_dry_mass_g = ReadingField()
    pan_g = ReadingField()
    split_size_mm = ReadingField()
    split_dry_mass_g = ReadingField()

    def plot(self) -> str:
        return grading_svg(self.worked)


class SieveRow(Row):
    record = models.ForeignKey(SieveTest, models.PROTECT, related_name="row_set", db_index=False)
    size_mm = ReadingField()
    retained_g = ReadingField()
    least_passing_pct = ReadingField()
    most_passing_pct = ReadingField()
    reported_passing_pct = ReadingField()


class AtterbergTest(IndexTest):
    NOUN = "Atterberg limits"

    non_plastic = models.BooleanField(default=False, blank=True)
    reported_liquid_limit = ReadingField()
    reported_plastic_limit = ReadingField()
    tared = models.BooleanField(default=False, blank=True)

    def plot(self) -> str:
        return plasticity_svg(self.worked)


class AtterbergTrial(Row):
    record = models.ForeignKey(AtterbergTest, models.PROTECT, related_name="row_set", db_index=False)
    limit = models.CharField(max_length=7, blank=True)
    blows = ReadingField()
    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()
