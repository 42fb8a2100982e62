"""The one-point check: a point compacted at a field test says which of the project's curves are of this soil."""

import math
from typing import Any

from django.db import models

from density.models.corrected import Corrected
from equipment.methods.mold_volume import MOLD_SIZES, SMALL
from equipment.models.items import Setting
from labsite.fields import ReadingField
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, error, note, warning
from labsite.worksheet.lines import Section, choice, typed, worked
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.units import UNITS, convert, density_unit, site_units
from proctor.methods import att_20, effort, point_check
from proctor.models import Curve

CODE = "one-point-check"
TYPED = ("check_effort", "check_wet_density", "check_moisture_pct")
MOLD_HINT = "If blank: the mold that this test's method names for the soil, or else 102 mm (4 in)."


def check_section(units: str) -> Section:
    lines = (
        choice("check_effort", "Check point's effort", effort.EFFORTS, optional=True),
        choice("check_mold", "Check point's mold", MOLD_SIZES, optional=True, hint=MOLD_HINT),
        typed("", "check_wet_density_kg_m3", "Check point's wet density", 0, unit_by="units", optional=True),
        typed("", "check_moisture_pct", "Check point's moisture", optional=True, hint="A little dry of optimum."),
        worked("", "check_dry_density_kg_m3", "Check point's dry density", 0, unit_by="units", optional=True),
    )
    return Section("One-point check", tuple(line.in_units({"units": units}) for line in lines), folded=True)


def most_off_kg_m3() -> Exact:
    line = point_check.MOST_OFF
    return Exact(Setting.objects.filter(name=line.name).values_list("value", flat=True).first() or line.default)


def dry_side(curve: Curve) -> dict[str, Any] | None:
    """Its optimum, and its line in kg/m³ as far as a check can use it. None where it has no line."""
    peak, trace = curve.peak(corrected=False), curve.outcome.get("trace")
    if not (peak and trace) or curve.kind == att_20.METHOD.key:
        return None
    factor = float(convert(Exact(1), curve.worked.density_unit, "kg_m3"))
    near = [(x, round(y * factor, 1)) for x, y in trace if point_check.DRIEST_SHARE * peak[0] - 1 <= x <= peak[0] + 1]
    return {"optimum": peak[0], "trace": near}


class Checked(Corrected):
    check_effort = models.CharField(max_length=8, blank=True)
    check_mold = models.CharField(max_length=3, blank=True, default="")
    check_wet_density = ReadingField()
    check_moisture_pct = ReadingField()

    class Meta:
        abstract = True

    def one_point_mold_mm(self) -> int | None:
        """The mold of a one-point on this soil (ATT-20 3.1). None where the method takes no one-point."""
        return None

    def check_point(self) -> None:
        """Choosing stays with the technician: this changes no curve."""
        given = [name for name in TYPED if getattr(self, name) not in (None, "")]
        if 0 < len(given) < len(TYPED):
            message = "The one-point check needs its effort, its wet density and its moisture."
            self.worked.add_finding(error(INCOMPLETE, message, "check_moisture_pct"))
        if len(given) < len(TYPED):
            return
        unit = density_unit(site_units(self.units))
        dry = dry_basis(Exact(self.check_wet_density), Exact(self.check_moisture_pct)).rounded(UNITS[unit].places)
        self.values[f"check_dry_density_{unit}"] = dry.text(UNITS[unit].places)
        self.outcome["figures"][f"check_dry_density_{unit}"] = [dry.text(UNITS[unit].places), unit]
        mold_mm = int(self.check_mold or self.one_point_mold_mm() or SMALL)
        fitting = self._fitting(float(self.check_moisture_pct), float(convert(dry, unit, "kg_m3")), mold_mm)
        best = f", {fitting[0].label} best" if len(fitting) > 1 else ""
        fits = f"It fits {', '.join(each.label for each in fitting)}{best}." if fitting else "It fits no curve."
        fits += f" Only curves of the {dict(MOLD_SIZES)[str(mold_mm)]} mold are compared."
        if self.curve and self.curve not in fitting:
            fact = f"The one-point check does not bear out {self.curve.label}. {fits}"
            remedy = (
                "Check the point's mold: that curve was not made in this one."
                if self.curve.mold_mm != mold_mm
                else "Choose this soil's curve."
                if fitting
                else "This soil needs its own, unless the point was too wet or dry."
            )
            self.worked.add_finding(warning("curve-does-not-fit", fact, "check_moisture_pct", remedy))
        else:
            self.worked.add_finding(note(CODE, f"One-point check: {fits}", "check_moisture_pct"))

    def _fitting(self, moisture_pct: float, dry_kg_m3: float, mold_mm: int) -> list[Curve]:
        """The curves of the point's effort and mold that it fits are listed, best first."""
        curves = self.curve_choices().filter(effort=self.check_effort, mold_mm=mold_mm).defer(None)
        most = float(most_off_kg_m3())
        lines = {curve: line for curve in curves if (line := dry_side(curve))}
        off = {curve: point_check.distance(moisture_pct, dry_kg_m3, *line.values()) for curve, line in lines.items()}
        # A half goes up, as on the tablet.
        near = {curve: gap for curve, gap in off.items() if gap is not None and math.floor(gap + 0.5) <= most}
        return sorted(near, key=near.__getitem__)
