"""The writes that moves are made of. Each is called inside a move's transaction."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F, Max, QuerySet

from labsite.accounts.models import User
from labsite.history import chain
from labsite.records.guarding.sealing import EVENTS
from labsite.records.models import OPEN, Action, Event, Record, Rework, State, Use
from labsite.records.working.changes import Change, differences
from labsite.records.working.evaluation import evaluate_as_of_now

AT_ONCE = 15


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
    rows = record.rows
    record.save()
    if record.method.rows:
        record.row_set.all().delete()  # type: ignore[attr-defined]
        write_rows(record, rows)
    wanted = {use["role"]: use["uid"] for use in record.outcome["uses"]}
    if wanted != {role: str(uid) for role, uid in record.uses.values_list("role", "used__uid")}:
        keys = {str(uid): pk for uid, pk in Record.objects.filter(uid__in=wanted.values()).values_list("uid", "pk")}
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
    before = record.outcome
    evaluate_as_of_now(record)
    if record.outcome == before:
        return False
    # A reviewer must see the new figures. Someone typing into a draft has lost nothing.
    record.version += record.state == State.SUBMITTED
    write(record)
    if changes := differences(record.registered, before, record.outcome):
        log(record, None, Action.REWORKED, "What it rests on changed.", changes)
    rework_dependents(record)
    return True


def rework_dependents(record: Record) -> None:
    for dependent in first_few(record.dependents()):
        rework(dependent.specific())


def first_few(records: QuerySet) -> list[Record]:
    """Of unapproved records that must be worked again, those that wait for review first. The worker gets the rest.

    Until then lists are behind. Whatever acts on such a record, or prints it, must work it again first.
    """
    ordered = records.filter(state__in=OPEN).order_by("-state", "pk").only("kind")
    found = list(ordered[: AT_ONCE + 1])
    if len(found) > AT_ONCE:
        keys = ordered.values_list("pk", flat=True)[AT_ONCE:]
        Rework.objects.bulk_create((Rework(record_id=key) for key in keys), ignore_conflicts=True)
    return found[:AT_ONCE]
