"""The life of a record. Each move checks role and state, writes and logs, in one transaction.

Every route goes through these functions, or `bulk.py` for an import's new drafts. `version` is that of the record as
the user last saw it.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db.models import Exists, Max, OuterRef, QuerySet

from labsite import clock
from labsite.accounts.models import Lab, User
from labsite.history import chain
from labsite.progress import Progress, counted, unwatched
from labsite.records.guarding.sealing import APPROVALS
from labsite.records.life import affected, earlier, marking, reworking, rules, storing
from labsite.records.life.locking import locked as locked
from labsite.records.life.refusals import Forbidden, Invalid, Refused, Stale
from labsite.records.life.signals import moved
from labsite.records.models import OPEN, Action, Event, Family, Record, Rework, Stage, State
from labsite.records.working.changes import differences
from labsite.records.working.entry import Entry, apply_entry, clean_text, entry_of
from labsite.records.working.evaluation import evaluate_as_of_now, findings_of
from labsite.records.working.headings import heading_now
from labsite.worksheet.findings import Level

LONGEST_REASON = 2000
BEING_CHECKED = "A recent change to what it relies on is still being checked. Try again in a minute."


def save(user: User, sheet: Record, entry: Entry, version: int, reason: str = "") -> Record:
    """Creates or changes a draft. `sheet` is stored, or comes from `new_record`.

    An entry that says what is already stored changes nothing and is not stale, so a repeated send makes one record.
    """
    rules.check_role(user, "save")
    with locked():
        stored = Record.objects.filter(uid=sheet.uid).values_list(Exists(Rework.objects.filter(pk=OuterRef("pk"))))
        exists, is_behind = bool(found := list(stored)), any(marked for (marked,) in found)
        record = _load(user, sheet) if exists else sheet
        if (record.kind, record.project_id) != (sheet.kind, sheet.project_id):
            raise Refused("This sheet's id belongs to another record.")
        if is_behind:
            storing.rework(record)
        before, outcome_before = entry_of(record), record.outcome if exists else {}
        problems = apply_entry(record, entry)
        if exists and not problems and entry_of(record) == before:
            return record
        if exists and record.version != version:
            raise Stale(record.specific())
        rules.check_state(record, "save")
        if problems:
            raise Invalid(problems)
        if not exists:
            if record.project and record.project.closed:
                raise Refused(f"Project {record.project.number} is closed. Ask a supervisor to open it.")
            record.number = storing.next_number(record)
        waited_for_its_curve = exists and record.stage == Stage.CURVE
        failed = exists and record.failing_figures()
        evaluate_as_of_now(record)
        if waited_for_its_curve:
            storing.note_failure(record)
        record.version += 1
        storing.write(record)
        changes = differences(record.registered, outcome_before, record.outcome)
        action = Action.CHANGED if exists else Action.CREATED
        is_unseen = record.family == Family.CALIBRATION and not (failed or record.failures_so_far())
        _finish(record, user, action, reason, changes, is_unseen=is_unseen)
    return record


def refresh(record: Record) -> Record:
    """An unapproved record as it works out now, since calibrations and curves may have come after it."""
    if record.state not in OPEN:
        return record
    stored = record.outcome
    evaluate_as_of_now(record)
    if record.outcome != stored:
        with locked():
            record = record.specific()
            storing.rework(record)
    return record


def refresh_all(records: QuerySet, progress: Progress = unwatched) -> None:
    """One transaction each, so that other writers need not wait for them all."""
    for record in counted(records.filter(state__in=OPEN).only("kind").order_by("pk"), progress):
        refresh(record.specific())


def refresh_soon(records: QuerySet) -> None:
    """The first few unapproved ones now, and the rest by the worker."""
    with locked():
        marking.mark(records.filter(state__in=OPEN))


def submit(user: User, record: Record, version: int) -> Record:
    with moving("submit", user, record, version) as (record, _):
        storing.rework(record)
        _check_no_errors(record, "submitted")
        storing.set_state(record, State.SUBMITTED, returned_note="", failed_as=record.failures_so_far())
        _finish(record, user, Action.SUBMITTED)
    return record


def submit_if_ready(user: User, record: Record) -> tuple[Record, str]:
    """Just after a save. Gives the record, and why it is still a draft if it is."""
    try:
        return (submit(user, record, record.version) if record.state == State.DRAFT else record), ""
    except Refused as refusal:
        record = record.specific()
        return record, str(refusal) if record.state == State.DRAFT else ""


def recall(user: User, record: Record, version: int, reason: str = "") -> Record:
    """Its own technician takes a sheet back to correct it. What was submitted stays in its history."""
    with moving("recall", user, record, version) as (record, _):
        if record.technician_id != user.pk:
            raise Forbidden("Only the person who started a sheet can recall it. A supervisor can return it.")
        storing.rework(record)
        storing.set_state(record, State.DRAFT, failed_as=record.failures_so_far())
        _finish(record, user, Action.RECALLED, checked_reason(reason, ""))
    return record


def approve(
    user: User, record: Record, version: int, acknowledged: Collection[str] = (), reason: str = "", statement: str = ""
) -> Record:
    """`acknowledged` has the code of each warning that the reviewer saw. For a `statement`, see `earlier.py`."""
    rules.check_role(user, "approve")
    itself = Record.objects.filter(pk=record.pk)
    reworking.catch_up_under(itself)
    with moving("approve", user, record, version) as (record, lab):
        if not reworking.catch_up_under(itself, reworking.AT_ONCE):
            raise Refused(BEING_CHECKED)
        if not (has_changed := storing.rework(record)):
            _approve(user, record, lab, acknowledged, reason, statement)
    # Outside the transaction, so that the new figures stay stored for the reviewer to see.
    if has_changed:
        raise Stale(record)
    return record


def _approve(user: User, record: Record, lab: Lab, acknowledged: Collection[str], reason: str, statement: str) -> None:
    _check_no_errors(record, "approved")
    if bar := rules.approval_bar(user, record, lab):
        raise Refused(bar)
    warnings = findings_of(record, Level.WARNING)
    if statement:
        earlier.check_covered(record)
        acknowledged, reason = [warning.code for warning in warnings], statement if warnings else ""
    for warning in warnings:
        if warning.code not in acknowledged:
            raise Refused(f"Acknowledge each warning first. {warning.message}")
    needed = any(warning.needs_reason for warning in warnings)
    reason = checked_reason(reason, "Say why the calibration can be accepted." if needed else "")
    if record.replaces:
        storing.set_state(record.replaces, State.SUPERSEDED)
        affected.end_doubts(storing.log(record.replaces, user, Action.SUPERSEDED, record.revision_reason, about=record))
        marking.mark(record.replaces.specific().may_affect())
    storing.set_state(
        record,
        State.APPROVED,
        outcome=record.outcome | {"heading": heading_now(lab, record.project)},
        approved_by=user,
        approved_at=clock.now(),
        approver_name=user.name,
        approval_note=reason,
        self_approved=rules.is_author(user, record),
        under_statement=bool(statement and warnings),
    )
    chain.seal(APPROVALS, [record.specific()])
    _finish(record, user, Action.APPROVED, reason, [("Warning acknowledged", "", w.message) for w in warnings])


def send_back(user: User, record: Record, version: int, reason: str) -> Record:
    with moving("return", user, record, version) as (record, _):
        reason = checked_reason(reason, "Say what the technician should change.")
        storing.rework(record)
        storing.set_state(
            record, State.DRAFT, returned_note=reason, stage="returned", failed_as=record.failures_so_far()
        )
        _finish(record, user, Action.RETURNED, reason)
    return record


def revise(user: User, record: Record, version: int, reason: str) -> Record:
    """Returns the new draft. The approved revision stands until that one is approved."""
    with moving("revise", user, record, version) as (old, _):
        reason = checked_reason(reason, "Say why it needs correcting.")
        rules.check_no_open_revision(old)
        cleared = {"uid", "state", "version", "approved_by_id", "approved_at", "approver_name", "approval_note"}
        cleared |= {"self_approved", "under_statement"}
        columns = [field.attname for field in old._meta.concrete_fields if not field.primary_key and field.name != "id"]
        draft = type(old)(**{name: getattr(old, name) for name in columns if name not in cleared})
        draft.rows, draft.failed_as = old.rows, old.failures_so_far()
        draft.replaces, draft.revision_reason, draft.version = old, reason, 1
        draft.revision = Record.objects.filter(lineage=old.lineage).aggregate(last=Max("revision"))["last"] + 1
        evaluate_as_of_now(draft)
        storing.write(draft)
        _finish(draft, user, Action.REVISED, reason, differences(old.registered, old.outcome, draft.outcome))
    return draft


def void(user: User, record: Record, version: int, reason: str) -> Record:
    with moving("void", user, record, version) as (record, _):
        reason = checked_reason(reason, "Say why it is void.")
        rules.check_no_open_revision(record)
        storing.set_state(record, State.VOID)
        affected.end_doubts(_finish(record, user, Action.VOIDED, reason))
    return record


def discard(user: User, record: Record, version: int, reason: str = "") -> Record:
    """The draft leaves the lists, but keeps its number and history. One that was submitted is a supervisor's.

    So is one that failed when its curve arrived.
    """
    with moving("discard", user, record, version) as (record, _):
        storing.rework(record)
        if bar := rules.discard_bar(user, record):
            raise Forbidden(bar)
        needs_reason = record.failed_as or rules.was_submitted(record)
        reason = checked_reason(reason, "Say why it is discarded." if needs_reason else "")
        storing.set_state(record, State.DISCARDED)
        _finish(record, user, Action.DISCARDED, reason)
    return record


def keep(user: User, record: Record, version: int, reason: str) -> Record:
    """The supervisor lets an approved record stand, although what it relies on has changed."""
    rules.check_role(user, "keep")
    if reworking.compare_now([_load(user, record)]):
        raise Refused(f"What {record.label} relies on has changed again. Look at its new result first.")
    with moving("keep", user, record, version) as (record, _):
        reason = checked_reason(reason, "Say why the result is kept.")
        affected.end_doubts(storing.log(record, user, Action.KEPT, reason))
        affected.recheck(record)
    return record


WITH_A_REASON = {
    "recall": recall,
    "return": send_back,
    "revise": revise,
    "void": void,
    "discard": discard,
    "keep": keep,
}


def checked_reason(text: str, if_missing: str) -> str:
    reason = clean_text(text)
    if if_missing and not reason:
        raise Refused(if_missing)
    if len(reason) > LONGEST_REASON:
        raise Refused(f"The reason has {len(reason)} characters; the maximum is {LONGEST_REASON}.")
    return reason


def _load(user: User, record: Record) -> Record:
    """Where the stored record is of another kind than the caller took it for, it comes as its own."""
    own = record.registered.model.objects.visible_to(user).select_related("project", "technician")
    found: Record | None = own.filter(uid=record.uid, kind=record.kind).first()
    if found is None and (other := Record.objects.visible_to(user).filter(uid=record.uid).only("kind").first()):
        found = other.specific()
    if found is None:
        raise Forbidden("This record is not in one of your projects.")
    return found


@contextmanager
def moving(move: str, user: User, record: Record, version: int) -> Iterator[tuple[Record, Lab]]:
    """The checks and the transaction of a move. Gives the record as it is stored now."""
    rules.check_role(user, move)
    with locked() as lab:
        record = _load(user, record)
        rules.check_state(record, move)
        if record.version != version:
            raise Stale(record)
        yield record, lab


def _check_no_errors(record: Record, done: str) -> None:
    if errors := findings_of(record, Level.ERROR):
        more = f" And {len(errors) - 1} more." if len(errors) > 1 else ""
        raise Refused(f"{record.label} cannot be {done} yet. {errors[0].message}{more}")


def _finish(
    record: Record,
    user: User,
    action: Action,
    reason: str = "",
    changes: Collection = (),
    *,
    is_unseen: bool = False,
) -> Event:
    event = storing.log(record, user, action, reason, list(changes))
    record.after_move(user, action)
    moved.send(Record, record=record, user=user, action=action)
    marking.mark_dependents(record, is_unseen=is_unseen)
    return event
