"""How tests at one place are linked, and what a retest must share with the test that failed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.apps import apps
from django.db.models import QuerySet

from density.methods.place import depth_of, side_of
from density.models.specification import Specification
from labsite.records.models import OPEN, State
from labsite.worksheet.findings import Finding, warning
from labsite.worksheet.units import SI, US

if TYPE_CHECKING:
    from density.models import FieldTest

FARTHEST = {SI: (15, 0.15, "m"), US: (50, 0.5, "ft")}
"""Along the road, and in depth."""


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

    A correction can move either one.
    """
    linked = earlier(test.retest_of_id) + (later(test.lineage) if test.replaces_id else [])
    found: dict[str, Finding] = {}
    for other in _live(linked).order_by("number", "-revision"):
        for line, words in differences(test, other).items():
            fact = f"This test and {other.label}, of which one retests the other, {words}."
            found.setdefault(line, warning("retest-differs", fact, line, "Correct it, unless they do belong together."))
    return list(found.values())


def closes(test: FieldTest, failed: FieldTest) -> bool:
    """A later test speaks for a failure that it retests, or for another retest of the very same place."""
    return failed.lineage in earlier(test.retest_of_id) or not differences(test, failed)


def differences(one: FieldTest, other: FieldTest) -> dict[str, str]:
    """By line. What either test leaves blank does not differ."""
    units = one.units["units"]
    along, down, length = FARTHEST[units]

    def apart(first: Any, second: Any, most: float) -> bool:
        return None not in (first, second) and round(abs(first - second), 3) > most

    checks = {
        "station": (apart(one.station, other.station, along), f"are over {along} {length} apart"),
        "offset": ({side_of(one.offset), side_of(other.offset)} == {"left", "right"}, "are on opposite sides"),
        "depth": (apart(depth_of(one.depth, units), depth_of(other.depth, units), down), "are at different depths"),
        "lift": (apart(one.lift, other.lift, 0), "are of different lifts"),
        "specification": (
            one.specification and other.specification and _limits(one) != _limits(other),
            "are judged by different limits",
        ),
    }
    return {line: words for line, (differs, words) in checks.items() if differs}


def _limits(test: FieldTest) -> list[object]:
    return [getattr(test.specification, name) for name in Specification.LIMITS]


def _live(lineages: list[UUID]) -> QuerySet:
    return field_tests().filter(lineage__in=lineages, state__in=[*OPEN, State.APPROVED]).defer("outcome")
