"""Taking in one sheet from a tablet."""

from copy import copy
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from django import forms
from django.utils import timezone

from density.field.blank_forms import tablet_kinds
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
        return {"outcome": "conflict", "server": sheet_state(stale.stored), "changes": changes}
    except Refused as refusal:
        problems = refusal.problems if isinstance(refusal, Invalid) else {}
        return {"outcome": "refused", "message": str(refusal), "problems": problems}


def _carry_out(user: User, uid: UUID, sent: dict[str, Any], technician: User | None) -> Receipt:
    sheet, version, reason = _sheet(user, uid, sent), sent["version"], FROM_A_FILE if technician else ""
    sheet.technician = technician or user
    # A correction typed before the tablet heard that the sheet was submitted.
    waiting = Record.objects.filter(uid=uid, state=State.SUBMITTED, technician=sheet.technician, version=version)
    if record := waiting.first():
        version = _take_back(user, record, "Corrected on the tablet.")
    failed = sent.get("failed_entry")
    if failed and (failed != sent["entry"] or not sent["submit"]):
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
    return Receipt.objects.create(send=sent["send"], record=record, version=record.version, refusal=refusal)


def _sheet(user: User, uid: UUID, sent: dict[str, Any]) -> Record:
    """A new record, or one that only names the stored one."""
    project, kind = Project.objects.visible_to(user).filter(pk=sent["project"]).first(), KINDS[sent["kind"]]
    if project is None and sent["project"] is not None:
        raise Forbidden("You are not a member of this sheet's project. Ask a supervisor to add you, then try again.")
    if Record.objects.filter(uid=uid).exists():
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
