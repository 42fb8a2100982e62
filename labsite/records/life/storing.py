"""The writes that moves are made of. Each is called inside a move's transaction."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F, Max, QuerySet

from labsite.accounts.models import User
from labsite.history import chain
from labsite.records.guarding.sealing import EVENTS
from labsite.records.life import marking
from labsite.records.life.signals import reworked
from labsite.records.models import OPEN, Action, Event, Record, State, Use
from labsite.records.working.changes import Change, differences
from labsite.records.working.evaluation import evaluate_as_of_now


def log(
    record: Record,
    user: User | None,
    action: Action,
    reason: str = "",
    changes: Sequence[Change] = (),
    about: Record | None = None,
) -> Event:
    return log_all([Event(record=record, user=user, action=action, reason=reason, changes=list(changes), about=about)])[
        0
    ]


def log_all(events: Sequence[Event]) -> list[Event]:
    for event in events:
        event.user_name = event.user.name if event.user else ""
    made = Event.objects.bulk_create(events)
    chain.seal(EVENTS, made)
    return made


def next_number(record: Record) -> int:
    siblings = Record.objects.filter(project=record.project, family=record.family)
    return int(siblings.aggregate(last=Max("number"))["last"] or 0) + 1


def write(record: Record) -> None:
    """The record as `evaluate` left it, with its rows and what it pins."""
    rows, is_new = record.rows, record.pk is None
    record.save()
    if record.method.rows:
        record.row_set.all().delete()  # type: ignore[attr-defined]
        write_rows(record, rows)
    wanted = {use["role"]: use["uid"] for use in record.outcome["uses"]}
    stored = {} if is_new else {role: str(uid) for role, uid in record.uses.values_list("role", "used__uid")}
    if wanted != stored:
        keys = {str(uid): pk for uid, pk in Record.objects.filter(uid__in=wanted.values()).values_list("uid", "pk")}
        if stored:
            record.uses.all().delete()
        Use.objects.bulk_create(Use(record=record, role=role, used_id=keys[uid]) for role, uid in wanted.items())


def write_rows(record: Any, rows: list[dict[str, Any]]) -> None:
    model = type(record).row_set.field.model
    model.objects.bulk_create(model(record_id=record.pk, position=number, **row) for number, row in enumerate(rows, 1))


def set_state(record: Record, state: State, **columns: object) -> None:
    Record.objects.filter(pk=record.pk).update(state=state, version=F("version") + 1, **columns)
    record.state, record.version = state, record.version + 1
    for name, value in columns.items():
        setattr(record, name, value)


def rework(record: Record) -> bool:
    """Brings an unapproved record in line with its calibrations and curve. Says whether anything changed."""
    if record.state not in OPEN:
        return False
    before, failed = record.outcome, record.verdict == "fail"
    evaluate_as_of_now(record)
    if record.outcome == before:
        return False
    # A reviewer must see the new figures. Someone typing into a draft has lost nothing.
    record.version += record.state == State.SUBMITTED
    if record.state == State.DRAFT and not failed:
        note_failure(record)
    write(record)
    if changes := differences(record.registered, before, record.outcome):
        log(record, None, Action.REWORKED, "Something that it relies on changed.", changes)
    reworked.send(Record, record=record)
    marking.mark_dependents(record)
    return True


def note_failure(record: Record) -> None:
    """A draft that fails by what it rests on, and not by what was just typed, is an unapproved failure from then on."""
    if record.verdict == "fail":
        record.failed_as = record.failures_so_far()


def note_reported_failures(records: QuerySet) -> None:
    """A failing draft that a report names is an unapproved failure from then on, though it was never submitted."""
    for draft in records.filter(state=State.DRAFT, verdict="fail", replaces=None):
        Record.objects.filter(pk=draft.pk).update(failed_as=draft.specific().failures_so_far())
