"""Curves that were not compacted for this project: another lab's, or a copy from the library."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import models

from labsite.accounts.models import Lab, User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.facts.outcome import Figures
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import uuid_or_none
from labsite.records.models import Family, Row, State
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.findings import CONFLICTING, INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Section, text
from labsite.worksheet.method import Method
from labsite.worksheet.units import UNITS, density_unit
from proctor.methods import att_20
from proctor.methods.effort import EFFORT_NOT_STATED, effort_named
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models.curve import SOURCE, Curve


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

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        lab = (text("supplier", "Supplied by", sticky=True), text("supplier_method", "Their method", sticky=True))
        return (Section("Sample", (DATE_TESTED, SOURCE, *lab)),)

    def entry_problems(self) -> dict[str, str]:
        return {} if self.mold_diameter_mm in (None, 102, 152) else {"mold_diameter_mm": "A mold is 102 or 152 mm."}

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        if asked.get("library"):
            self.origin = library().filter(uid=uuid_or_none(asked["library"])).first()
            if self.origin is None or self.origin.project == self.project:
                raise Refused("Choose an approved curve of another project, from the curve library.")

    def follow_revisions(self) -> None:
        """A copy says what its origin says, in its own project's units, whatever is typed on it."""
        if self.origin is None:
            return
        self.origin = origin = self.origin.current()
        figures, unit = origin.figures, density_unit(self.units["units"])

        def number(of: Figures, name: str) -> Any:
            if name in of and name.endswith("kg_m3"):
                return of.exact(name.replace("kg_m3", unit)).decimal(UNITS[unit].places)
            return of[name].number if name in of else None

        self.tested_on, self.source, self.effort = origin.tested_on, origin.source, origin.effort or ""
        self.supplier = origin.values.get("supplier") or Lab.current().name
        self.supplier_method = origin.values.get("supplier_method", "") if origin.supplied else origin.kind
        self.soil_class, self.mold_diameter_mm = origin.values.get("soil_class", ""), Decimal(origin.mold_mm or 102)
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
        basis = Basis(findings=findings)
        if self.origin:
            # Not by its project or its number, which are another contractor's business.
            basis.uses["Library curve"] = (self.origin, f"From the lab's library, tested {self.origin.tested_on}")
            if self.origin.state == State.VOID:
                basis.findings.append(Finding("no-curve", Level.ERROR.value, "The library's curve is void.", "source"))
        return basis

    def conclude(self) -> None:
        super().conclude()
        self.subject = f"{self.source} ({'library' if self.origin_id else 'supplied'})".strip()


class SuppliedPoint(Row):
    record = models.ForeignKey(SuppliedCurve, models.PROTECT, related_name="row_set", db_index=False)
    moisture_pct = ReadingField()
    dry_density = ReadingField()
