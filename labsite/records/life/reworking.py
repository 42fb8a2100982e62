"""Catching up with the records that a move has left to be worked again."""

import time

from django.db.models import Q

from labsite.records.life import moves, storing
from labsite.records.models import Record, Rework

BREATH_SECONDS = 0.02
"""SQLite keeps no queue for its lock, so another writer gets it only while it lies free."""


def rework_next() -> bool:
    """The worker's chore."""
    if found := _take_one(Q()):
        time.sleep(BREATH_SECONDS)
    return found


def catch_up(among: Q) -> None:
    """Now, for these, and for whichever of them that leaves behind in turn. `among` is a filter on `Rework`."""
    while _take_one(among):
        pass


def _take_one(among: Q) -> bool:
    key = Rework.objects.filter(among).values_list("pk", flat=True).first()
    if key is not None:
        with moves.locked():
            Rework.objects.filter(pk=key).delete()
            storing.rework(Record.objects.only("kind").get(pk=key).specific())
    return key is not None
