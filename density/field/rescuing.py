"""Bringing in the file to which a tablet saved its unsent work. docs/data.md describes it."""

import base64
import binascii
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django import forms
from django.core.files.base import ContentFile

from density.field.receiving import SendForm, receive
from labsite.accounts.models import User
from labsite.bounded_json import read_json
from labsite.records.life.attaching import attach
from labsite.records.life.refusals import Refused
from labsite.records.models import Record

FORMAT, MOST_BYTES, MOST_SHEETS = 1, 100 * 1024 * 1024, 1000
MOST_VALUES = 1_000_000


@dataclass
class Saved:
    """One sheet of the file."""

    uid: UUID
    user: UUID
    name: str
    sends: list[dict[str, Any]] = field(default_factory=list)
    photos: list[tuple[bytes, str]] = field(default_factory=list)
    """With their captions."""


@dataclass
class Result:
    name: str
    record: Record | None = None
    problem: str = ""
    typed: list[Any] = field(default_factory=list)
    """Where it did not come in: each line, what the server has, and what the file has."""


class RescueForm(forms.Form):
    file = forms.FileField(help_text="The one that “Save unsent work to a file” made on the tablet.")

    def clean_file(self) -> list[Saved]:
        upload = self.cleaned_data["file"]
        if upload.size > MOST_BYTES:
            raise forms.ValidationError("This file is larger than 100 MB.")
        try:
            content = read_json(upload.read(), MOST_VALUES)
            if content["format"] != FORMAT:
                raise forms.ValidationError("This file is from a later release of Hardpan. Upgrade the server first.")
            if len(content["sheets"]) > MOST_SHEETS:
                raise forms.ValidationError(f"This file has more than {MOST_SHEETS} sheets.")
            return [_saved(each) for each in content["sheets"]]
        except (ValueError, KeyError, TypeError, AttributeError, binascii.Error) as problem:
            raise forms.ValidationError("This is not a tablet's file of unsent work, or it is damaged.") from problem


def _saved(sheet: dict[str, Any]) -> Saved:
    photos = [(base64.b64decode(each["bytes"], validate=True), str(each["caption"])) for each in sheet["photos"]]
    sends = [{name: str(value) for name, value in send.items()} for send in sheet["sends"]]
    return Saved(UUID(sheet["uid"]), UUID(sheet["user"]), str(sheet["name"])[:200], sends, photos)


def bring_in(user: User, sheets: list[Saved]) -> list[Result]:
    """Each as its tablet would have sent it. Of several files, and the tablet's own send, the latest work holds."""
    results: dict[UUID, Result] = {}
    versions: dict[UUID, int] = {}
    for sheet in sheets:
        result = results[sheet.uid] = Result(sheet.name)
        for answer in _answers(user, sheet, versions):
            result.problem = " ".join([answer.get("message", ""), *answer.get("problems", {}).values()]).strip()
            if answer.get("overtaken"):
                result.problem = "The server already has later work from this tablet, which stays."
            elif answer["outcome"] == "conflict":
                result.problem = "The server has another version, which stays. Correct it by hand if the file is right."
            result.typed = answer.get("changes") or answer.get("typed") or []
        result.record = Record.objects.filter(uid=sheet.uid).first()
        try:
            for photo, caption in sheet.photos if result.record else []:
                attach(user, Record.objects.get(uid=sheet.uid), ContentFile(photo, "photo.jpg"), caption)
        except Refused as refusal:
            result.problem += f" A photo was not taken: {refusal}"
    return list(results.values())


def _answers(user: User, sheet: Saved, versions: dict[UUID, int]) -> Iterator[dict[str, Any]]:
    """`versions` follows each record from one of its sends to the next."""
    technician = User.objects.filter(uid=sheet.user).first()
    for send in sheet.sends:
        form = SendForm(send | ({"version": versions[sheet.uid]} if sheet.uid in versions else {}))
        if technician is None:
            yield {"outcome": "refused", "message": "It was made by someone who is not a user of this lab."}
        elif not form.is_valid():
            yield form.refusal
        else:
            answer = receive(user, sheet.uid, form.cleaned_data, technician)
            if answer["outcome"] == "saved":
                versions[sheet.uid] = answer["version"]
            else:
                answer["typed"] = [(name, "", text) for name, text in form.cleaned_data["entry"].items() if text]
            yield answer
