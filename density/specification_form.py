"""Typing a specification as the contract writes it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms

from density.methods.retest import same_limits
from density.models import Specification
from labsite.fields import NumberField
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import plain_text
from proctor.methods import effort


@dataclass(frozen=True)
class Window:
    """One way to state the moistures that pass."""

    label: str
    dry: str
    """The column that holds its dry end."""
    wet: str
    widest: int
    relative: bool = True
    """Its dry end is stored as a distance below optimum."""


WINDOWS = {
    "points": Window("Points from optimum, such as −1 to +3", "most_dry_pct", "most_wet_pct", 15),
    "share": Window("A share of optimum, such as −20 to +20 % of it", "most_dry_share_pct", "most_wet_share_pct", 60),
    "range": Window("A fixed range, such as 8 to 12 %", "least_moisture_pct", "most_moisture_pct", 100, relative=False),
}
USUAL_POINTS = 5
ONE_DECIMAL = "Results print to 0.1 %, so a limit has one decimal at most."


class PercentField(NumberField):
    def to_python(self, value: Any) -> Any:
        return super().to_python(str(value or "").strip().removesuffix("%"))


class EndField(PercentField):
    """It has the whole keyboard, since a phone's keypad has no minus."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off"}

    def to_python(self, value: Any) -> Any:
        return super().to_python(_signs(str(value or "")).replace("±", "-"))


def _signs(text: str) -> str:
    return re.sub(r"\+ ?/? ?-", "±", re.sub("[−–—]", "-", text)).strip()


class SpecificationForm(forms.ModelForm):
    effort = forms.ChoiceField(
        label="Proctor effort*", choices=[("", "Choose one"), *effort.EFFORTS], required=False, help_text=effort.HINT
    )
    window = forms.ChoiceField(
        label="Moisture is given as", choices=[(key, each.label) for key, each in WINDOWS.items()], required=False
    )
    moisture_from = EndField(
        label="Moisture from", signed=True, required=False, help_text="The dry end, with its sign. Blank for no limit."
    )
    moisture_to = EndField(
        label="Moisture to", signed=True, required=False, help_text="The wet end. Blank for no limit."
    )
    corrects = forms.TypedChoiceField(
        label="Reason for the change*",
        choices=[
            ("", "Choose one"),
            ("no", "The contract changed: approved tests keep the old limits"),
            ("yes", "It was entered incorrectly: review its approved tests"),
        ],
        coerce=lambda chosen: chosen == "yes",
        empty_value=False,  # type: ignore[arg-type]
        required=False,
    )
    field_order = ["name", "least_pct", "most_pct", "effort", "window", "moisture_from", "moisture_to"]

    class Meta:
        model = Specification
        fields = ["name", "least_pct", "most_pct", "effort", "whole_percent", "retired"]
        field_classes = {"least_pct": PercentField, "most_pct": PercentField}
        help_texts = {"name": "Such as: Embankment, or Trench backfill."}

    def __init__(self, data: Any = None, *args: Any, has_judged: bool = False, **kwargs: Any) -> None:
        """`has_judged` says that approved tests were judged by it, or checked against it as their area's usual one."""
        super().__init__(None if data is None else _with_signed_ends(data), *args, **kwargs)
        self.fields["least_pct"].required = True
        self.initial = {**self.initial, **_ends(self.initial)}
        if not self.initial.get("name"):
            del self.fields["retired"]
        self.initial["corrects"] = ""
        if not has_judged:
            del self.fields["corrects"]

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        least, most = Exact(typed.get("least_pct")), Exact(typed.get("most_pct"))
        for name in ("least_pct", "most_pct", "moisture_from", "moisture_to"):
            if (figure := Exact(typed.get(name))).known and figure.rounded(1) != figure:
                self.add_error(name, ONE_DECIMAL)
        if least < 70 or least > 120:
            self.add_error("least_pct", "This is a percentage of the maximum dry density, such as 95.")
        if most < least:
            self.add_error("most_pct", "This is under the minimum, so nothing could pass.")
        self._check_effort()
        self._take_window()
        if "corrects" in self.fields and self.data.get("corrects") == "" and not self.errors and self._limits_change():
            self.add_error("corrects", "It has judged approved tests, so say why its limits change.")

    def _limits_change(self) -> bool:
        before, after = (
            Specification(**{name: given[name] for name in Specification.LIMITS if name in given}).limits
            for given in (self.initial, self.cleaned_data)
        )
        return not same_limits(before, after)

    def _check_effort(self) -> None:
        chosen, named = self.cleaned_data.get("effort"), effort.effort_named(self.cleaned_data.get("name", ""))
        if chosen and named not in ("", chosen):
            self.add_error("effort", f"The name says {named}. Correct one of the two.")
        elif chosen == "" and "effort" in self.data and not self.cleaned_data.get("retired"):
            self.add_error("effort", "Say which Proctor the contract names, so that no test passes on the other.")

    def _take_window(self) -> None:
        """Leaves in `cleaned_data` the model's own columns."""
        typed = self.cleaned_data
        window = WINDOWS[typed.pop("window", "") or "points"]
        low, high = typed.pop("moisture_from", None), typed.pop("moisture_to", None)
        sign, wet_sign = (_signs(str(self.data.get(name, "")))[:1] for name in ("moisture_from", "moisture_to"))
        if low is not None and high is None and sign == "±":
            high = -low
        if high is not None and wet_sign == "±":
            low, high, sign = high if low is None else low, -high, sign or "±"
        if window is WINDOWS["points"] and high and high > USUAL_POINTS and wet_sign not in "+±":
            self.add_error(
                "moisture_to", f"If this is {high} points over optimum, type +{high}. If not, change how it is given."
            )
        elif window.relative and low and sign not in "+-±":
            figure = plain_text(low)
            self.add_error("moisture_from", f"Give its sign: −{figure} is drier than optimum, and +{figure} is wetter.")
        elif low is not None and high is not None and low >= high:
            self.add_error("moisture_to", "This must be wetter than the dry end.")
        for name, end in (("moisture_from", low), ("moisture_to", high)):
            if end is not None and (abs(end) > window.widest or (end < 1 and not window.relative)):
                self.add_error(name, f"That does not suit “{window.label}”. Check how the moisture is given.")
        typed |= {name: None for each in WINDOWS.values() for name in (each.dry, each.wet)}
        typed |= {window.dry: -low if low and window.relative else low, window.wet: high}

    @property
    def sentence(self) -> str:
        """What is typed so far, as a report would print it, or what is wrong with it."""
        faults = [errors[0] for name, errors in self.errors.items() if name not in ("name", "effort", "corrects")]
        if self.cleaned_data.get("least_pct") is None and not self.data.get("least_pct"):
            return ""
        if faults:
            return str(faults[0])
        limits = {name: self.cleaned_data[name] for name in Specification.LIMITS if name in self.cleaned_data}
        return f"{Specification(**limits).limits.requirement}."


def _signed(value: Decimal | None) -> str:
    return "" if value is None else f"{'−' if value < 0 else '+' if value else ''}{plain_text(abs(Decimal(value)))}"


def _ends(stored: Mapping[str, Any]) -> dict[str, Any]:
    for key, window in WINDOWS.items():
        dry, wet = stored.get(window.dry), stored.get(window.wet)
        if dry is not None or wet is not None:
            ends = (_signed(dry and -dry), _signed(wet)) if window.relative else (dry, wet)
            return {"window": key, "moisture_from": ends[0], "moisture_to": ends[1]}
    return {"window": "points"}


def _with_signed_ends(data: Any) -> Any:
    """A program may post the window as distances below and above optimum, under the names of the columns."""
    if "moisture_from" in data or "moisture_to" in data:
        return data
    data, below = data.copy(), _signs(str(data.get("most_dry_pct") or ""))
    data["moisture_from"] = below and (f"+{below[1:]}" if below.startswith("-") else f"-{below.removeprefix('+')}")
    data["window"], data["moisture_to"] = (
        "points",
        re.sub(r"^(?=[\d.])", "+", str(data.get("most_wet_pct") or "").strip()),
    )
    return data
