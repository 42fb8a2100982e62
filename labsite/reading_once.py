"""For working many sheets in one go: what they all rest on is read from the database once.

Only for work that writes nothing meanwhile, and decides nothing: an import's drafts, or a tablet's blank forms. Each
sheet is worked afresh when it is submitted.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")
_MEMORY: ContextVar[dict[Any, Any] | None] = ContextVar("read_once", default=None)


@contextmanager
def remembering_in(memory: dict[Any, Any]) -> Iterator[None]:
    token = _MEMORY.set(memory)
    try:
        yield
    finally:
        _MEMORY.reset(token)


@contextmanager
def remembering() -> Iterator[None]:
    """For one sheet or one page, which may ask the same thing twice. Within longer work, it uses that work's memory."""
    memory = _MEMORY.get()
    with remembering_in({} if memory is None else memory):
        yield


def read_once(read: Callable[Arguments, Found]) -> Callable[Arguments, Found]:
    """Its answer must follow from its arguments and the database alone. Each caller gets its own list or dictionary."""

    @wraps(read)
    def remembered(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Found:
        if (memory := _MEMORY.get()) is None:
            return read(*args, **kwargs)
        if (key := (read, args, *kwargs.items())) not in memory:
            memory[key] = read(*args, **kwargs)
        found: Found = memory[key]
        return copy(found) if isinstance(found, dict | list | set) else found

    return remembered
