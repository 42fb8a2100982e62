"""The worker's sign of life. It is in the database, since the worker may be on another machine."""

from datetime import timedelta

from django.utils import timezone

from labsite import worker
from labsite.status.models import Part, Run

EVERY, MISSED_AFTER = timedelta(seconds=10), timedelta(seconds=45)
STARTED = timezone.now()
"""Of this process. A worker gets time to start, too."""


def beat() -> None:
    if worker.chores_are_done():
        Run.went_well(Part.WORKER)


def worker_is_silent() -> bool:
    return timezone.now() - max(Run.of(Part.WORKER).good_at or STARTED, STARTED) > MISSED_AFTER
