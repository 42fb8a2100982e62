"""A sheet worked again with another test's corrections, to see whether its Pass depends on going without them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Correction
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import split_name

Taken = dict[str, dict[str, str]]
"""By the name of each correction that a test has a figure for: its readings, named as in `calculate`."""
SHIFT = "shift_pct"
"""Stands among those for the points by which a figure differs from the one that it replaces."""
WITH_OVEN = "With an oven moisture in place of the gauge's."


def _stems(names: Sequence[str]) -> set[str]:
    return {split_name(name)[0] for name in names}


def corrections_taken(method: Method, readings: Mapping[str, Any], printed: Mapping[str, Any]) -> Taken:
    """A correlation's offsets count as typed ones do. `printed` holds the sheet's figures."""
    taken = {}
    for correction in method.corrections:
        stems = _stems(correction.lines)
        own = {name: str(value) for name, value in readings.items() if split_name(name)[0] in stems}
        if _stems(correction.figures) & _stems(list(own)):
            replaced = next((Exact(printed[name]) for name in correction.replaces if name in printed), BLANK)
            shift = Exact(printed.get("moisture_pct")) - replaced
            taken[correction.name] = own | ({SHIFT: shift.text(1)} if shift.known else {})
    return taken


def offsets_in_words(method: Method, readings: Mapping[str, Any]) -> str:
    """A sentence that gives each of a gauge test's offsets, for a list that shows only its result. Empty if none."""
    figures = (name for each in method.corrections if each.asked_again_by for name in each.figures)
    labels = {split_name(name)[0]: method.lines[name].label.removesuffix(", k") for name in figures}
    said = []
    for name, value in readings.items():
        stem, unit = split_name(name)
        if stem in labels:
            signed = f"{Decimal(str(value)).normalize():+f}".replace("-", "−")
            said.append(f"{labels[stem].lower()} {f'{signed} {unit.symbol}' if unit else f'k = {signed}'}")
    return f"With {', '.join(sorted(said))}." if said else ""


def corrections_in_words(method: Method, readings: Mapping[str, Any]) -> str:
    """Tells a reviewer of the figures typed at this test that move its result: offsets, rock and an oven moisture."""
    said = [offsets_in_words(method, readings)]
    if "oversize_pct" in readings:
        said.append(f"With its own rock, {readings['oversize_pct']} %, in place of the curve's.")
    if "oven_moisture_pct" in readings:
        said.append(WITH_OVEN)
    return " ".join(filter(None, said))


def worked_with(method: Method, readings: Mapping[str, Any], units: str, theirs: Taken) -> Sheet:
    """What was measured at this test stands, and takes only the other's answer."""
    tried, own, shifts = dict(readings), corrections_taken(method, readings, {}), {}
    for correction in (each for each in method.corrections if each.name in theirs):
        given = theirs[correction.name]
        if correction.measured and correction.name in own:
            tried |= {name: text for name, text in given.items() if name == correction.answer}
        elif correction.replaces:
            shifts[correction.figures[0]] = Exact(given.get(SHIFT))
        else:
            tried = _without(tried, correction) | given | dict([correction.when] if correction.when else [])
    sheet = method.calculate(tried, units)
    moisture = Exact(sheet.figures.get("moisture_pct"))
    shifted = {name: (moisture + shift).text(1) for name, shift in shifts.items()}
    return method.calculate(tried | shifted, units) if shifted else sheet


def _without(readings: Mapping[str, Any], correction: Correction) -> dict[str, Any]:
    stems = _stems(correction.lines)
    return {name: value for name, value in readings.items() if split_name(name)[0] not in stems}
