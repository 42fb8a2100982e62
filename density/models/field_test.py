"""What every field density test has, whatever its method."""

from dataclasses import replace
from typing import Any, ClassVar

from django.db import models

from equipment.models.using import BENCH_LINES, UsesEquipment
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.basis import Basis
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.records.models.record import DATE_TESTED, PERFORMED_BY, REMARKS
from labsite.worksheet import stations
from labsite.worksheet.findings import INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Line, Section, Shape, choice, link, text, typed
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import US
from labsite.worksheet.voids import SOIL_CLASSES
from proctor.methods import att_20
from proctor.models import Curve, OnePoint
from proctor.plot import Marks, curve_svg, density_ending

VISUAL_DESCRIPTION = Section(
    "Visual description",
    (
        choice("soil_class", "Hand method soils classification", SOIL_CLASSES, clause="ATT-8 3.3 step 4"),
        text("estimated_moisture", "Estimated moisture content", hint="Such as: 2 % below opt."),
        text("estimated_compaction", "Estimated percent compaction"),
    ),
    folded=True,
)
PLANT = Line("compaction_equipment", "Compaction and construction equipment", shape=Shape.NOTES, sticky=True)


class FieldTest(UsesEquipment, Record):
    FAMILY = Family.FIELD_TEST
    PAPER = "paper/field_tests.html"
    PER_PAGE = 5
    PANEL = "density/panel.html"
    TAKES_ROCK_OUT: ClassVar[bool] = False
    """Its result is that of the fines, so it is compared with a peak that is not corrected for oversize."""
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
    curve = models.ForeignKey(Curve, models.PROTECT, null=True, blank=True, related_name="+")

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
            text("depth", "Depth below grade", hint=f"Such as: 0.3 {length}, or grade.", sticky=True),
            typed("", "lift", "Lift", 0, sticky=True, optional=True),
            DATE_TESTED,
        )
        return (
            Section("Site location", place),
            VISUAL_DESCRIPTION,
            Section("Equipment and curve", (*cls.EQUIPMENT, link("curve", "Curve"))),
            Section("Other equipment", BENCH_LINES, folded=True),
        )

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (Section("Remarks", (REMARKS, PLANT, PERFORMED_BY)),)

    def linkable(self, name: str) -> models.QuerySet:
        if name == "curve":
            of_other_tests = OnePoint.objects.filter(project=self.project).exclude(serves__lineage=self.lineage)
            return Curve.objects.filter(project=self.project).exclude(pk__in=of_other_tests)
        return super().linkable(name)

    def offered(self, name: str) -> list[Any]:
        if name != "curve":
            return super().offered(name)
        curves = self.linkable(name).filter(
            IN_FORCE | models.Q(kind=att_20.METHOD.key, state=State.DRAFT, replaces=None)
        )
        return [curve for curve in curves.defer("outcome").order_by("-number") if self.suits(curve)]

    def suits(self, curve: Curve) -> bool:
        return True

    def one_point_mold_mm(self) -> int | None:
        """The mold of a one-point on this soil (ATT-20 3.1). None where the method takes no one-point."""
        return None

    def gather(self) -> Basis:
        assert self.project
        limits = ("least_plausible_pct", "most_plausible_pct")
        basis = Basis(readings={name: plain_text(getattr(self.project, name)) for name in limits})
        if self.station is None:
            basis.findings.append(Finding(INCOMPLETE, Level.ERROR.value, "Station is missing.", "station"))
        self._take_curve(basis)
        self.take_bench_calibrations(basis)
        return basis

    def _take_curve(self, basis: Basis) -> None:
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

    def plot(self) -> str:
        if self.curve is None or self.moisture_pct is None or self.dry_density is None:
            return ""
        point = Marks(f"{self.label}: {self.headline}", ((self.moisture_pct, self.dry_density),))
        return curve_svg(replace(self.curve.picture(), marks=(point,)))

    def panel(self, user: User) -> dict[str, Any]:
        has_own = "own_one_point" in self.outcome["readings"]
        return {
            "has_plot": self.curve_id is not None and self.dry_density is not None,
            "may_start_one_point": self.state == State.DRAFT and self.one_point_mold_mm() and not has_own,
        }
