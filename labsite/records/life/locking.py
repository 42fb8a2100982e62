"""The lab-wide lock that every write of a record takes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from uuid import UUID, uuid4

from django.db import transaction

from labsite.accounts.models import Lab

BEFORE_COMMIT: list[Callable[[UUID], None]] = []
"""Each deals with the first few of the things that a transaction has marked, and is given that mark."""


@dataclass
class _Hold:
    mark: UUID = field(default_factory=uuid4)
    has_marked: bool = False


_HOLD: ContextVar[_Hold | None] = ContextVar("hold", default=None)


@contextmanager
def locked() -> Iterator[Lab]:
    with transaction.atomic():
        lab = Lab.lock()
        with lab.localized():
            if _HOLD.get():
                yield lab
                return
            token = _HOLD.set(hold := _Hold())
            try:
                yield lab
                for step in BEFORE_COMMIT if hold.has_marked else ():
                    step(hold.mark)
            finally:
                _HOLD.reset(token)


def current_mark() -> UUID:
    """The mark that this transaction puts on whatever it leaves to be checked again."""
    return hold.mark if (hold := _HOLD.get()) else uuid4()


def note_marked() -> None:
    if hold := _HOLD.get():
        hold.has_marked = True
