"""The version check of every settings form.

A form's version is all that it showed when it was opened. So it also notices a change that was made on another page,
and a stale post can be told apart into what its user changed and what they left alone.
"""

import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.core import signing
from django.forms.boundfield import BoundField
from django.http import QueryDict

Shown = dict[str, list[str]]
"""By a field's name, the texts that a browser would post. By a label, what else the form would replace."""
SALT = "form-version"


class StaleForm(Exception):
    """The form is ready to be shown again. Raising this undoes the transaction."""


class VersionedForm(forms.BaseForm):
    """Its page includes `parts/version.html`, and its view calls `check_version` just before it saves."""

    instance: Any = None
    compared: list[tuple[str, str, str]] | None = None
    """Once it is refused: each field that differs, what is saved now, and what the form had."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._columns_as_loaded = _columns(self.instance) if self.instance else {}

    def reopened(self, **kwargs: Any) -> "VersionedForm":
        """As a new visit to its page would have it."""
        if self.instance:
            kwargs["instance"] = type(self.instance).objects.get(pk=self.instance.pk)
        return type(self)(**kwargs)

    def beside_fields(self) -> dict[str, str]:
        """What it can replace but holds in no field, such as a file: in words, by label."""
        return {}

    @property
    def is_new(self) -> bool:
        return bool(self.instance and self.instance._state.adding)

    @property
    def status(self) -> int:
        return 200 if self.compared is None else 409

    @cached_property
    def version(self) -> str:
        """A form that comes back for a slip in one field keeps the version that it was opened with."""
        if self.is_new:
            return ""
        return str(self.data.get("version") or _signed((self.reopened() if self.is_bound else self).shown()))

    def shown(self) -> Shown:
        fields = {each.name: _texts(each, each.initial) for each in self if not isinstance(each.field, forms.FileField)}
        return fields | {label: [words] for label, words in self.beside_fields().items()}

    def check_version(self) -> None:
        """Call it under the lab's lock, in the transaction that saves. A post with no version is not checked."""
        if self.is_new:
            return
        stored = self.reopened()
        if version := self.data.get("version"):
            self._compare(stored, _unsigned(version))
        if self.instance:
            # A save writes every column, and those with no field were read before the lock was taken.
            for name, value in _columns(self.instance).items():
                if name.removesuffix("_id") not in self.fields and value == self._columns_as_loaded.get(name):
                    setattr(self.instance, name, getattr(stored.instance, name))

    def _compare(self, stored: "VersionedForm", seen: Shown | None) -> None:
        now = stored.shown()
        then = now | (seen or {})
        mine = then | {name: _texts(self[name], self[name].data) for name in now if self._was_posted(name)}
        differing = [name for name in now if now[name] != mine[name]]
        if not any(seen is None or then[name] != now[name] for name in differing):
            return
        # A field that stores nothing, on a form that only adds, has nothing to be compared with.
        rows = [name for name in differing if self.instance or now[name] or name not in self.fields]
        self.compared = [stored._row(name, now[name], mine[name]) for name in rows]
        self.data = merged = QueryDict(mutable=True)
        for name in now.keys() & self.fields.keys():
            merged.setlist(name, _merged(self.fields[name], then[name], now[name], mine[name]))
        self.version = _signed(now)
        raise StaleForm

    def _was_posted(self, name: str) -> bool:
        return name in self.fields and (name in self.data or not self.fields[name].disabled)

    def _row(self, name: str, now: list[str], mine: list[str]) -> tuple[str, str, str]:
        if name not in self.fields:
            return name, "".join(now), "".join(mine)
        return str(self[name].label), _words(self[name], now), _words(self[name], mine)


def file_words(content: bytes) -> str:
    """Enough to tell one picture from another."""
    return f"File {hashlib.sha256(content).hexdigest()[:8]}" if content else ""


def _signed(shown: Shown) -> str:
    return signing.Signer(salt=SALT).sign_object(shown, compress=True)


def _unsigned(version: str) -> Shown | None:
    try:
        return dict(signing.Signer(salt=SALT).unsign_object(version))
    except signing.BadSignature:
        return None


def _columns(row: Any) -> dict[str, Any]:
    """Without those that are deferred, which a save leaves alone."""
    return {each.attname: vars(row)[each.attname] for each in row._meta.concrete_fields if each.attname in vars(row)}


def _choices(bound: BoundField) -> Mapping[str, str] | None:
    choices = getattr(bound.field.widget, "choices", None)
    return None if choices is None else {str(key): str(label) for key, label in choices}


def _texts(bound: BoundField, value: Any) -> list[str]:
    """The same for a stored value as for the post of a form in which it was left alone."""
    widget = bound.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    value = widget.format_value(value) if isinstance(widget, forms.NullBooleanSelect) else value
    value = bound.field.prepare_value(value)
    values = value if isinstance(value, list | tuple) else [value]
    texts = {str(each).replace("\r\n", "\n").strip() for each in values if each is not None} - {""}
    # A browser cannot post a stored choice that is no longer offered.
    choices = _choices(bound)
    return sorted(texts if choices is None else texts & choices.keys())


def _words(bound: BoundField, texts: list[str]) -> str:
    if isinstance(bound.field.widget, forms.CheckboxInput):
        return "Yes" if texts else "No"
    choices = _choices(bound)
    return ", ".join(texts if choices is None else [label for key, label in choices.items() if key in texts])


def _merged(field: forms.Field, then: list[str], now: list[str], mine: list[str]) -> list[str]:
    """What is saved now, with this user's own changes. Each box of a list counts as a field."""
    if getattr(field.widget, "allow_multiple_selected", False):
        return sorted(({*now} | ({*mine} - {*then})) - ({*then} - {*mine}))
    return now if mine == then else mine
