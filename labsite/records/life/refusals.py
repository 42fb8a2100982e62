"""Why a write was refused. Nothing is written when one of these is raised."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from labsite.records.models import Record


class Refused(Exception):
    """The message says why, for the user."""


class Forbidden(Refused):
    """Not this user's to do."""


class Invalid(Refused):
    def __init__(self, problems: dict[str, str]) -> None:
        super().__init__("Nothing was saved. Correct the marked " + ("field." if len(problems) == 1 else "fields."))
        self.problems = problems


class Stale(Refused):
    """The record changed after the user last saw it."""

    def __init__(self, stored: Record) -> None:
        super().__init__(f"{stored.label} changed after you opened it. Look at it again.")
        self.stored = stored
