"""What a field test is held to, a curve and a specification, and what its results then mean."""

from typing import Any, ClassVar

from django.db import models

from density.methods import curve_match
from density.methods.verdict import FAIL, PASS, Verdict, judge
from density.models.placed import Placed
from density.models.specification import Specification
from labsite.history.columns import plain
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.facts.outcome import Figures
from labsite.records.models import FROZEN, IN_FORCE, Family, State
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, Level, error, note, warning
from labsite.worksheet.lines import Section, Shape, carried, worked
from labsite.worksheet.units import UNITS
from proctor.methods import att_20
from proctor.methods.effort import EFFORT_NOT_STATED
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models import Curve, OnePoint
from proctor.models.sample import FromASample

FAR_DRY_POINTS = 5
UNUSUAL = "unusual-specification"
VERDICT = Section(
    "Pass or fail",
    (
        carried("", "requirement", "Required", shape=Shape.TEXT, optional=True, on_paper=False),
        carried("", "specification_name", "Specification", shape=Shape.TEXT, optional=True, on_paper=False),
        worked("", "verdict", "Result", exported_as="Verdict", shape=Shape.TEXT, optional=True, key_result=True),
        worked("", "verdict_why", "Reason", shape=Shape.TEXT, optional=True, also_called=("because",)),
    ),
)


class Judged(FromASample, Placed):
    TAKES_ROCK_OUT: ClassVar[bool] = False
    """Its result is that of the fines, so it is compared with a peak that is not corrected for oversize."""

    curve = models.ForeignKey(Curve, models.PROTECT, null=True, blank=True, related_name="+")
    specification = models.ForeignKey(Specification, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        abstract = True

    def takes_corrected_peak(self) -> bool:
        """Where its curve has one."""
        return not self.TAKES_ROCK_OUT

    @property
    def rock_pct(self) -> Exact:
        """The share of oversize that its peak is corrected for."""
        return self.curve.rock_pct if self.curve and self.takes_corrected_peak() else Exact(0)

    def curves_in_reach(self) -> models.QuerySet:
        here = {"project": self.project, "family": Family.CURVE}
        of_other_tests = OnePoint.objects.filter(**here).exclude(serves__lineage=self.lineage)
        return Curve.objects.filter(**here).exclude(pk__in=of_other_tests)

    def curve_choices(self) -> models.QuerySet:
        own_draft = models.Q(kind=att_20.METHOD.key, state=State.DRAFT, replaces=None)
        return self.curves_in_reach().filter(IN_FORCE | own_draft).defer("outcome").order_by("-number")

    def suits(self, curve: Curve) -> bool:
        return True

    def effort_fits(self, curve: Curve) -> bool:
        return not self.specification or self.specification.effort in ("", curve.effort)

    def follow_revisions(self) -> None:
        """A correction keeps the limits that judged the test, unless those were typed wrongly."""
        self.curve = self.curve and self.curve.current()
        self.follow_sample()
        if self.logged_sample and not self.curve:
            made = self.curves_in_reach().filter(IN_FORCE, logged_sample__lineage=self.logged_sample.lineage)
            fitting = [curve for curve in made if self.suits(curve) and self.effort_fits(curve)]
            self.curve = fitting[0] if len(fitting) == 1 else None
        if (chosen := self.specification) and not chosen.latest:
            self.specification = self._specification_that_holds(chosen) or chosen.current()

    def _specification_that_holds(self, chosen: Specification) -> Specification | None:
        """Where the chosen one judged this test at its approval, or corrects the one that did."""
        approved: Any = type(self).objects.filter(pk__in=[self.pk, self.replaces_id], state__in=FROZEN)
        judged = Specification.objects.filter(pk__in=approved.values("specification"), lineage=chosen.lineage)
        if first := judged.order_by("revision").last():
            corrected = first.corrected()
            return corrected if first.revision <= chosen.revision <= corrected.revision else None
        return None

    def take_curve(self, basis: Basis) -> None:
        def refuse(code: str, message: str) -> None:
            basis.findings.append(error(code, message, "curve"))

        if (curve := self.curve) is None:
            self.take_sample(basis)
            refuse(
                INCOMPLETE,
                f"It is waiting for {self.logged_sample.label}'s curve."
                if self.logged_sample
                else "Curve is not chosen.",
            )
            return
        basis.uses["Curve"] = (curve, curve.citation)
        if curve.state in (State.VOID, State.DISCARDED, State.SUPERSEDED):
            refuse("no-curve", f"{curve.label} is {curve.state}. Choose another curve.")
            return
        corrected = curve.is_corrected and self.takes_corrected_peak()
        one_point = curve.kind == att_20.METHOD.key
        remark = " (one-point)" if one_point else " (corrected for oversize)" if corrected else ""
        basis.readings |= curve.peak_readings(corrected=corrected) | {"curve_number": curve.numbered + remark}
        if one_point:
            basis.readings["own_one_point"] = True
        if curve.relative_density is None:
            basis.readings["relative_density_assumed"] = True
        if curve.mold_mm:
            basis.readings["curve_mold_mm"] = str(curve.mold_mm)
        if "optimum_moisture_pct" not in basis.readings:
            refuse("no-curve", f"{curve.label} has no peak yet. Finish it, or choose another curve.")

    def sample_findings(self) -> list[Finding]:
        """A one-point is of the test's own soil. A curve that names no sample, or another one, warns."""
        sample, curve = self.logged_sample, self.curve
        if not (sample and curve) or curve.kind == att_20.METHOD.key or curve.logged_sample_id == sample.pk:
            return []
        if curve.logged_sample and curve.logged_sample.lineage == sample.lineage:
            return []
        source = f"was made from {curve.logged_sample.label}" if curve.logged_sample else "was not made from it"
        fact = f"This test names {sample.label}, but {curve.label} {source}."
        remedy = "Clear the curve to take that sample's, or clear the sample if this curve is the soil's."
        return [warning("curve-not-of-sample", fact, "curve", remedy)]

    def take_specification(self, basis: Basis) -> None:
        chosen, line = self.specification, "specification"
        if chosen is None:
            if _has_specifications(self.project_id):
                fact = "No specification is chosen, so this test gets no Pass or Fail."
                basis.findings.append(warning("no-specification", fact, line, "Choose one."))
            return
        if not chosen.latest:
            message = f"{chosen} has changed since it judged this test. Choose the new one only if this one was wrong."
            basis.findings.append(note("earlier-specification", message, line))
        elif chosen.retired and not self._specification_that_holds(chosen):
            fact = f"The specification {chosen.name} is retired."
            basis.findings.append(warning("retired-specification", fact, line, "Choose the one in force."))
        if chosen.whole_percent:
            basis.readings["whole_percent"] = True
        if self.curve and not self.effort_fits(self.curve):
            basis.findings.append(_effort_finding(self.curve, chosen))

    def give_verdict(self) -> None:
        """What is still missing may yet turn a Pass into a Fail, so a sheet with any error never passes.

        Warnings are about the data, and change no verdict.
        """
        values, self.verdict = self.values, ""
        if self.specification is None:
            return
        limits = self.specification.limits
        values.update(specification_name=str(self.specification), requirement=limits.requirement)
        self.outcome["specification"] = f"{self.specification}: {limits.requirement}. {limits.rounding}"
        verdict = self.verdict_so_far()
        if verdict and (verdict.word == FAIL or not self.worked.findings(Level.ERROR)):
            self.verdict = verdict.word
            values.update(verdict=verdict.word.capitalize(), verdict_why=verdict.why)

    def verdict_so_far(self) -> Verdict | None:
        """What its figures give, whatever is still missing. None where a reading is at fault."""
        figures, errors = self.figures, self.worked.findings(Level.ERROR)
        is_worked = "compaction_pct" in figures and judged_peak(figures)[1] in figures
        if self.specification and is_worked and all(found.code == INCOMPLETE for found in errors):
            return self.judged_by(self.specification, figures)
        return None

    def judged_by(self, specification: Specification, figures: Figures) -> Verdict:
        limits = specification.limits
        # Format 1 has no whole percent: it rounded the printed tenth again.
        whole = figures.exact("whole_compaction_pct") if limits.whole_percent else BLANK
        compaction = whole.otherwise(figures.exact("compaction_pct"))
        return judge(limits, compaction, figures.exact("moisture_pct"), figures.exact(judged_peak(figures)[1]))

    def check_dryness(self) -> None:
        """A dropped digit raises the dry density, and a window that is open on the dry side lets it by."""
        moisture, optimum = self.figures.exact("moisture_pct"), self.figures.exact(judged_peak(self.figures)[1])
        if self.verdict == PASS and 1 <= moisture < optimum / 2 and optimum - moisture > FAR_DRY_POINTS:
            fact = f"The moisture, {moisture.text(1)} %, is under half of the {optimum.text(1)} % optimum."
            self.worked.add_finding(warning("far-too-dry", fact, "moisture_pct", "Check it, and the curve."))

    def check_area(self, *, as_approved: bool = False) -> None:
        """An area may have several specifications, so another warns only where it is what makes the Pass."""
        chosen, usual = self.specification, self.area.specification if self.area else None
        if not (chosen and usual) or usual.lineage == chosen.lineage:
            return
        if then := self.approved_at and usual.in_force_at(self.approved_at):
            usual = then if as_approved else then.corrected()
        else:
            usual = usual.current()
        effort = self.curve.effort if self.curve else None
        fact = f"{self.area} is usually held to {usual.name}, and this test to {chosen.name}."
        if self.verdict == PASS and (
            usual.effort not in ("", effort) or self.judged_by(usual, self.figures).word != PASS
        ):
            found = warning(UNUSUAL, f"{fact} It would not pass the usual one.", "specification", "Check both.")
        else:
            found = note(UNUSUAL, fact, "specification")
        self.worked.add_finding(found)
        self.notice = "Check the specification"

    def suggest_curve(self) -> None:
        figures, corrected, unit = self.figures, self.takes_corrected_peak(), self.worked.density_unit
        own = self.curve.peak(corrected=corrected, unit=unit) if self.curve else None
        if (
            own is None
            or f"corrected_{OPTIMUM}" in figures
            or "moisture_pct" not in figures
            or "dry_density_kg_m3" not in figures
        ):
            return
        point = float(figures["moisture_pct"]), float(figures["dry_density_kg_m3"])
        if not curve_match.is_far(*point, own):
            return
        curves = filter(self.effort_fits, _approved_curves(self.project_id))
        peaks = {
            curve: peak
            for curve in curves
            if self.suits(curve) and (peak := curve.peak(corrected=corrected, unit=unit))
        }
        if better := curve_match.nearest(*point, peaks):
            message = (
                f"This point lies much nearer the peak of {better.label} ({better.subject}: {better.headline}) than "
                "that of its own curve. Look at the soil: change the curve only if it is that soil."
            )
            self.worked.add_finding(note("other-curve-fits", message, "curve"))
            self.notice = "Check the curve"

    def failing_figures(self) -> str:
        if self.verdict != FAIL:
            return ""
        values, dry = self.values, self.figures["dry_density_kg_m3"]
        return (
            f"{self.headline} at {self.subject} ({dry.number} {UNITS[dry.unit].symbol} at {values['moisture_pct']} % "
            f"moisture, curve {values['curve_number']}): {values['verdict_why']}."
        )

    def verdict_by_figures(self) -> str:
        figures = self.figures
        if self.specification and "compaction_pct" in figures and judged_peak(figures)[1] in figures:
            return self.judged_by(self.specification, figures).word
        return ""

    def compared_facts(self) -> dict[str, str]:
        """Its limits too, since a report prints them."""
        chosen = self.specification
        limits = {name: getattr(chosen, name) for name in Specification.LIMITS} if chosen else {}
        return super().compared_facts() | {
            f"required {name}": str(plain(it)) for name, it in limits.items() if it not in (None, "")
        }

    def own_faults(self) -> list[str]:
        approved_as = self.verdict
        self.give_verdict()
        return [] if self.verdict == approved_as else [f"its result was {approved_as}, but should be {self.verdict}."]


@read_once
def _has_specifications(project: int | None) -> bool:
    return Specification.objects.filter(project=project, latest=True, retired=False).exists()


@read_once
def _approved_curves(project: int | None) -> list[Curve]:
    """Newest first, without one-points."""
    curves = Curve.objects.filter(project=project, family=Family.CURVE, state=State.APPROVED)
    return list(curves.exclude(kind=att_20.METHOD.key).order_by("-number"))


def judged_peak(figures: Figures) -> tuple[str, str]:
    """The names of the maximum and the optimum that a test was compared with."""
    prefix = "corrected_" if f"corrected_{OPTIMUM}" in figures else ""
    return prefix + MAXIMUM, prefix + OPTIMUM


def _effort_finding(curve: Curve, specification: Specification) -> Finding:
    asks = f"{specification.name} asks for {specification.effort} effort"
    if curve.effort:
        message = f"{curve.label} is a {curve.effort} Proctor, but {asks}. Choose a {specification.effort} curve."
        return error("wrong-effort", message, "curve")
    return warning(
        EFFORT_NOT_STATED, f"{asks}, and {curve.label} does not state its own.", "curve", "Revise the curve."
    )
