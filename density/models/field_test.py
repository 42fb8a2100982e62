"""What every field density test has, whatever its method."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from django.db import models

from density import retests
from density.failures import settle
from density.judging import VERDICT, give_verdict, suggest_curve, take_specification
from density.methods.verdict import FAIL, PASS
from density.models.failure import Failure
from density.models.specification import Specification
from density.pictures import with_zone
from equipment.models.using import BENCH_LINES, UsesEquipment
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.basis import Basis
from labsite.records.models import IN_FORCE, OPEN, Action, Family, Record, State
from labsite.records.models.record import DATE_TESTED, PROVENANCE, REMARKS
from labsite.records.refusals import Refused
from labsite.records.starting import started_from
from labsite.worksheet import stations
from labsite.worksheet.findings import INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Line, Section, Shape, carried, choice, link, text, typed
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import UNITS, US
from labsite.worksheet.voids import SOIL_CLASSES
from proctor.methods import att_20
from proctor.models import Curve, OnePoint
from proctor.plot import CurvePicture, Marks, curve_svg, density_ending

VISUAL_DESCRIPTION = Section(
    "Visual description",
    (
        choice("soil_class", "Hand method soils classification", SOIL_CLASSES, clause="ATT-8 3.3 step 4"),
        text("estimated_moisture", "Estimated moisture content", hint="Such as: 2 % below opt."),
        text("estimated_compaction", "Estimated percent compaction"),
    ),
    folded=True,
)
DEGREES = {"latitude": 90, "longitude": 180}
POSITION = Section(
    "GPS position", tuple(typed("", name, name.title(), 6, signed=True, optional=True) for name in DEGREES), folded=True
)
RETEST_TAKES = ("station", "offset", "depth", "lift", "soil_class", "specification", "curve")
PLANT = Line("compaction_equipment", "Compaction and construction equipment", shape=Shape.NOTES, sticky=True)


class FieldTest(UsesEquipment, Record):
    FAMILY = Family.FIELD_TEST
    PAPER = "paper/field_tests.html"
    PER_PAGE = 5
    PANEL = "density/panel.html"
    TAKES_ROCK_OUT: ClassVar[bool] = False
    """Its result is that of the fines, so it is compared with a peak that is not corrected for oversize."""
    AGS_TYPE: ClassVar[tuple[str, str]]
    """Its code and description under IDEN_TYPE."""
    TABLE_COLUMNS: ClassVar[tuple[str, ...]] = ()
    """Where a test is short enough to be one row of a table: the fields of that row."""
    ROUTINE = True
    WHATEVER_THE_METHOD = ("depth", "lift", "specification", "curve")
    EQUIPMENT: ClassVar[tuple[Line, ...]] = ()
    """The link lines on which this method chooses its apparatus."""

    station = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True, help_text="Metres or feet.")
    offset = models.CharField(max_length=40, blank=True)
    depth = models.CharField(max_length=40, blank=True)
    lift = ReadingField()
    soil_class = models.CharField(max_length=2, blank=True)
    estimated_moisture = models.CharField(max_length=40, blank=True)
    estimated_compaction = models.CharField(max_length=40, blank=True)
    compaction_equipment = models.TextField(max_length=500, blank=True)
    latitude = ReadingField(signed=True)
    longitude = ReadingField(signed=True)
    curve = models.ForeignKey(Curve, models.PROTECT, null=True, blank=True, related_name="+")
    specification = models.ForeignKey(Specification, models.PROTECT, null=True, blank=True, related_name="+")
    retest_of = models.ForeignKey(
        Record,
        models.PROTECT,
        to_field="uid",
        null=True,
        related_name="+",
        help_text="The failed test's first revision.",
    )

    # Copies of printed results, for sorting and plotting.
    compaction_pct = models.FloatField(null=True)
    moisture_pct = models.FloatField(null=True)
    dry_density = models.FloatField(null=True)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        length = "ft" if units == US else "m"
        place = (
            Line(
                "station", "Station", shape=Shape.STATION, hint=f"Such as {stations.example(units)}; the + is optional."
            ),
            text("offset", "Location (offset)", hint=f"Such as: 1.5 {length} Rt."),
            text(
                "depth",
                "Depth below grade",
                hint=f"Such as: 0.3 {length}, or grade. Above it: +0.3 {length}.",
                sticky=True,
            ),
            typed("", "lift", "Lift", 0, sticky=True, optional=True),
            DATE_TESTED,
            carried("", "retest_of_label", "Retest of", shape=Shape.TEXT, optional=True),
        )
        chosen = (*cls.EQUIPMENT, link("curve", "Curve"), link("specification", "Specification"))
        return (
            Section("Site location", place),
            POSITION,
            VISUAL_DESCRIPTION,
            Section("Equipment, curve and specification", chosen),
            Section("Other equipment", BENCH_LINES, folded=True),
        )

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (VERDICT, Section("Remarks", (REMARKS, PLANT, *PROVENANCE)))

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        if not asked.get("retest"):
            return
        failed = started_from(user, asked["retest"], self.project, Family.FIELD_TEST)
        if failed is None or failed.verdict != FAIL or failed.state in (State.VOID, State.DISCARDED):
            raise Refused("A retest starts from a test that failed.")
        self.retest_of_id = failed.lineage
        for name in RETEST_TAKES:
            setattr(self, name, getattr(failed, name))
        if "own_one_point" in failed.outcome["readings"]:
            self.curve = None
        self.preset = frozenset(RETEST_TAKES)

    def entry_problems(self) -> dict[str, str]:
        for name, most in DEGREES.items():
            if abs(getattr(self, name) or 0) > most:
                return {name: f"A {name} is in degrees, from −{most} to {most}."}
        return {"tested_on": problem} if (problem := retests.date_problem(self)) else {}

    def linkable(self, name: str) -> models.QuerySet:
        if name == "curve":
            of_other_tests = OnePoint.objects.filter(project=self.project, family=Family.CURVE).exclude(
                serves__lineage=self.lineage
            )
            return Curve.objects.filter(project=self.project, family=Family.CURVE).exclude(pk__in=of_other_tests)
        if name == "specification":
            return Specification.objects.filter(project=self.project)
        return super().linkable(name)

    def offered(self, name: str) -> list[Any]:
        if name == "curve":
            return sorted(filter(self.suits, self.curve_choices()), key=lambda curve: not self.effort_fits(curve))
        if name == "specification":
            return list(self.linkable(name).filter(latest=True, retired=False))
        return super().offered(name)

    def curve_choices(self) -> models.QuerySet:
        own_draft = models.Q(kind=att_20.METHOD.key, state=State.DRAFT, replaces=None)
        return self.linkable("curve").filter(IN_FORCE | own_draft).defer("outcome").order_by("-number")

    def suits(self, curve: Curve) -> bool:
        return True

    def effort_fits(self, curve: Curve) -> bool:
        return not self.specification or self.specification.effort in ("", curve.effort)

    def one_point_mold_mm(self) -> int | None:
        """The mold of a one-point on this soil (ATT-20 3.1). None where the method takes no one-point."""
        return None

    def gather(self) -> Basis:
        assert self.project
        limits = ("least_plausible_pct", "most_plausible_pct")
        basis = Basis(readings={name: plain_text(getattr(self.project, name)) for name in limits})
        if self.station is None:
            basis.findings.append(Finding(INCOMPLETE, Level.ERROR.value, "Station is missing.", "station"))
        self.take_curve(basis)
        self.take_apparatus(basis)
        self.take_bench_calibrations(basis)
        take_specification(self, basis)
        basis.findings += retests.departures(self)
        return basis

    def take_apparatus(self, basis: Basis) -> None:
        """Pins the calibrations of the method's own equipment, and carries their figures."""
        raise NotImplementedError

    def take_curve(self, basis: Basis) -> None:
        def error(code: str, message: str) -> None:
            basis.findings.append(Finding(code, Level.ERROR.value, message, "curve"))

        if self.curve is None:
            error(INCOMPLETE, "Curve is not chosen.")
            return
        curve = self.curve = self.curve.current()
        basis.uses["Curve"] = (curve, curve.citation)
        if curve.state in (State.VOID, State.DISCARDED):
            error("no-curve", f"{curve.label} is {curve.state}. Choose another curve.")
            return
        corrected = curve.is_corrected and not self.TAKES_ROCK_OUT
        one_point = curve.kind == att_20.METHOD.key
        remark = " (one-point)" if one_point else " (corrected for oversize)" if corrected else ""
        basis.readings |= curve.peak_readings(corrected=corrected) | {"curve_number": curve.numbered + remark}
        if one_point:
            basis.readings["own_one_point"] = True
        if curve.values["relative_density_basis"] == "assumed":
            basis.readings["relative_density_assumed"] = True
        if curve.mold_mm:
            basis.readings["curve_mold_mm"] = str(curve.mold_mm)
        if "optimum_moisture_pct" not in basis.readings:
            error("no-curve", f"{curve.label} has no peak yet. Finish it, or choose another curve.")

    def conclude(self) -> None:
        values = self.values
        self.subject = ", ".join(filter(None, (values.get("station"), self.offset)))
        names = ("compaction_pct", "moisture_pct", f"dry_density_{density_ending(self.outcome)}")
        self.compaction_pct, self.moisture_pct, self.dry_density = (
            float(values[name]) if name in values else None for name in names
        )
        if "whole_compaction_pct" in values:
            self.headline = f"{values['whole_compaction_pct']} %"
        if self.retest_of:
            values["retest_of_label"] = f"Test {self.retest_of.number}"
            self.subject = f"{self.subject} (retest of {self.retest_of.number})".strip()
        give_verdict(self)
        suggest_curve(self)

    def failing_figures(self) -> str:
        if self.verdict != FAIL:
            return ""
        values, ending = self.values, density_ending(self.outcome)
        return (
            f"{self.headline} at {self.subject} ({values[f'dry_density_{ending}']} {UNITS[ending].symbol} at "
            f"{values['moisture_pct']} % moisture, curve {values['curve_number']}): {values['verdict_why']}."
        )

    def passes(self) -> bool:
        return self.verdict == PASS

    def dependents(self) -> models.QuerySet:
        """Its retests, which are compared with it."""
        return FieldTest.objects.filter(retest_of__uid=self.lineage, state__in=OPEN)

    def after_move(self, user: User, action: str) -> None:
        if action in (Action.APPROVED, Action.VOIDED) and (self.verdict == FAIL or self.retest_of_id or self.revision):
            settle(self.lineage)

    def own_faults(self) -> list[str]:
        approved_as = self.verdict
        give_verdict(self)
        return [] if self.verdict == approved_as else [f"its verdict was {approved_as}, but should be {self.verdict}."]

    def curve_picture(self) -> CurvePicture:
        """Its curve, with the zone that its specification accepts."""
        assert self.curve
        if self.specification is None:
            return self.curve.picture()
        peak = self.curve.peak(corrected=not self.TAKES_ROCK_OUT)
        return with_zone(self.curve.picture(), peak, self.specification.limits, self.specification.name)

    def plot(self) -> str:
        if self.curve is None or self.moisture_pct is None or self.dry_density is None:
            return ""
        point = Marks(f"{self.label}: {self.headline}", ((self.moisture_pct, self.dry_density),))
        return curve_svg(replace(self.curve_picture(), marks=(point,)))

    def panel(self, user: User) -> dict[str, Any]:
        has_own, related = "own_one_point" in self.outcome["readings"], FieldTest.objects.visible_to(user).listed()
        failure = Failure.objects.filter(test=self).first() if self.verdict == FAIL else None
        own_retests = related.filter(retest_of__uid=self.lineage).order_by("number")
        is_open = self.verdict == FAIL and (self.state in OPEN or (failure and failure.is_open))
        may_retest = is_open and not own_retests.filter(state__in=OPEN).exists()
        return {
            "has_plot": self.curve_id is not None and self.dry_density is not None,
            "may_start_one_point": self.state == State.DRAFT and self.one_point_mold_mm() and not has_own,
            "may_retest": may_retest and user.in_lab,
            "failure": failure,
            "retested": related.filter(lineage=self.retest_of_id).first() if self.retest_of_id else None,
            "retests": own_retests,
        }
