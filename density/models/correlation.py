"""Paired tests that give the offsets of one gauge, or one microwave, on one soil. A soil is named by its curve.

A library copy is the same soil as its origin, so a correlation may have been made for another client.
"""

from copy import copy
from typing import Any, ClassVar

from django.db import models

from density.methods import correlation
from equipment.models import Calibration, Item
from equipment.models.using import NO_CALIBRATION, REMEDY
from equipment.validity import standing
from labsite.fields import ReadingField
from labsite.projects.models import Project
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.life.marking import mark
from labsite.records.models import IN_FORCE, Family, Record, Row
from labsite.worksheet.findings import INCOMPLETE, error, warning
from labsite.worksheet.lines import Line, Section, Shape
from labsite.worksheet.method import Method
from proctor.models import Curve, SuppliedCurve

GAUGE = ("gauge", "Nuclear gauge")
SOIL = "correlation__soil"


class Correlation(Calibration):
    OPTIONAL = True
    METHOD: ClassVar[Method]
    GIVES: ClassVar[dict[str, str]]
    """Each of its figures that a test takes, and the stem of its name there."""

    soil = models.ForeignKey(Curve, models.PROTECT, null=True, blank=True, related_name="+")
    density_unit = models.CharField(max_length=5, blank=True)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        (own,) = super().heading(method, units)
        return (Section(own.title, (*own.lines, Line("soil", "Soil, by its curve", shape=Shape.LINK))),)

    def linkable(self, name: str) -> models.QuerySet:
        return Curve.objects.visible_to(self.technician).filter(family=Family.CURVE)

    def offered(self, name: str) -> list[Any]:
        curves = self.linkable(name).filter(IN_FORCE, project__closed=False, proctor__onepoint=None)
        return list(curves.select_related("project").defer("outcome").order_by("project__number", "-number"))

    def option_label(self, choice: Any) -> str:
        return f"{choice.project.number} {choice}"

    def gather(self) -> Basis:
        basis = super().gather()
        if self.soil is None:
            basis.findings.append(error(INCOMPLETE, "The soil's curve is not chosen.", "soil"))
        return basis

    def conclude(self) -> None:
        super().conclude()
        if self.soil and self.soil.project:
            self.subject += _on(self.soil.project, self.soil)

    def alike(self) -> models.Q:
        return self.soil.of_its_soil(SOIL) if self.soil else models.Q(correlation__soil=None)

    def taken_by(self) -> models.Q:
        return self.soil.of_its_soil("fieldtest__curve") if self.soil else models.Q(pk=None)

    @classmethod
    def take(cls, test: Record, basis: Basis, item: Item | None, curve: Curve) -> bool:
        """Pins the one that holds for this item and soil on the test's date, and carries its offsets."""
        (line, noun), role, found = cls.ITEM, cls.METHOD.name, None
        if item and _has_any(item, cls.METHOD.key):
            found = standing(item, cls.METHOD.key, test.tested_on, test.created_at, among=curve.of_its_soil(SOIL))
        used, needed = found and found.calibration, bool(test.project and test.project.needs_correlation)
        if not (found and used):
            if needed:
                soil = f"{curve.label}'s soil"
                message = f"This project needs a correlation of the {noun.lower()} on {soil}, and there is none."
                what = "Enter it under Equipment." if item else f"Choose the {noun.lower()}."
                basis.findings.append(error("no-correlation", f"{message} {what}", line))
            return False
        basis.uses[role] = (used, _cited_for(test, curve, used))
        basis.events |= found.events
        for name, stem in cls.GIVES.items():
            basis.readings |= used.figures.carried(name, stem)
        if found.problem:
            fact = f"The {role.lower()} is not valid on {test.tested_on}: {found.problem}. It is used all the same."
            basis.findings.append(
                warning(NO_CALIBRATION, fact, line, REMEDY, needs_reason=True, causes=found.causes(used.kind))
            )
        if needed and used.figures.exact("pair_count") < correlation.FULL_PAIRS:
            basis.findings.append(
                warning("few-pairs", f"The {role.lower()} has fewer than ten pairs.", line, "Add more.")
            )
        return True


@read_once
def _has_any(item: Item, kind: str) -> bool:
    """Most items have none, and this costs far less than a search by soil."""
    return item.calibrations.filter(kind=kind).exists()


def mark_after_curve(record: Record, **signal: Any) -> None:
    """A correlation on a library copy reaches its soil's other curves only while that copy is in force."""
    if isinstance(record, SuppliedCurve) and record.origin_id:
        for each in Correlation.objects.filter(IN_FORCE, soil__lineage=record.lineage):
            mark(each.specific().may_affect())


def _on(project: Project, curve: Curve) -> str:
    return f" on {project.number} curve {curve.number}"


def _cited_for(test: Record, curve: Curve, used: Calibration) -> str:
    """By the test's own curve. The correlation's subject may name another client's project."""
    assert test.project
    cited = copy(used)
    cited.subject = used.values["item_name"] + _on(test.project, curve)
    return cited.citation


class GaugeCorrelation(Correlation):
    ITEM = GAUGE
    METHOD = correlation.OF_A_GAUGE
    CITED_FIGURES = {"pair_count": "pairs", "density_offset_kg_m3": "density offset", "moisture_offset_k": "k"}
    GIVES = {"density_offset_kg_m3": "density_offset", "moisture_offset_k": "moisture_offset_k"}


class MicrowaveCorrelation(Correlation):
    ITEM = ("microwave", "Microwave")
    METHOD = correlation.OF_A_MICROWAVE
    CITED_FIGURES = {"pair_count": "pairs", "moisture_offset_k": "k"}
    GIVES = {"moisture_offset_k": "microwave_offset_k"}

    def may_affect(self) -> models.QuerySet:
        """Also its soil's tests that name no microwave."""
        on_its_soil = Record.objects.filter(self.taken_by(), fieldtest__microwave=None).values("pk")
        return Record.objects.filter(pk__in=on_its_soil.union(super().may_affect().values("pk")))


class CorrelationPair(Row):
    record = models.ForeignKey(Correlation, models.PROTECT, related_name="row_set", db_index=False)
    tests = models.CharField(max_length=40, blank=True)
    gauge_wet_density = ReadingField()
    true_wet_density = ReadingField()
    quick_moisture_pct = ReadingField()
    oven_moisture_pct = ReadingField()
