"""What every curve has, and the curve that was not compacted for its project: another lab's, or the library's."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db import models

from labsite.accounts.models import Lab, User
from labsite.fields import ReadingField
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.facts.outcome import Figures
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import uuid_or_none
from labsite.records.models import IN_FORCE, Family, Record, Row, State
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import CONFLICTING, INCOMPLETE, Level, error, note, warning
from labsite.worksheet.lines import Section, text
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import UNITS, density_unit
from proctor.methods import aashto, att_20, supplied
from proctor.methods.effort import EFFORT_NOT_STATED, effort_named
from proctor.methods.oversize import LEAST_PCT
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models.inheriting import accepted_warnings, hand_set_reason
from proctor.models.sample import SAMPLE_LINE, Soil
from proctor.models.taking_soil import ROCK_AGREES_POINTS, ROCK_DIFFERS, TakesSoil
from proctor.plot import CurvePicture, curve_svg, place_of

SOURCE = text("source", "Source", hint="Such as: Borrow pit 3.")
ORIGIN = "Library curve"
"""The role in which a copy pins the curve that it follows."""
BY_HAND = "peak-set-by-hand"
NO_SOURCE = "From the lab's library"


class Curve(TakesSoil, Record):
    """Any moisture-density relation that a field test can be compared with."""

    FAMILY = Family.CURVE
    PAPER = "paper/curve.html"
    PAPER_HEADING = "MOISTURE-DENSITY TEST"
    PLOT_ON_PAPER = True
    IN_PAPER_HEADING = ("tested_on", "source")
    PRINTED_NOTES = ("one-point-reads-low", "run-left-out", "saturation-unusual", "oversize", "converted", BY_HAND)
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
        # A list to select from is the lab's own, and is drawn without reading each curve's outcome.
        subject = self.subject if "outcome" in self.get_deferred_fields() else self.printed_subject
        return " · ".join(filter(None, (self.label, subject, self.headline, self.effort or "effort not stated")))

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Sample", (DATE_TESTED, SOURCE)),)

    @property
    def supplied(self) -> bool:
        return self.kind == supplied.METHOD.key

    @cached_property
    def as_copy(self) -> "SuppliedCurve | None":
        """With its origin, where it is a library copy. Any other curve answers without a query."""
        if not (self.supplied and any(use["role"] == ORIGIN for use in self.outcome.get("uses", []))):
            return None
        return SuppliedCurve.objects.select_related("origin").filter(pk=self.pk).first()

    @property
    def soil_lineage(self) -> UUID:
        """A copy is the same soil as its origin."""
        return self.as_copy.origin.lineage if self.as_copy and self.as_copy.origin else self.lineage

    def of_its_soil(self, link: str) -> models.Q:
        """Picks out the rows whose `link` is to a curve of this soil, in any project."""
        return _of_a_soil(link, self.lineage, self.soil_lineage)

    @property
    def has_origins_source(self) -> bool:
        """Release 2 froze another client's source into each copy. Nothing new may print that."""
        return self.as_copy is not None and not self.as_copy.has_own_source

    @property
    def printed_source(self) -> str:
        return "" if self.has_origins_source else self.source

    @property
    def printed_subject(self) -> str:
        return NO_SOURCE if self.has_origins_source else self.subject

    def untold(self) -> list[str]:
        """What such a copy's frozen outcome leaves out of its origin's, for its page and for a new report."""
        if not (self.has_origins_source and self.as_copy and (origin := self.as_copy.origin)):
            return []
        by_hand = [_by_hand(reason)] if (reason := hand_set_reason(origin)) else []
        return by_hand + [found.fact for found in accepted_warnings(origin)]

    @property
    def citation(self) -> str:
        how = f"supplied by {self.values.get('supplier', 'another lab')}" if self.supplied else self.kind
        how += f", {self.effort} effort" if self.effort else ""
        return f"{self.label} ({how}) of {self.tested_on}" + (f", {self.source}" if self.printed_source else "")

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

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        self.start_from_sample(user, asked)
        self.follow_revisions()

    def follow_revisions(self) -> None:
        self.follow_sample()
        self.source = self.source or (self.logged_sample.stated_source[:150] if self.logged_sample else "")

    def reported_together(self) -> models.QuerySet:
        return self.logged_sample.reported_together() if self.logged_sample else super().reported_together()

    def may_affect(self) -> models.QuerySet:
        """Also the tests that wait for its sample's curve."""
        if self.logged_sample is None:
            return super().may_affect()
        waiting = self.logged_sample.may_affect().filter(family=Family.FIELD_TEST).values("pk")
        return Record.objects.filter(pk__in=waiting.union(super().may_affect().values("pk"), all=True))

    def conclude(self) -> None:
        def said(prefix: str) -> str:
            found = filter(None, (self.figures.get(prefix + name) for name in (MAXIMUM, OPTIMUM)))
            return " at ".join(f"{figure.number} {UNITS[figure.unit].symbol}" for figure in found)

        described = self.logged_sample.stated_description if self.logged_sample else ""
        self.subject = ", ".join(filter(None, (self.source, described)))
        self.headline = ", corrected ".join(filter(None, (said(""), said("corrected_"))))
        self.mold_mm = round(float(self.worked.readings.get("mold_diameter_mm", 0))) or None

    def picture(self) -> CurvePicture:
        return CurvePicture.of(self.worked, supplied=self.supplied and not hand_set_reason(self))

    def plot(self) -> str:
        return curve_svg(self.picture())

    def small_plot(self) -> str:
        return curve_svg(self.picture(), 4.4, 3.8)

    def panel(self, user: User) -> dict[str, Any]:
        return {"has_plot": True}


@read_once
def _of_a_soil(link: str, own: UUID, soil: UUID) -> models.Q:
    """A copy that is void or discarded may have been the wrong soil, so what was found on it reaches no other curve."""
    copies = SuppliedCurve.objects.filter(IN_FORCE, origin__lineage=soil).values("lineage")
    return models.Q(**{f"{link}__lineage__in": (own, soil)}) | models.Q(**{f"{link}__lineage__in": copies})


def _by_hand(reason: str) -> str:
    return f"The peak was set by hand: {reason}"


def library() -> models.QuerySet:
    """The curves that another project may use: those that are approved, and are no copy and no one-point."""
    own = Curve.objects.filter(state=State.APPROVED, family=Family.CURVE, suppliedcurve__origin=None)
    return own.exclude(kind=att_20.METHOD.key)


class SuppliedCurve(Curve):
    APPROVED_IN_BULK = True

    PAPER_HEADING = "SUPPLIED CURVE"

    supplier = models.CharField(max_length=150, blank=True)
    supplier_method = models.CharField(max_length=150, blank=True)
    mold_diameter_mm = ReadingField()
    oversize_sieve_mm = ReadingField()
    origin = models.ForeignKey(
        Curve, models.PROTECT, null=True, related_name="+", help_text="The library's curve that it copies and follows."
    )
    has_own_source = models.BooleanField(default=False, help_text="Of a copy: its source is not taken from its origin.")

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        lab = (text("supplier", "Supplied by", sticky=True), text("supplier_method", "Their method", sticky=True))
        return (Section("Sample", (DATE_TESTED, SAMPLE_LINE, SOURCE, *lab)),)

    def linkable(self, name: str) -> models.QuerySet:
        """A library copy is of another project's soil."""
        return self.samples().none() if self.origin_id else self.samples()

    def offered(self, name: str) -> list[Any]:
        return [] if self.origin_id else self.samples_offered()

    def entry_problems(self) -> dict[str, str]:
        return {} if self.mold_diameter_mm in (None, 102, 152) else {"mold_diameter_mm": "A mold is 102 or 152 mm."}

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        if asked.get("library"):
            self.origin = library().filter(uid=uuid_or_none(asked["library"])).first()
            if self.origin is None or self.origin.project == self.project:
                raise Refused("Choose an approved curve of another project, from the curve library.")
            self.has_own_source = True
        else:
            super().start(user, asked)

    def follow_revisions(self) -> None:
        """A copy says what its origin says, in its own project's units. Only its source is its own."""
        if self.origin is None:
            super().follow_revisions()
            return
        if not self.has_own_source:
            self.source, self.has_own_source = "" if self.source == self.origin.source else self.source, True
        self.origin = origin = self.origin.current()
        figures, unit = origin.figures, density_unit(self.units["units"])

        def number(of: Figures, name: str) -> Any:
            if name in of and name.endswith("kg_m3"):
                return of.exact(name.replace("kg_m3", unit)).decimal(UNITS[unit].places)
            return of[name].number if name in of else None

        self.tested_on, self.effort = origin.tested_on, origin.effort or ""
        self.supplier = origin.values.get("supplier") or Lab.current().name
        self.supplier_method = origin.values.get("supplier_method", "") if origin.supplied else origin.kind
        mold: Any = Decimal(origin.mold_mm) if origin.mold_mm else None
        self.soil_class, self.mold_diameter_mm = origin.values.get("soil_class", ""), mold
        self.peak_max_dry_density, self.peak_optimum_moisture_pct = number(figures, MAXIMUM), number(figures, OPTIMUM)
        for name in ("relative_density", "oversize_pct", "oversize_relative_density", "oversize_moisture_pct"):
            setattr(self, name, number(figures, name))
        sieve: Any = Decimal(origin.sieve_mm) if origin.sieve_mm else None
        self.oversize_sieve_mm = sieve
        runs = zip(origin.worked.row_figures, origin.outcome["rows"], strict=True)
        self.rows = [
            {"moisture_pct": number(run, "moisture_pct"), "dry_density": number(run, "dry_density_kg_m3")}
            for run, texts in runs
            if "dry_density_kg_m3" in run and "left_out" not in texts
        ]

    def apply_rules(self, basis: Basis) -> None:
        needed = {"supplier": "The lab that supplied it", "mold_diameter_mm": "Mold size"}
        needed |= {} if self.effort is None else {"effort": "Compactive effort"}
        missing = [name for name in needed if not getattr(self, name)]
        remedy = " Revise the library's curve, which this one follows." if self.origin else ""
        findings = [error(INCOMPLETE, f"{needed[name]} is missing.{remedy}", name) for name in missing]
        if self.effort is None:
            message = "Its effort is not stated, so each test on it warns if the specification states one."
            findings.append(note(EFFORT_NOT_STATED, message, "effort"))
        elif self.effort and (named := effort_named(self.supplier_method)) not in ("", self.effort):
            message = f"The effort is given as {self.effort}, but their method is a {named} one. Correct one."
            findings.append(error(CONFLICTING, message, "effort"))
        if self.origin and (reason := hand_set_reason(self.origin)):
            basis.readings["peak_reason"] = reason
            findings.append(note(BY_HAND, _by_hand(reason), MAXIMUM))
        basis.findings[:0] = findings

    def take_soil(self, basis: Basis, soil: Soil) -> None:
        """The other lab may have corrected its peak already, so its sample's rock is compared and never put in."""
        super().take_soil(basis, soil)
        found = 100 - soil.estimated_passing_pct(plain_text(self.oversize_sieve_mm or Decimal(19)))
        self.check_rock(basis, found, "Check which is right.")
        if self.oversize_pct is None and found > LEAST_PCT:
            fact = f"Its sample's sieves hold {found.text(1)} % oversize, and this curve is corrected for none."
            basis.findings.append(
                warning(ROCK_DIFFERS, fact, "oversize_pct", "Type it, unless the peak allows for it.")
            )
        self.take_rock(basis, soil, Exact(self.oversize_pct))

    def gather(self) -> Basis:
        basis = Basis()
        self.take_sample_and_soil(basis)
        if self.origin:
            # Not by its project or its number, which are another contractor's business.
            basis.uses[ORIGIN] = (self.origin, f"From the lab's library, tested {self.origin.tested_on}")
            if self.origin.state == State.VOID:
                basis.findings.append(error("no-curve", "The library's curve is void.", "source"))
        return basis

    def conclude(self) -> None:
        super().conclude()
        self.subject = f"{self.source} ({'library' if self.origin else 'supplied'})".strip()
        if self.origin is None:
            return
        self.subject = self.subject if self.source else NO_SOURCE
        if reason := hand_set_reason(self):
            self.values["peak_reason"] = reason
        # Here and not in `gather`, so that both sides of a comparison have them.
        if warnings := accepted_warnings(self.origin, self.worked.findings(Level.WARNING)):
            self.outcome["findings"] = [each for each in self.outcome["findings"] if each["level"] != Level.WARNING]
            for found in warnings:
                self.worked.add_finding(found)


class SuppliedPoint(Row):
    record = models.ForeignKey(SuppliedCurve, models.PROTECT, related_name="row_set", db_index=False)
    moisture_pct = ReadingField()
    dry_density = ReadingField()
