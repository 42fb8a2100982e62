"""Background work. Each chore keeps its queue in its own table, so a killed worker loses nothing."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import close_old_connections

Chore = Callable[[], bool]
"""It does at most one piece of work, and says whether it found one."""
CHORES: list[Chore] = []
PAUSE_SECONDS = 1
log = logging.getLogger(__name__)


def work(keep_going: Callable[[], bool]) -> None:
    """Each chore has its own thread, so mail does not wait for a long report, nor a report for a slow mail server."""
    threads = [threading.Thread(target=_repeat, args=(chore, keep_going), daemon=True) for chore in CHORES]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def _repeat(chore: Chore, keep_going: Callable[[], bool]) -> None:
    while keep_going():
        close_old_connections()
        if not _attempt(chore):
            time.sleep(PAUSE_SECONDS)


def _attempt(chore: Chore) -> bool:
    try:
        return chore()
    except Exception:
        log.exception("Background work %s failed", chore.__name__)
        return False
