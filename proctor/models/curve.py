from typing import Any

from django.db import models

from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import Family, Record, Row
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.findings import CONFLICTING, INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Section, text
from labsite.worksheet.method import Method
from labsite.worksheet.units import UNITS
from proctor.methods import aashto
from proctor.methods.effort import EFFORT_NOT_STATED, effort_named
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.plot import CurvePicture, curve_svg, place_of

SOURCE = text("source", "Source", hint="Such as: Borrow pit 3.")


class Curve(Record):
    """Any moisture-density relation that a field test can be compared with."""

    FAMILY = Family.CURVE
    PAPER = "paper/curve.html"
    PAPER_HEADING = "MOISTURE-DENSITY TEST"
    PLOT_ON_PAPER = True
    IN_PAPER_HEADING = ("tested_on", "source")
    PRINTED_NOTES = ("one-point-reads-low", "run-left-out", "saturation-unusual", "oversize", "converted")
    PANEL = "proctor/panel.html"

    # Named, so that a field test may have a column called `curve`.
    record_ptr = models.OneToOneField(
        Record, models.CASCADE, parent_link=True, primary_key=True, related_name="as_curve"
    )
    source = models.CharField(max_length=150, blank=True)
    soil_class = models.CharField(max_length=2, blank=True)
    relative_density = ReadingField()
    peak_max_dry_density = ReadingField()
    peak_optimum_moisture_pct = ReadingField()
    oversize_pct = ReadingField()
    oversize_relative_density = ReadingField()
    oversize_moisture_pct = ReadingField()
    mold_mm = models.PositiveSmallIntegerField(null=True)
    effort = models.CharField(  # noqa: DJ001
        max_length=8, null=True, blank=True, help_text="Null on a supplied curve whose entry never had this line."
    )

    def __str__(self) -> str:
        return f"{super().__str__()} · {self.effort or 'effort not stated'}"

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Sample", (DATE_TESTED, SOURCE)),)

    @property
    def supplied(self) -> bool:
        return self.registered.model is SuppliedCurve

    @property
    def citation(self) -> str:
        how = f"supplied by {self.values.get('supplier', 'another lab')}" if self.supplied else self.kind
        how += f", {self.effort} effort" if self.effort else ""
        return f"{self.label} ({how}) of {self.tested_on}" + (f", {self.source}" if self.source else "")

    def peak_readings(self, *, corrected: bool) -> dict[str, str]:
        """The printed peak, named as a field sheet takes it. `corrected` takes it for oversize, where it has been."""
        figures, prefix = self.figures, "corrected_" if corrected and self.is_corrected else ""
        return {
            **figures.carried(prefix + MAXIMUM, "max_dry_density"),
            **figures.carried(prefix + OPTIMUM, "optimum_moisture"),
            **figures.carried("relative_density_used", "relative_density"),
        }

    def peak(self, *, corrected: bool, unit: str = "") -> tuple[float, float] | None:
        """Optimum and maximum, for pictures. In its own unit, unless another is given."""
        return place_of(self.figures, "corrected_" if corrected and self.is_corrected else "", unit)

    @property
    def sieve_mm(self) -> str:
        """The one that its soil passed. Empty where that is not known."""
        readings = self.worked.readings
        if self.kind in aashto.FACTS:
            return aashto.FACTS[self.kind][1].get(readings.get("procedure", ""), (0, ""))[1]
        return str(readings.get("oversize_sieve_mm", "") if self.supplied else "19" if self.mold_mm == 152 else "4.75")

    @property
    def is_corrected(self) -> bool:
        return f"corrected_{OPTIMUM}" in self.figures

    def conclude(self) -> None:
        def said(prefix: str) -> str:
            found = filter(None, (self.figures.get(prefix + name) for name in (MAXIMUM, OPTIMUM)))
            return " at ".join(f"{figure.number} {UNITS[figure.unit].symbol}" for figure in found)

        self.subject = self.source
        self.headline = ", corrected ".join(filter(None, (said(""), said("corrected_"))))
        self.mold_mm = round(float(self.worked.readings.get("mold_diameter_mm", 0))) or None

    def picture(self) -> CurvePicture:
        return CurvePicture.of(self.worked, supplied=self.supplied)

    def plot(self) -> str:
        return curve_svg(self.picture())

    def panel(self, user: User) -> dict[str, Any]:
        return {"has_plot": True}


class SuppliedCurve(Curve):
    APPROVED_IN_BULK = True

    PAPER_HEADING = "SUPPLIED CURVE"

    supplier = models.CharField(max_length=150, blank=True)
    supplier_method = models.CharField(max_length=150, blank=True)
    mold_diameter_mm = ReadingField()
    oversize_sieve_mm = ReadingField()

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        lab = (text("supplier", "Supplied by", sticky=True), text("supplier_method", "Their method", sticky=True))
        return (Section("Sample", (DATE_TESTED, SOURCE, *lab)),)

    def entry_problems(self) -> dict[str, str]:
        return {} if self.mold_diameter_mm in (None, 102, 152) else {"mold_diameter_mm": "A mold is 102 or 152 mm."}

    def gather(self) -> Basis:
        needed = {"supplier": "The lab that supplied it", "mold_diameter_mm": "Mold size"}
        needed |= {} if self.effort is None else {"effort": "Compactive effort"}
        missing = [name for name in needed if not getattr(self, name)]
        findings = [Finding(INCOMPLETE, Level.ERROR.value, f"{needed[name]} is missing.", name) for name in missing]
        if self.effort is None:
            message = "Its effort is not stated, so each test on it warns if the specification states one."
            findings.append(Finding(EFFORT_NOT_STATED, Level.NOTE.value, message, "effort"))
        elif self.effort and (named := effort_named(self.supplier_method)) not in ("", self.effort):
            message = f"The effort is given as {self.effort}, but their method is a {named} one. Correct one."
            findings.append(Finding(CONFLICTING, Level.ERROR.value, message, "effort"))
        return Basis(findings=findings)

    def conclude(self) -> None:
        super().conclude()
        self.subject = f"{self.source} (supplied)".strip()


class SuppliedPoint(Row):
    record = models.ForeignKey(SuppliedCurve, models.PROTECT, related_name="row_set", db_index=False)
    moisture_pct = ReadingField()
    dry_density = ReadingField()
