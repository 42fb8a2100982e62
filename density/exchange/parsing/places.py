"""Where a row says that its test was made. Logs put a place or a level in whichever column they have."""

import re
from contextlib import suppress
from dataclasses import replace

from density.exchange.parsing.sheets import ParsedFile
from density.exchange.parsing.vocabulary import ELEVATION, LOCATION
from density.methods.place import ORIGINS, SIDES, describe
from density.models.lot import lot_name
from labsite.tables.columns import Cell, Columns

LEVEL = re.compile(
    r"(?i)(?P<mark>(?:el|elev|elevation|rl)[.:= ]*)?(?P<figure>[-+−]?\d[\d.,]*) ?(?P<unit>m|ft|feet|['’′])?\.?"
)
LIFT = re.compile(r"(?i)(?:lift|layer)? ?(?:no\.?|#)? ?(\d+)(?:st|nd|rd|th)?(?: lift| layer)?")
MOST_DEPTH_OR_LIFT = 50


def sorted_out(cells: dict[str, Cell], table: Columns, units: str, found: ParsedFile) -> dict[str, Cell]:
    """Each cell under the line that it belongs to. An export's are there already, and stay as they were typed."""
    if "lot" in cells and not table.is_nothing(cells["lot"]):
        # A program that holds the column as decimals writes lot 7 as 7.0.
        name = lot_name(re.sub(r"^([0-9]+)[.,]0+$", r"\1", table.text(cells["lot"])))
        cells = cells | {"lot": replace(cells["lot"], value=name)}
    if "record_id" in cells:
        return cells
    cells = {
        name: cell
        for name, cell in cells.items()
        if name not in ("station", "offset", LOCATION, "depth", "lift", ELEVATION) or not table.is_nothing(cell)
    }
    _sort_place(cells, table, units, found)
    _sort_lift(cells, table, found)
    _sort_level(cells, table, found)
    if "lift" in cells and (lift := LIFT.fullmatch(table.text(cells["lift"]))):
        cells["lift"] = replace(cells["lift"], value=lift[1])
    return cells


def is_offset(text: str, units: str) -> bool:
    """Such as 3 m Rt, or CL. A bare number may be a lot's."""
    said = describe(text, units, ORIGINS["offset"])
    is_measured = len(said.lengths) == 1 and not text.isdigit()
    return set(said.words) <= set(SIDES) and len(said.lengths) < 2 and (is_measured or bool(said.words))


def _sort_place(cells: dict[str, Cell], table: Columns, units: str, found: ParsedFile) -> None:
    if "station" in cells:
        if LOCATION in cells and "offset" not in cells and is_offset(table.text(cells[LOCATION]), units):
            cells["offset"] = cells.pop(LOCATION)
            found.note("A location such as “3 m Rt” beside a station is read as its offset.")
    elif "offset" in cells and LOCATION not in cells:
        text = table.text(cells["offset"])
        if any(map(str.isalpha, text)) and not is_offset(text, units):
            cells[LOCATION] = cells.pop("offset")
            found.note("Words in the offset column of a row with no station are read as its location.")


def _sort_lift(cells: dict[str, Cell], table: Columns, found: ParsedFile) -> None:
    heading = next((column.heading for column in table.columns if column.name == "depth"), "")
    is_either = "depth" in cells and "lift" not in cells and re.search(r"(?i)lift|layer", heading)
    if is_either and not cells["depth"].unit and LIFT.fullmatch(table.text(cells["depth"])):
        cells["lift"] = cells.pop("depth")
        found.note(f"A whole number with no unit under “{heading}” is read as a lift.")


def _sort_level(cells: dict[str, Cell], table: Columns, found: ParsedFile) -> None:
    if cell := cells.get(ELEVATION):
        text = table.text(cell)
        if level := LEVEL.fullmatch(text):
            cells[ELEVATION] = _elevation(cell, level)
        elif "depth" not in cells and re.search(r"[^\W\d_]{2}", text):
            cells["depth"] = cells.pop(ELEVATION)
            found.note("Words in the elevation column, such as “Subgrade”, are kept as the test's depth.")
        elif re.search(r"[^\W\d_]{2}", text):
            found.note(f"{cells.pop(ELEVATION).place}: “{text[:30]}” is no elevation, and is not read.")
    for name in ("depth", "lift"):
        level = LEVEL.fullmatch(table.text(cells[name])) if name in cells and ELEVATION not in cells else None
        if level and (level["mark"] or _is_too_high(_elevation(cells[name], level), table)):
            cells[ELEVATION] = _elevation(cells.pop(name), level)
            found.note(f"An elevation in the {name} column, such as “El. 903.5”, is read as an elevation.")


def _elevation(cell: Cell, level: re.Match[str]) -> Cell:
    unit = ("m" if level["unit"].lower() == "m" else "ft") if level["unit"] else cell.unit
    return replace(cell, value=level["figure"].rstrip(".,") if isinstance(cell.value, str) else cell.value, unit=unit)


def _is_too_high(cell: Cell, table: Columns) -> bool:
    """For a depth or a lift, under a heading such as Depth/Elev. that allows either."""
    heading = next((column.heading for column in table.columns if column.name == cell.name), "")
    if cell.unit not in ("", "m", "ft") or not re.search(r"(?i)\b(el|elev|elevation|level)\b", heading):
        return False
    with suppress(ValueError):
        return table.number(cell) > MOST_DEPTH_OR_LIFT
    return False


def plan_name(name: str, sha256: str) -> str:
    """Two pictures may have one name, and a pin means something on only one of them."""
    return f"{name} ({sha256[:12]})"
