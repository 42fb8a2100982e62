"""Background work. Each chore keeps its queue in its own table, so a killed worker loses nothing."""

import logging
import time
from collections.abc import Callable

from django.db import close_old_connections

PAUSE_SECONDS = 1
log = logging.getLogger(__name__)
CHORES: list[Callable[[], bool]] = []
"""Each does at most one piece of work, and says whether it found one."""


def work_once() -> bool:
    found = False
    for chore in CHORES:
        try:
            found |= chore()
        except Exception:
            log.exception("Background work %s failed", chore.__name__)
    return found


def work(keep_going: Callable[[], bool]) -> None:
    while keep_going():
        close_old_connections()
        if not work_once():
            time.sleep(PAUSE_SECONDS)
