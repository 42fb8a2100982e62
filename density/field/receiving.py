"""Taking in one sheet from a tablet."""

from copy import copy
from datetime import datetime
from typing import Any
from uuid import UUID

from django import forms
from django.utils import timezone

from density.field.kit import sheet_state
from density.models import Receipt
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.refusals import Forbidden, Invalid, Refused, Stale
from labsite.records.life.starting import new_record
from labsite.records.models import Family, Record, State
from labsite.records.working.changes import differences
from labsite.records.working.entry import apply_entry
from labsite.records.working.evaluation import evaluate_as_of_now
from labsite.records.working.registry import KINDS, kinds_of


def _check_entry(entry: object) -> None:
    if not isinstance(entry, dict) or not all(isinstance(value, str) for value in entry.values()):
        raise forms.ValidationError("An entry is text by field name.")


class SendForm(forms.Form):
    send = forms.UUIDField()
    kind = forms.ChoiceField(choices=lambda: [(kind.key, kind.key) for kind in kinds_of(Family.FIELD_TEST)])
    project = forms.IntegerField(min_value=0, max_value=2**62)
    version = forms.IntegerField(min_value=0, max_value=2**31)
    submit = forms.BooleanField(required=False)
    retest = forms.CharField(required=False)
    begun_at = forms.DateTimeField()
    entry = forms.JSONField(validators=[_check_entry])
    failed_entry = forms.JSONField(validators=[_check_entry], required=False)
    """As it stood when it was submitted as a failure on the tablet."""


def receive(user: User, uid: UUID, sent: dict[str, Any]) -> dict[str, Any]:
    """The answer's `outcome` is `saved`, `conflict` or `refused`. Only the first writes anything."""
    try:
        with moves.locked():
            receipt = Receipt.objects.filter(send=sent["send"]).first() or _carry_out(user, uid, sent)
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


def _carry_out(user: User, uid: UUID, sent: dict[str, Any]) -> Receipt:
    project = Project.objects.visible_to(user).filter(pk=sent["project"]).first()
    if project is None:
        raise Forbidden("You are not a member of this sheet's project. Ask a supervisor to add you, then try again.")
    is_new = not Record.objects.filter(uid=uid).exists()
    sheet = new_record(user, KINDS[sent["kind"]], project, {"retest": sent["retest"]} if is_new else {}, uid)
    begun_at: datetime = sent["begun_at"]
    sheet.created_at = min(begun_at, timezone.now())
    version = sent["version"]
    # A correction typed before the tablet heard that the sheet was submitted.
    if waiting := Record.objects.filter(uid=uid, state=State.SUBMITTED, technician=user, version=version).first():
        version = moves.recall(user, waiting, version, "Corrected on the tablet.").version
    failed = sent.get("failed_entry")
    if failed and (failed != sent["entry"] or not sent["submit"]):
        version = _submit_and_take_back(user, sheet, failed, version)
    record, refusal = moves.save(user, sheet, sent["entry"], version), ""
    if sent["submit"]:
        record, refusal = moves.submit_if_ready(user, record)
    return Receipt.objects.create(send=sent["send"], record=record, version=record.version, refusal=refusal)


def _submit_and_take_back(user: User, sheet: Record, entry: dict[str, str], version: int) -> int:
    """Writes into history what the technician did with no signal. Returns the version that follows."""
    try:
        record = moves.save(user, copy(sheet), entry, version)
    except Invalid:
        return version
    if record.state != State.DRAFT:
        return version
    record, _ = moves.submit_if_ready(user, record)
    if record.state == State.SUBMITTED and record.technician_id == user.pk:
        return moves.recall(user, record, record.version, "Changed on the tablet before it was sent.").version
    return record.version
