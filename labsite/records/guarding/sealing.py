"""The facts of a record that the chain seals: its approval, its history, its files and its doubts."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from labsite.history import chain
from labsite.history.columns import columns_of
from labsite.records.models import FROZEN, Attachment, Doubt, Event, Record
from labsite.records.models.record import KINDS


def full_name(record: Record) -> str:
    return f"{record.project.number} {record.label}" if record.project else record.label


def _approval(record: Any) -> dict[str, Any]:
    """All but its state, which its history accounts for."""
    return {
        "columns": columns_of(record, but=("state", "version")),
        "rows": [columns_of(row, but=("id",)) for row in record.row_set.all()] if hasattr(record, "row_set") else [],
        "uses": sorted((use.role, use.used_id) for use in record.uses.all()),
    }


def _each_as_its_kind(records: QuerySet) -> Iterator[Record]:
    """One that has lost its own kind's row comes bare, and so differs from its seal."""
    bare = {record.pk: record for record in records.select_related("project")}
    for kind in sorted({record.kind for record in bare.values()} & set(KINDS)):
        found = KINDS[kind].model.objects.filter(pk__in=list(bare), kind=kind)
        bare |= {record.pk: record for record in found.select_related("project").prefetch_related("uses")}
    yield from bare.values()


def _of_records(model: Any) -> Any:
    return model.objects.select_related("record__project").defer("record__outcome")


def _named(row: Any, what: str) -> str:
    return f"{full_name(row.record)}, {what}"


APPROVALS = chain.register(
    chain.Sort("approval", lambda: Record.objects.filter(state__in=FROZEN), full_name, _approval, _each_as_its_kind)
)
EVENTS = chain.register(
    chain.Sort("event", lambda: _of_records(Event), lambda event: _named(event, f"history line “{event.action}”"))
)
ATTACHMENTS = chain.register(
    chain.Sort("attachment", lambda: _of_records(Attachment), lambda file: _named(file, f"file {file.name}"))
)
DOUBTS = chain.register(
    chain.Sort(
        "doubt",
        lambda: _of_records(Doubt),
        lambda doubt: _named(doubt, "a doubt"),
        lambda doubt: columns_of(doubt, but=("ended",)),
    )
)
DOUBTS_ENDED = chain.register(
    chain.Sort(
        "doubt-ended",
        lambda: _of_records(Doubt).exclude(ended=None),
        lambda doubt: _named(doubt, "the end of a doubt"),
        lambda doubt: doubt.ended_id,
    )
)
