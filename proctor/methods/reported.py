"""Figures that another lab reported, which a sheet takes in place of its own readings."""

from labsite.worksheet.exact import Exact, last_digit
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.lines import Line, Section, typed
from labsite.worksheet.sheet import Sheet

PREFIX = "reported_"


def reported_section(*results: Line, more: tuple[Line, ...] = ()) -> Section:
    """Gives a typed line for each of these results."""
    lines = (typed("", PREFIX + it.name, f"Reported {it.label.lower()}", it.places, optional=True) for it in results)
    return Section("In place of readings, as another lab reported them", (*lines, *more), folded=True)


def settle(sheet: Sheet, name: str, calculated: Exact, reported: Exact, slack: int = 0) -> Exact:
    """Writes the calculated figure, or else the reported one. Where there are both, they must agree."""
    printed = sheet.put(name, calculated.otherwise(reported))
    if abs(printed - reported) > slack + last_digit(reported) + Exact(1) / 10 ** sheet.lines[name].places:
        message = f"{sheet.says(PREFIX + name, reported)}, but the readings give {sheet.show(name, printed)}."
        sheet.error(CONFLICTING, f"{message} Correct one, or keep one of the two.", PREFIX + name)
    return printed
