"""Bringing marked records up to date: an unapproved one is worked again, and an approved one is compared."""

import time
from collections.abc import Iterable
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from labsite.reading_once import remembering_in
from labsite.records.life import affected, marking, storing
from labsite.records.life.locking import locked
from labsite.records.models import Record, Rework, State
from labsite.worker import still_working

AT_ONCE = 15
"""A transaction brings up to date this many of the records that it marks, and leaves the rest to the worker."""
BATCH = 15
FOR_A_PAGE = 60
BREATH_SECONDS = 0.12
"""SQLite keeps no queue for its lock. A writer that waits tries it every 0.1 s, and gets it only if it lies free."""


def before_commit(mark: UUID) -> None:
    """The first few that a transaction has marked, starting with those that wait for review."""
    marked = Record.objects.filter(pk__in=Rework.objects.filter(mark=mark).values("pk")).only("kind")
    left = AT_ONCE
    while left and (records := list(marked.order_by("-state", "pk")[:left])):
        Rework.objects.filter(pk__in=[each.pk for each in records]).delete()
        for record in records:
            _update(record.specific())
        left -= len(records)


def rework_next() -> bool:
    """The worker's chore."""
    if done := _take_some(Q()):
        time.sleep(BREATH_SECONDS)
    return bool(done)


def catch_up(among: Q, most: int = FOR_A_PAGE) -> bool:
    """Now, for these and for whichever of them that marks in turn. `among` is a filter on `Rework`.

    It stops after about `most`, and says whether none is left.
    """
    while most > 0 and (done := _take_some(among)):
        most -= done
    return most > 0 or not Rework.objects.filter(among).exists()


def catch_up_under(records: QuerySet, most: int = FOR_A_PAGE) -> bool:
    """The same for these records and all that they rest on."""
    return not Rework.objects.exists() or catch_up(marking.marks_under(records), most)


def approved_marks() -> QuerySet:
    """There are few marks and many records. Given a join, SQLite would start from the records."""
    return Rework.objects.filter(Exists(Record.objects.filter(pk=OuterRef("record"), state=State.APPROVED)))


def compare_now(records: Iterable[Record]) -> bool:
    """For a few approved records, whether they are marked or not. Says whether any was behind."""
    behind = [record for record in records if record.state == State.APPROVED and _needs_writing(record)]
    for record in behind:
        with locked():
            _update(record.specific())
    return bool(behind)


def compare_all(records: QuerySet) -> None:
    """The approved ones among these, with no mark, so that no page says meanwhile that it is being checked."""
    keys = list(records.filter(state=State.APPROVED).order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(keys), FOR_A_PAGE):
        compare_now(_behind(keys[start : start + FOR_A_PAGE]))
        still_working()


def _take_some(among: Q) -> int:
    """Most approved records prove sound, and that is found out before the lock is taken.

    A record that is marked again meanwhile has another mark, which stays.
    """
    marks = dict(Rework.objects.filter(among).order_by("-pk").values_list("pk", "mark")[:BATCH])
    if marks:
        behind = _behind(marks)
        with locked():
            for mark in set(marks.values()):
                Rework.objects.filter(pk__in=[key for key in marks if marks[key] == mark], mark=mark).delete()
            for record in behind:
                _update(record.specific())
    return len(marks)


def _behind(keys: Iterable[int]) -> list[Record]:
    with remembering_in({}):
        records = Record.objects.filter(pk__in=keys, state__in=marking.LIVE).only("kind", "state").order_by("pk")
        return [record for record in records if _needs_writing(record)]


def _needs_writing(record: Record) -> bool:
    return record.state != State.APPROVED or affected.is_behind(record.specific())


def _update(record: Record) -> None:
    if record.state == State.APPROVED:
        affected.recheck(record)
    else:
        storing.rework(record)
