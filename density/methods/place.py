"""What can be read from a depth or an offset, which are typed as free text."""

import re

from labsite.worksheet.units import US

METRES = {"mm": 0.001, "cm": 0.01, "m": 1, "in": 0.0254, '"': 0.0254, "ft": 0.3048, "'": 0.3048}
SIDES = {"l": "left", "lt": "left", "left": "left", "r": "right", "rt": "right", "right": "right"}


def depth_of(text: str, units: str) -> float | None:
    """The first figure of a depth as it was typed, in the project's metres or feet."""
    found = re.search(r"""(\d*[.,]?\d+)(?:\s*(?:-|–|to)\s*[\d.,]+)?\s*(mm|cm|m|in|ft|"|')?""", text.lower())
    if not found:
        return 0 if re.fullmatch(r"(at )?(sub)?grade|surface", text.lower()) else None
    own = METRES["ft" if units == US else "m"]
    return round(float(found[1].replace(",", ".")) * METRES.get(found[2], own) / own, 2)


def side_of(offset: str) -> str:
    return next((SIDES[word] for word in re.findall(r"[a-z]+", offset.lower()) if word in SIDES), "")
