"""Taking in one sheet from a tablet."""

from copy import copy
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from django import forms
from django.utils import timezone

from density import notices
from density.field.blank_forms import tablet_kinds
from density.field.following import holds_entry, last_act, step_of, unheard_receipt
from density.field.holding import sheet_state
from density.models import Receipt
from labsite.accounts.models import User
from labsite.bounded_json import JsonError, read_json
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.refusals import Forbidden, Invalid, Refused, Stale
from labsite.records.life.starting import new_record
from labsite.records.models import Record, State
from labsite.records.working.changes import differences
from labsite.records.working.entry import apply_entry
from labsite.records.working.evaluation import evaluate_as_of_now
from labsite.records.working.registry import KINDS

EARLIEST = datetime(2000, 1, 1, tzinfo=UTC)
FROM_A_FILE = "Brought in from a tablet's file."


class Overtaken(Stale):
    """The server has later work from the same tablet."""


class JsonField(forms.JSONField):
    def to_python(self, value: Any) -> Any:
        try:
            return read_json(value) if value else None
        except JsonError as problem:
            raise forms.ValidationError(str(problem)) from problem


def _check_entry(entry: object) -> None:
    if not isinstance(entry, dict) or not all(isinstance(value, str) for value in entry.values()):
        raise forms.ValidationError("An entry is text by field name.")


class SendForm(forms.Form):
    send = forms.UUIDField()
    kind = forms.ChoiceField(choices=lambda: [(kind.key, kind.key) for kind in tablet_kinds()])
    project = forms.IntegerField(min_value=0, max_value=2**62, required=False)
    version = forms.IntegerField(min_value=0, max_value=2**31)
    submit = forms.BooleanField(required=False)
    retest = forms.CharField(required=False)
    item = forms.CharField(required=False)
    test = forms.CharField(required=False)
    """What it was started from: the failure that it retests, the item that it calibrates, or a one-point's test."""
    begun_at = forms.DateTimeField()
    entry = JsonField(validators=[_check_entry])
    failed_entry = JsonField(validators=[_check_entry], required=False)
    """As it stood when it was submitted as a failure on the tablet."""
    expects = forms.CharField(required=False)
    """Where a restored server is sent a sheet again: the result that it gave the first time."""
    copy = forms.CharField(max_length=36, required=False)
    edits = forms.IntegerField(min_value=0, max_value=2**31, required=False)
    opening = forms.BooleanField(required=False)
    """These three put the sends of one tablet in order. Release 2 names no copy."""
    retest_follows = forms.BooleanField(required=False)
    """It is a failure, and its retest is queued behind it."""

    @property
    def refusal(self) -> dict[str, str]:
        return {"outcome": "refused", "message": f"The server cannot read its {', '.join(self.errors)}."}


def receive(user: User, uid: UUID, sent: dict[str, Any], technician: User | None = None) -> dict[str, Any]:
    """The answer's `outcome` is `saved`, `conflict` or `refused`. Only the first writes anything.

    `technician` made the sheet, where `user` brings it in from a file.
    """
    try:
        with moves.locked():
            receipt = Receipt.objects.filter(send=sent["send"]).first() or _carry_out(user, uid, sent, technician)
            record = Record.objects.visible_to(user).filter(pk=receipt.record_id, uid=uid).first()
            if record is None:
                raise Forbidden("This sheet is not in one of your projects.")
            state = sheet_state(record.specific())
            return {"outcome": "saved", "version": receipt.version, "message": receipt.refusal, "server": state}
    except Stale as stale:
        mine = stale.stored.specific()
        apply_entry(mine, sent["entry"])
        evaluate_as_of_now(mine)
        changes = differences(mine.registered, stale.stored.outcome, mine.outcome)
        answer = {"outcome": "conflict", "server": sheet_state(stale.stored), "changes": changes}
        return answer | ({"overtaken": True} if isinstance(stale, Overtaken) else {})
    except Refused as refusal:
        problems = refusal.problems if isinstance(refusal, Invalid) else {}
        return {"outcome": "refused", "message": str(refusal), "problems": problems}


def _carry_out(user: User, uid: UUID, sent: dict[str, Any], technician: User | None) -> Receipt:
    stored, author = Record.objects.filter(uid=uid).defer("outcome").first(), technician or user
    sheet, version = _sheet(user, uid, sent, exists=stored is not None), sent["version"]
    sheet.technician = author
    is_named_rightly = stored and (stored.kind, stored.project_id) == (sheet.kind, sheet.project_id)
    if stored and is_named_rightly and (unheard := unheard_receipt(stored, author, sent)):
        version = _version_after(unheard, stored, sent)
        if version is None:
            # The tablet keeps its version, so that its next send is again held against what came in.
            return Receipt.objects.create(send=sent["send"], record=stored, version=sent["version"])
    record, refusal = _write(user, sheet, stored, sent | {"version": version}, FROM_A_FILE if technician else "")
    if sent.get("retest_follows"):
        notices.wait_for_retest(record)
    receipt = Receipt(send=sent["send"], record=record, version=record.version, refusal=refusal)
    if record.technician_id == author.pk and (stored is None or stored.version == version):
        receipt.copy, receipt.step = sent.get("copy", ""), step_of(sent)
        receipt.last_act = last_act(record) if technician else None
    receipt.save(force_insert=True)
    return receipt


def _version_after(unheard: Receipt, stored: Record, sent: dict[str, Any]) -> int | None:
    """The version that a send follows, given the tablet's own work that came in. None where it brings nothing."""
    step, last = step_of(sent) or 0, unheard.step or 0
    if step <= last and sent.get("opening"):
        return None
    if step < last:
        raise Overtaken(stored.specific())
    is_untouched = unheard.last_act is not None and unheard.last_act == last_act(stored)
    if step > last:
        return stored.version if is_untouched else sent["version"]
    if not holds_entry(stored, sent["entry"]):
        raise Stale(stored.specific())
    # What kept it from being submitted may have been put right since.
    return stored.version if is_untouched and unheard.refusal else None


def _write(user: User, sheet: Record, stored: Record | None, sent: dict[str, Any], reason: str) -> tuple[Record, str]:
    """Gives the record, and why it is still a draft if it was to be submitted."""
    version, failed = sent["version"], sent.get("failed_entry")
    if failed and ((failed == sent["entry"] and sent["submit"]) or (stored and _has_failed_as(stored, failed))):
        failed = None
    # A correction typed before the tablet heard that the sheet was submitted.
    waits = (State.SUBMITTED, sheet.technician_id, version)
    is_waiting = stored and (stored.state, stored.technician_id, stored.version) == waits
    if stored and is_waiting:
        if sent["submit"] and not failed and holds_entry(stored, sent["entry"]):
            return stored, ""
        version = _take_back(user, stored, "Corrected on the tablet.")
    if failed:
        version = _submit_and_take_back(user, sheet, failed, version, reason)
    record, refusal = moves.save(user, sheet, sent["entry"], version, reason), ""
    result = f"{record.headline} {record.verdict}".strip()
    if sent["submit"] and record.state == State.DRAFT and sent.get("expects") not in (None, "", result):
        refusal = (
            f"The server was restored from a backup, and now gives {result or 'no result'} where it gave "
            f"{sent['expects']}. Check this sheet's equipment, curve and specification, and submit it again."
        )
    elif sent["submit"]:
        record, refusal = moves.submit_if_ready(user, record)
    return record, refusal


def _has_failed_as(stored: Record, entry: dict[str, str]) -> bool:
    """A tablet sends its first failure with each file, and the history needs it once."""
    trial = stored.specific()
    if not trial.failed_as or apply_entry(trial, entry):
        return False
    evaluate_as_of_now(trial)
    return bool(trial.failing_figures()) and trial.failures_so_far() == trial.failed_as


def _sheet(user: User, uid: UUID, sent: dict[str, Any], *, exists: bool) -> Record:
    """A new record, or one that only names the stored one."""
    project, kind = Project.objects.visible_to(user).filter(pk=sent["project"]).first(), KINDS[sent["kind"]]
    if project is None and sent["project"] is not None:
        raise Forbidden("You are not a member of this sheet's project. Ask a supervisor to add you, then try again.")
    if exists:
        return kind.model(uid=uid, kind=kind.key, project=project)
    asked = {name: sent.get(name, "") for name in ("retest", "item", "test")}
    sheet = new_record(user, kind, project, asked | {"on_tablet": "yes"}, uid)
    sheet.created_at = min(max(sent["begun_at"], EARLIEST), timezone.now())
    return sheet


def _take_back(user: User, record: Record, reason: str) -> int:
    move = moves.recall if record.technician_id == user.pk else moves.send_back
    return move(user, record, record.version, reason).version


def _submit_and_take_back(user: User, sheet: Record, entry: dict[str, str], version: int, reason: str) -> int:
    """Writes into history what the technician did with no signal. Returns the version that follows."""
    try:
        record = moves.save(user, copy(sheet), entry, version, reason)
    except Invalid:
        return version
    if record.state != State.DRAFT:
        return version
    record, _ = moves.submit_if_ready(user, record)
    if record.state == State.SUBMITTED and record.technician_id == sheet.technician_id:
        return _take_back(user, record, "Changed on the tablet before it was sent.")
    return record.version
