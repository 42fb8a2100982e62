"""Background work. Each chore keeps its queue in its own table, so a killed worker loses nothing."""

import faulthandler
import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta

from django.db import DatabaseError, close_old_connections, connection
from django.db.models import QuerySet
from django.utils import timezone

Chore = Callable[[], bool]
"""It does at most one piece of work, and says whether it found one."""
PAUSE_SECONDS = 0.5
STUCK_SECONDS = 30 * 60
"""How long one piece of work may go without a sign of progress."""
FROZEN_SECONDS = 90
"""How long the whole interpreter may stand still."""
log = logging.getLogger(__name__)


@dataclass
class Duty:
    """A function that a thread of its own calls for ever, with a pause whenever it finds no work."""

    function: Callable[[], bool | None]
    pause_seconds: float
    failing: bool = False


CHORES: list[Chore] = []
DUTIES: list[Duty] = []
"""What goes by the clock, and has no queue."""
_running: list[Duty] = []
_last_sign_of: dict[threading.Thread, float] = {}


def work(keep_going: Callable[[], bool]) -> bool:
    """Mail does not wait for a long report, nor a report for a slow mail server."""
    return supervise([*(Duty(chore, PAUSE_SECONDS) for chore in CHORES), *DUTIES], keep_going)


def supervise(duties: Sequence[Duty], keep_going: Callable[[], bool]) -> bool:
    """False once one of them is stuck. A thread cannot be stopped, so the process must end, and start anew."""
    stopped, _running[:] = threading.Event(), duties
    threads = {threading.Thread(target=_repeat, args=(duty, stopped), daemon=True): duty for duty in duties}
    for thread in threads:
        _last_sign_of[thread] = time.monotonic()
        thread.start()
    try:
        while keep_going():
            # This timer runs outside the interpreter. It prints where each thread stands, and ends the process.
            faulthandler.dump_traceback_later(FROZEN_SECONDS, exit=True, file=sys.__stderr__ or 2)
            for thread, duty in threads.items():
                if not thread.is_alive() or time.monotonic() - _last_sign_of[thread] > STUCK_SECONDS:
                    log.error("Background work %s is stuck, so this process ends.", duty.function.__name__)
                    return False
            time.sleep(PAUSE_SECONDS)
        return True
    finally:
        stopped.set()
        faulthandler.cancel_dump_traceback_later()


def still_working() -> None:
    """Long work calls this as it makes progress."""
    _last_sign_of[threading.current_thread()] = time.monotonic()


def chores_are_done() -> bool:
    """False while one of them fails each time that it is tried."""
    return not any(duty.failing and duty.function in CHORES for duty in _running)


def _repeat(duty: Duty, stopped: threading.Event) -> None:
    while not stopped.is_set():
        still_working()
        try:
            close_old_connections()
            found, duty.failing = duty.function(), False
        # A panic in a compiled library is no `Exception`.
        except BaseException:
            log.exception("Background work %s failed", duty.function.__name__)
            found, duty.failing = False, True
        if not found:
            stopped.wait(duty.pause_seconds + (10 * PAUSE_SECONDS if duty.failing else 0))


@contextmanager
def leased(row: QuerySet, column: str, lease: timedelta) -> Iterator[None]:
    """Keeps that column ahead of the clock, so that another worker takes over only from one that has died."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(lease.total_seconds() / 3):
            with suppress(DatabaseError):
                row.update(**{column: timezone.now() + lease})
            connection.close()

    renewing = threading.Thread(target=renew, daemon=True)
    renewing.start()
    try:
        yield
    finally:
        finished.set()
        renewing.join()
