"""The time that records and their history are stamped with."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from django.utils import timezone

_SET_BACK_TO: ContextVar[datetime | None] = ContextVar("set_back_to", default=None)


def now() -> datetime:
    return _SET_BACK_TO.get() or timezone.now()


@contextmanager
def set_back(moment: datetime) -> Iterator[None]:
    """For the demo alone: history cannot be changed once written, so its past weeks are written as past."""
    token = _SET_BACK_TO.set(moment)
    try:
        yield
    finally:
        _SET_BACK_TO.reset(token)
