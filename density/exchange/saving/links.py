"""Finding what a row names: its equipment, curve and specification."""

import re
from decimal import Decimal
from typing import Any

from density.exchange.parsing.sheets import ParsedSheet
from density.models import FieldTest
from density.models.field_test import WithRock
from equipment.models import SandCalibration
from labsite.records.models import OPEN, Record, State
from labsite.tables.headings import plain
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line
from proctor.models import Curve


class Linker:
    """For one import: it reads each list of choices once."""

    def __init__(self) -> None:
        self._choices: dict[tuple[str, str], list[Any]] = {}

    def choices(self, test: Record, name: str) -> list[Any]:
        if (test.kind, name) not in self._choices:
            found = test.linkable(name).order_by("-pk")
            if name == "specification":
                found = found.filter(latest=True)
            elif hasattr(found.model, "state"):
                found = found.filter(state__in=[*OPEN, State.APPROVED]).exclude(state__in=OPEN, replaces__isnull=False)
            self._choices[test.kind, name] = list(found)
        return self._choices[test.kind, name]

    def offered(self, test: Record, name: str) -> list[Any]:
        """For a row that names none. What is retired can still be named, for the tests of its time."""
        return [each for each in self.choices(test, name) if not (name == "specification" and each.retired)]

    def find(self, test: Record, line: Line, text: str) -> Any:
        """Raises `ValueError` if the name fits nothing."""
        wanted = re.sub(r" \(rev\. \d+\)$|, calibrated [\d-]+$", "", text)
        by_name = {name_of(choice): choice for choice in reversed(self.choices(test, line.name))}
        for spelled in (str.casefold, plain):
            fitting = [choice for name, choice in by_name.items() if spelled(name) in (spelled(text), spelled(wanted))]
            if len(fitting) == 1:
                return fitting[0]
        raise ValueError(
            f"{line.label} “{text[:40]}” is not known. There are: {', '.join(list(by_name)[:8]) or 'none'}. "
            "Add it first, or correct the file."
        )

    def find_curve(self, test: FieldTest, sheet: ParsedSheet) -> tuple[Curve | None, str]:
        """The curve, or why there is none. Numbers differ between projects, so a stated peak must agree."""
        text = re.sub(r" rev\. \d+| \(.*\)$", "", sheet.entry.get("curve", ""))
        peak = {name: Decimal(value) for name, value in sheet.peak.items() if value}
        if not text and not peak:
            return None, ""
        curves = self.choices(test, "curve")
        wanted = plain(text).removeprefix("curve")
        named = [curve for curve in curves if text == name_of(curve)]
        named = named or [
            curve for curve in curves if text and {wanted, plain(text)} & {plain(curve.reference), plain(curve.source)}
        ]
        named = named or [curve for curve in curves if wanted == str(curve.number)]

        def agrees(curve: Curve, digits: int = 0) -> bool:
            prefixes = ["corrected_" if curve.is_corrected and test.takes_corrected_peak() else ""]
            prefixes += ["corrected_"] if repeats_rock_of(curve, test) else []
            return any(all(is_near(curve, prefix + name, peak[name], digits) for name in peak) for prefix in prefixes)

        fitting = [curve for curve in named if agrees(curve)] or [
            curve for curve in curves if len(peak) == 2 and agrees(curve)
        ]
        # A half that was rounded the other way, or a peak that was converted, makes no other curve.
        fitting = fitting or [curve for curve in named if agrees(curve, digits=1)]
        if len(fitting) == 1:
            return fitting[0], ""
        figures = " at ".join(str(peak[name]) for name in sorted(peak))
        described = " ".join(filter(None, [text and f"“{text}”", figures and f"with a peak of {figures}"]))
        return (
            None,
            f"{'More than one' if fitting else 'No'} curve here is {described}, so the test waits for one.",
        )


def is_near(curve: Curve, name: str, figure: Decimal, digits: int) -> bool:
    places = 0 if name.endswith("kg_m3") else 1
    return bool(abs(curve.figures.exact(name).rounded(places) - Exact(figure)) * 10**places <= digits)


def repeats_rock_of(curve: Curve, test: FieldTest) -> bool:
    """A log may copy its curve's share of oversize onto each row. That is no rock weighed at the test."""
    if not isinstance(test, WithRock) or test.oversize_pct is None or test.oversize_relative_density is not None:
        return False
    return curve.is_corrected and curve.figures.exact("oversize_pct") == Exact(test.oversize_pct)


def name_of(choice: Any) -> str:
    """What a row calls it."""
    if isinstance(choice, Curve):
        return f"#{choice.number}"
    if isinstance(choice, SandCalibration):
        return f"{choice.item} with {choice.partner}"
    return str(getattr(choice, "code", None) or choice.name)
