"""The checks that every sheet gets from its table of lines: each correction is whole, and no tare is zero by a slip."""

from collections.abc import Iterable
from typing import Any

from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Correction, Rows, flag
from labsite.worksheet.sheet import Sheet

ZERO_TARE = "zero-tare"
TARED = flag("tared", "The balance was tared", hint="So a tare of zero is right.")


def check_whole(readings: Any, sheet: Sheet, corrections: Iterable[Correction]) -> None:
    """A blank figure means that the correction does not apply, which any other line of it contradicts."""

    def is_given(name: str) -> bool:
        value = getattr(readings, name)
        return value.known if isinstance(value, Exact) else bool(value)

    for correction in corrections:
        given = [name for name in correction.lines if is_given(name)]
        if given and not any(map(is_given, correction.figures)):
            figures = " or ".join(f"“{sheet.lines[name].label}”" for name in correction.figures)
            others = " and ".join(f"“{sheet.lines[name].label}”" for name in given)
            message = f"Part of the {correction.name} is missing. Type {figures}, or clear {others}."
            sheet.missing(correction.figures[0], message)


def check_tares(readings: Any, sheet: Sheet, rows: Rows | None) -> None:
    """A tare of zero counts the pan as soil, which lowers the moisture and raises the density."""
    if getattr(readings, TARED.name, False):
        return
    for line in (line for line in sheet.lines.values() if line.is_tare):
        weighed = enumerate(getattr(readings, rows.name), 1) if rows and line.per_row else [(0, readings)]
        for number, each in weighed:
            if getattr(each, line.name) == 0 and not getattr(each, "left_out", ""):
                remedy = f"Type its empty weight, or select “{TARED.label}”."
                (sheet.row(number) if number else sheet).warn(ZERO_TARE, f"{line.title} is zero.", line.name, remedy)
