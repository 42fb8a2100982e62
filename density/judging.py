"""What a field test's results mean: its verdict, and whether its curve looks like the right one."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

from density.methods import curve_match
from density.methods.verdict import judge
from labsite.records.basis import Basis
from labsite.records.models import FROZEN
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, Level, warning
from labsite.worksheet.lines import Section, Shape, carried, worked
from proctor.methods.effort import EFFORT_NOT_STATED

if TYPE_CHECKING:
    from density.models import FieldTest

VERDICT = Section(
    "Verdict",
    (
        carried("", "requirement", "Required", shape=Shape.TEXT, optional=True, on_paper=False),
        carried("", "specification_name", "Specification", shape=Shape.TEXT, optional=True, on_paper=False),
        worked("", "verdict", "Verdict", shape=Shape.TEXT, optional=True, key_result=True),
        worked("", "verdict_why", "Because", shape=Shape.TEXT, optional=True),
    ),
)


def take_specification(test: FieldTest, basis: Basis) -> None:
    """An unapproved test follows a change to its specification. A correction keeps the limits that judged the test."""
    chosen = test.specification
    if chosen is None:
        if test.offered("specification"):
            message = "No specification is chosen, so this test gets no verdict."
            basis.findings.append(warning("no-specification", message, "specification", "Choose one."))
        return
    judged = type(test).objects.filter(pk__in=[test.pk, test.replaces_id], state__in=FROZEN, specification=chosen)
    if (chosen.retired or not chosen.latest) and judged.exists():
        if not chosen.latest:
            message = f"{chosen} has changed since it judged this test. Choose the new one only if this one was wrong."
            basis.findings.append(Finding("earlier-specification", Level.NOTE.value, message, "specification"))
    else:
        chosen = test.specification = chosen.current()
        if chosen.retired:
            fact = f"The specification {chosen.name} is retired."
            basis.findings.append(warning("retired-specification", fact, "specification", "Choose the one in force."))
    if chosen.whole_percent:
        basis.readings["whole_percent"] = True
    if test.curve:
        basis.findings += effort_findings(test.curve.label, test.curve.effort or "", chosen.name, chosen.effort)


def effort_findings(curve: str, effort: str, specification: str, required: str) -> list[Finding]:
    if not required or effort == required:
        return []
    asks = f"{specification} asks for {required} effort"
    if effort:
        message = f"{curve} is a {effort} Proctor, but {asks}. Choose a {required} curve."
        return [Finding("wrong-effort", Level.ERROR.value, message, "curve")]
    return [warning(EFFORT_NOT_STATED, f"{asks}, and {curve} does not state its own.", "curve", "Revise the curve.")]


def give_verdict(test: FieldTest) -> None:
    """None on a sheet with an error in its readings. Warnings are about the data, and change no verdict."""
    values, test.verdict = test.values, ""
    if test.specification is None:
        return
    limits = test.specification.limits
    values.update(specification_name=str(test.specification), requirement=limits.requirement)
    test.outcome["specification"] = f"{test.specification}: {limits.requirement}. {limits.rounding}"
    faulty = any(found["level"] == Level.ERROR and found["code"] != INCOMPLETE for found in test.outcome["findings"])
    if "compaction_pct" in values and not faulty:
        # The first release had no whole percent on the sheet: it rounded the printed tenth again.
        compaction = Exact(values.get("whole_compaction_pct", values["compaction_pct"]))
        verdict = judge(limits, compaction, Exact(values["moisture_pct"]), Exact(values["optimum_moisture_pct"]))
        test.verdict = verdict.word
        values.update(verdict=verdict.word.capitalize(), verdict_why=verdict.why)


def suggest_curve(test: FieldTest) -> None:
    test.notice = ""
    point, corrected = (test.moisture_pct, test.dry_density), not test.TAKES_ROCK_OUT
    own = test.curve.peak(corrected=corrected) if test.curve else None
    if own is None or point[0] is None or point[1] is None or not curve_match.is_far(point[0], point[1], own):
        return
    curves = filter(test.effort_fits, test.curve_choices().filter(approved_at__isnull=False).defer(None))
    peaks = {curve: peak for curve in curves if test.suits(curve) and (peak := curve.peak(corrected=corrected))}
    if better := curve_match.nearest(point[0], point[1], peaks):
        message = (
            f"This point lies much nearer the peak of {better.label} ({better.subject}: {better.headline}) than that "
            "of its own curve. Look at the soil: change the curve only if it is that soil."
        )
        test.outcome["findings"].append(asdict(Finding("other-curve-fits", Level.NOTE.value, message, "curve")))
        test.notice = "Check the curve"
