"""Which records a supervisor's statement on earlier records may cover.

It covers an imported record that nobody has changed, for calibrations and daily checks that were never entered.
"""

from django.db.models import Exists, OuterRef, QuerySet

from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Action, Event, Record
from labsite.worksheet.findings import Finding, Level

IMPORTED_FROM = "Imported from "
"""How every release has begun the first line of an imported record's history."""
HASHED_UID = 5
"""The version of an imported record's uid. Pages and tablets give random ones."""


def as_imported(records: QuerySet) -> QuerySet:
    """Those that are not approved, and that nobody has changed, recalled or returned since their import."""
    own = Event.objects.filter(record=OuterRef("pk"))
    imported = own.filter(action=Action.CREATED, reason__startswith=IMPORTED_FROM)
    touched = own.filter(action__in=[Action.CHANGED, Action.RECALLED, Action.RETURNED])
    return records.filter(Exists(imported), ~Exists(touched), state__in=OPEN, revision=0)


def uncovered(record: Record) -> list[Finding]:
    """The warnings that a statement cannot cover. `record` has the columns of its own kind."""
    covered = {found.message for found in record.gather().unrecorded} if record.warnings else set()
    return [found for found in record.worked.findings(Level.WARNING) if found.message not in covered]


def check_covered(record: Record) -> None:
    if record.uid.version != HASHED_UID or not as_imported(Record.objects.filter(pk=record.pk)).exists():
        raise Refused(f"{record.label} was not imported, or has changed since, so the statement does not cover it.")
    for reason in filter(None, [record.notice, *(found.fact for found in uncovered(record))]):
        raise Refused(f"{record.label} must be reviewed by itself. {reason}")
