"""How tests at one place are linked, and what a retest must share with the test that failed."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.apps import apps
from django.db.models import QuerySet

from density.methods.place import same_level, same_offset
from density.models.specification import Specification
from labsite.records.models import OPEN, State
from labsite.worksheet.findings import Finding, warning
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.stations import station_text
from labsite.worksheet.units import SI, US

if TYPE_CHECKING:
    from density.models import FieldTest


@dataclass(frozen=True)
class Near:
    """How far a retest may be from its test."""

    along: int
    unit: str
    across_m: float
    down_m: float


NEAR = {SI: Near(15, "m", 3, 0.15), US: Near(50, "ft", 3.048, 0.1524)}
GPS_NEAR_M, EARTH_M = 50, 6_371_000


def field_tests() -> QuerySet:
    # Not imported, since the model calls this module.
    return apps.get_model("density", "FieldTest").objects.all()


def earlier(lineage: UUID | None) -> list[UUID]:
    """This test, the one that it retests, and so on back to the first."""
    found = []
    while lineage:
        found.append(lineage)
        lineage = field_tests().filter(lineage=lineage).values_list("retest_of", flat=True).first()
    return found


def later(lineage: UUID) -> list[UUID]:
    """Its retests, and theirs."""
    found, last = [], [lineage]
    while last := list(field_tests().filter(retest_of__in=last, replaces=None).values_list("lineage", flat=True)):
        found += last
    return found


def at_the_place_of(lineage: UUID) -> list[UUID]:
    first = earlier(lineage)[-1]
    return [first, *later(first)]


def date_problem(test: FieldTest) -> str:
    before, after = _live(earlier(test.retest_of_id)), _live(later(test.lineage) if test.pk else [])
    if first := before.filter(tested_on__gt=test.tested_on).first():
        return f"A retest cannot come before its test: {first.label} is dated {first.tested_on}."
    if retest := after.filter(tested_on__lt=test.tested_on).first():
        return f"A test cannot come after its retest: {retest.label} is dated {retest.tested_on}."
    return ""


def departures(test: FieldTest) -> list[Finding]:
    """A retest closes a failure, so the reviewer must see if the two are of other places or to other limits.

    Either one can be the last to be approved: a correction, or a change to a failure after its retest was approved.
    """
    after = _live(later(test.lineage) if test.pk else [])
    after = after if test.replaces_id else after.filter(state=State.APPROVED)
    pairs = [(test, other) for other in _live(earlier(test.retest_of_id)).order_by("number", "-revision")]
    found: dict[str, Finding] = {}
    for retest, failed in pairs + [(other, test) for other in after.order_by("number", "-revision")]:
        other = failed if retest is test else retest
        for line, words in differences(retest, failed).items():
            fact = f"This test and {other.label}, of which one retests the other, {words}."
            found.setdefault(line, warning("retest-differs", fact, line, "Correct it, unless they do belong together."))
    return list(found.values())


def closes(test: FieldTest, failed: FieldTest) -> bool:
    """A later test speaks for a failure that it retests, or for another retest of the very same place."""
    return failed.lineage in earlier(test.retest_of_id) or not differences(test, failed)


def differences(retest: FieldTest, failed: FieldTest) -> dict[str, str]:
    """By line. A retest may say more of its place than the failure did, but not less."""
    units = retest.units["units"]
    near, found = NEAR[units], {}
    checks: dict[str, tuple[Callable[[Any, Any], bool], str]] = {
        "station": (lambda a, b: abs(a - b) <= near.along, f"are over {near.along} {near.unit} apart"),
        "offset": (lambda a, b: same_offset(a, b, units, near.across_m), "are at different places"),
        "depth": (lambda a, b: same_level(a, b, units, near.down_m), "are at different levels"),
        "lift": (operator.eq, "are of different lifts"),
    }
    for line, (same, words) in checks.items():
        now, then = getattr(retest, line), getattr(failed, line)
        if then not in (None, "") and (now in (None, "") or not same(now, then)):
            texts = [_said(line, value, units) for value in (then, now)]
            found[line] = f"{words}: {texts[0]}, then {texts[1]}"
    if _metres_apart(retest, failed) > GPS_NEAR_M:
        found["latitude"] = f"are over {GPS_NEAR_M} m apart by GPS"
    if retest.curve and failed.curve and retest.curve.lineage != failed.curve.lineage:
        peaks = [f"{test.curve.label} ({test.curve.headline})" for test in (failed, retest) if test.curve]
        found["curve"] = f"are compared with different curves: {peaks[0]}, then {peaks[1]}"
    if retest.specification and failed.specification:
        now, then = retest.specification.limits, failed.specification.limits
        if _figures(retest) != _figures(failed) or len({now.effort, then.effort} - {""}) > 1:
            found["specification"] = f"are judged by different limits: “{then.requirement}”, then “{now.requirement}”"
    return found


def _said(line: str, value: Any, units: str) -> str:
    if value in (None, ""):
        return "none given"
    return station_text(value, units) if line == "station" else plain_text(value) if line == "lift" else f"“{value}”"


def _metres_apart(*tests: FieldTest) -> float:
    """Zero unless both have a position."""
    figures = [figure for test in tests for figure in (test.latitude, test.longitude)]
    if None in figures:
        return 0
    north, east, other_north, other_east = (math.radians(figure or 0) for figure in figures)
    return EARTH_M * math.hypot(north - other_north, (east - other_east) * math.cos(north))


def _figures(test: FieldTest) -> list[object]:
    return [getattr(test.specification, name) for name in (*Specification.FIGURES, "whole_percent")]


def _live(lineages: list[UUID]) -> QuerySet:
    return field_tests().filter(lineage__in=lineages, state__in=[*OPEN, State.APPROVED]).defer("outcome")
