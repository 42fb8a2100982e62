"""What differs between two states of a sheet, in the words of its form."""

from typing import Any, cast

from labsite.records.facts.outcome import Outcome, Stored
from labsite.records.working.registry import Kind
from labsite.worksheet.lines import Line
from labsite.worksheet.rounding import HALF_UP

Change = tuple[str, str, str]
"""A line's label, its old value and its new one."""


def differences(kind: Kind, old: dict[str, Any], new: dict[str, Any], *, worked: bool = False) -> list[Change]:
    """Between two outcomes: typed lines, key results and what was used; with `worked`, every line."""
    before, after = _flatten(kind, old, worked), _flatten(kind, new, worked)
    changes = [
        (label, before.get(label, ""), after.get(label, ""))
        for label in {**before, **after}
        if before.get(label) != after.get(label)
    ]
    rows = kind.method.rows
    if rows and rows.pasted and not old.get("rows"):
        return [change for change in changes if not change[0].startswith(f"{rows.noun.capitalize()} ")]
    return changes


def _flatten(kind: Kind, outcome: dict[str, Any], worked: bool) -> dict[str, str]:
    if not outcome:
        return {}
    flat: dict[str, str] = {}

    def add(prefix: str, line: Line, values: dict[str, str]) -> None:
        if text := line.text_in(values):
            flat[f"{prefix}{line.letter + '. ' if line.letter else ''}{line.label}"] = f"{text} {line.symbol}".strip()

    units = outcome["units"]
    lines = [line.as_shown(units["units"]) for line in kind.lines(units) if worked or line.typed or line.key_result]
    for line in lines:
        if not line.per_row:
            add("", line, outcome["values"])
    for number, row in enumerate(outcome["rows"], 1):
        for line in lines:
            if line.per_row and kind.method.rows:
                add(f"{kind.method.rows.noun.capitalize()} {number}: ", line, row)
    if Outcome(cast(Stored, outcome)).rounding == HALF_UP:
        flat["Rounding"] = "Half up"
    return flat | {f"{use['role']} used": use["text"] for use in outcome["uses"] if use["role"] not in flat}
