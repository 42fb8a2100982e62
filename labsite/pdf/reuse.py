"""Keeps what was rendered, under a hash of all that went into it. Losing it costs only time."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import TypeVar

from django.conf import settings
from django.core.cache.backends.filebased import FileBasedCache

Made = TypeVar("Made", str, bytes)
log = logging.getLogger(__name__)


@cache
def _release() -> str:
    return " ".join(version(name) for name in ("hardpan", "weasyprint", "matplotlib", "font-source-sans-pro"))


@cache
def _kept() -> FileBasedCache:
    """Made on first use, not in settings, where Django's checks would create its folder for every command."""
    return FileBasedCache(str(settings.DATA_FOLDER / "rendered"), {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 3000}})


def reused(source: str, make: Callable[[], Made]) -> Made:
    key = hashlib.sha256(f"{_release()}\n{source}".encode()).hexdigest()
    try:
        if (kept := _kept().get(key)) is not None:
            return kept  # type: ignore[no-any-return]
    except Exception:
        log.warning("A kept page cannot be read, so it is rendered again.", exc_info=True)
    made = make()
    with suppress(OSError):
        _kept().set(key, made)
    return made
