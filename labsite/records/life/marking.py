"""Marking the records that a change could touch. `reworking.py` brings them up to date."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from labsite.projects.models import Project
from labsite.records.life.locking import current_mark, note_marked
from labsite.records.models import OPEN, Record, Rework, State, Use

LIVE = (*OPEN, State.APPROVED)
PARTICULARS = {"number", "name", "client", "site_address", "contract_number", "contractor", "agency", "closed"}


def mark(records: QuerySet) -> None:
    """Call it in the transaction that makes the change, so that the change is never stored without its marks."""
    mark_keys(records.filter(state__in=LIVE).order_by().values_list("pk", flat=True))


def mark_keys(keys: Iterable[int]) -> None:
    stamp = current_mark()
    if marks := [Rework(record_id=key, mark=stamp) for key in sorted(set(keys))]:
        Rework.objects.bulk_create(marks, update_conflicts=True, update_fields=["mark"], unique_fields=["record"])
        note_marked()


def mark_dependents(record: Record, *, is_unseen: bool = False) -> None:
    """`is_unseen` is for a change that no approved record takes in, such as one to a calibration's draft that passes.

    A revision counts for approved records only once it is approved.
    """
    is_pending = is_unseen or (record.revision and record.state in OPEN)
    mark(record.dependents() if is_pending else record.may_affect())


def mark_after_project(instance: Project, history_instance: Any, **signal: Any) -> None:
    """Whoever saves it. A change to its names or its members touches no approved record."""
    if before := history_instance.prev_record:
        changed = set(history_instance.diff_against(before).changed_fields)
        mark(instance.records.filter(state__in=LIVE if changed - PARTICULARS else OPEN))


def marks_under(records: QuerySet) -> Q:
    """A filter on `Rework` for these records and for all that they rest on, however deep."""
    uses, found = Use.objects.filter(record__in=records.values("pk")), set()  # type: ignore[var-annotated]
    while deeper := set(uses.values_list("used__lineage", flat=True).distinct()) - found:
        found |= deeper
        uses = Use.objects.filter(record__lineage__in=deeper)
    return Q(record__in=records.values("pk")) | Q(record__lineage__in=found)
