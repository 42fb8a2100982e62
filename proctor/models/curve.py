from typing import Any

from django.apps import apps
from django.db import models

from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.models import OPEN, Family, Record
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Section, text
from labsite.worksheet.method import Method
from labsite.worksheet.units import UNITS
from proctor.methods import aashto, supplied
from proctor.methods.oversize import LEAST_PCT
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models.sample import FromASample, Soil
from proctor.plot import CurvePicture, curve_svg, place_of

SOURCE = text("source", "Source", hint="Such as: Borrow pit 3.")
ROCK_AGREES_POINTS = 2


class Curve(FromASample, Record):
    """Any moisture-density relation that a field test can be compared with."""

    FAMILY = Family.CURVE
    PAPER = "paper/curve.html"
    PAPER_HEADING = "MOISTURE-DENSITY TEST"
    PLOT_ON_PAPER = True
    IN_PAPER_HEADING = ("tested_on", "source")
    PRINTED_NOTES = ("one-point-reads-low", "run-left-out", "saturation-unusual", "oversize", "converted")
    PANEL = "proctor/panel.html"
    REPORTED_ALONE = True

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
        return self.kind == supplied.METHOD.key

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

    @property
    def rock_pct(self) -> Exact:
        """The share of oversize that its peak is corrected for."""
        return self.figures.exact("oversize_pct") if self.is_corrected else Exact(0)

    def rock_differs(self, soil: Soil) -> bool:
        """From what its sample's sieves hold. Alberta's curves take no correction."""
        found = 100 - soil.passing_pct(self.sieve_mm) if self.kind in aashto.FACTS and self.sieve_mm else Exact(None)
        return abs((found if not found <= LEAST_PCT else Exact(0)) - self.rock_pct) > ROCK_AGREES_POINTS

    def reported_together(self) -> models.QuerySet:
        return self.logged_sample.reported_together() if self.logged_sample else super().reported_together()

    def dependents(self) -> models.QuerySet:
        """Also the tests that wait for its sample's curve."""
        if self.logged_sample is None:
            return super().dependents()
        lineages: list[Any] = [self.lineage, self.logged_sample.lineage]
        waiting = models.Q(uses__used__lineage=self.lineage) | models.Q(family=Family.FIELD_TEST)
        return Record.objects.filter(waiting, state__in=OPEN, uses__used__lineage__in=lineages).distinct()

    def conclude(self) -> None:
        def said(prefix: str) -> str:
            found = filter(None, (self.figures.get(prefix + name) for name in (MAXIMUM, OPTIMUM)))
            return " at ".join(f"{figure.number} {UNITS[figure.unit].symbol}" for figure in found)

        described = self.logged_sample.description if self.logged_sample else ""
        self.subject = ", ".join(filter(None, (self.source, described)))
        self.headline = ", corrected ".join(filter(None, (said(""), said("corrected_"))))
        self.mold_mm = round(float(self.worked.readings.get("mold_diameter_mm", 0))) or None

    def picture(self) -> CurvePicture:
        return CurvePicture.of(self.worked, supplied=self.supplied)

    def plot(self) -> str:
        return curve_svg(self.picture())

    def panel(self, user: User) -> dict[str, Any]:
        return {"has_plot": True}


def __getattr__(name: str) -> Any:
    """Programs know the supplied curve's models from here."""
    if name in ("SuppliedCurve", "SuppliedPoint"):
        return apps.get_model("proctor", name)
    raise AttributeError(name)
