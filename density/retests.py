"""How tests at one place are linked, and what a retest must share with the test that failed."""

from __future__ import annotations

from typing import TYPE_CHECKING
from uuid import UUID

from django.apps import apps
from django.db.models import QuerySet

from density.models.specification import Specification
from labsite.records.models import OPEN, State
from labsite.worksheet.findings import Finding, warning
from labsite.worksheet.stations import station_text
from labsite.worksheet.units import SI, US

if TYPE_CHECKING:
    from density.models import FieldTest

FARTHEST = {SI: (15, "m"), US: (50, "ft")}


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


def departures(retest: FieldTest) -> list[Finding]:
    """A retest closes a failure, so the reviewer must see if it is of another place or to other limits."""
    failed = _live(earlier(retest.retest_of_id)).order_by("number", "-revision").first()
    if failed is None:
        return []
    units, said = retest.units["units"], {}
    most, length = FARTHEST[units]
    if None not in (retest.station, failed.station) and abs(retest.station - failed.station) > most:
        said["station"] = f"is over {most} {length} from {failed.label}, at {station_text(failed.station, units)}"
    if None not in (retest.lift, failed.lift) and retest.lift != failed.lift:
        said["lift"] = f"is not of the same lift as {failed.label}"
    if retest.specification and failed.specification and _limits(retest) != _limits(failed):
        said["specification"] = f"has other limits than {failed.label}, which was judged by {failed.specification}"
    remedy = "Correct it, unless this does close that failure."
    return [warning("retest-differs", f"This retest {words}.", line, remedy) for line, words in said.items()]


def _limits(test: FieldTest) -> list[object]:
    return [getattr(test.specification, name) for name in Specification.LIMITS]


def _live(lineages: list[UUID]) -> QuerySet:
    return field_tests().filter(lineage__in=lineages, state__in=[*OPEN, State.APPROVED]).defer("outcome")
