"""A tablet never hears of what its files brought in, so its later work starts from a version that is out of date.

That is no conflict while the last person to act on the record was the tablet itself, through a file.
"""

from typing import Any

from django.db.models import Max

from density.models import Receipt
from labsite.accounts.models import User
from labsite.records.models import Action, Record
from labsite.records.models.history import STATE_AFTER
from labsite.records.working.entry import apply_entry, entry_of

DONE_BY_HAND = (Action.CHANGED, *STATE_AFTER)


def step_of(sent: dict[str, Any]) -> int | None:
    """Its place among the sends of one copy of a sheet. An opening send comes just before the whole one."""
    return None if sent.get("edits") is None else 2 * sent["edits"] + (not sent.get("opening"))


def unheard_receipt(record: Record, author: User, sent: dict[str, Any]) -> Receipt | None:
    """Of the latest work from this copy of the sheet that came in after the version which the send starts from."""
    if record.version <= sent["version"] or record.technician_id != author.pk or step_of(sent) is None:
        return None
    own = Receipt.objects.filter(record=record, copy=sent.get("copy", ""), version__gt=sent["version"])
    return own.exclude(step=None).order_by("step", "version").last()


def last_act(record: Record) -> int | None:
    """The key of that line of history. A recalculation, a photo or a notice is nobody's change."""
    return record.events.filter(action__in=DONE_BY_HAND).aggregate(last=Max("pk"))["last"]  # type: ignore[no-any-return]


def holds_entry(record: Record, entry: dict[str, str]) -> bool:
    """Whether saving the entry would leave it as it is."""
    stored, trial = record.specific(), record.specific()
    problems = apply_entry(trial, entry)
    stored.follow_revisions()
    trial.follow_revisions()
    return not problems and entry_of(trial) == entry_of(stored)
