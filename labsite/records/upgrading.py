"""What follows the migrations of a new release."""

from typing import Any

from labsite import serving
from labsite.records import moves
from labsite.records.models import Record


def finish_upgrade(plan: list[Any] | None = None, **signal: Any) -> None:
    """Lists show what is stored, so unapproved records are worked again by the new release's rules."""
    if plan and not serving.pending_migrations():
        moves.refresh_all(Record.objects.all())
