"""Reading lots from what a supervisor types or pastes: a range of names, or a table with their sizes."""

import re
from decimal import Decimal

from density.methods.coverage import MOST_LIFTS, SIZE_WORDS, symbols
from density.models.lot import lot_label, lot_name
from labsite.tables.cells import OPEN_TO_DOUBT, cell_number, decimal_mark
from labsite.tables.reading import read_text
from labsite.worksheet.numbers import check_reading
from labsite.worksheet.stations import parse_station
from labsite.worksheet.units import SI, US

MOST_LOTS, LONGEST_NAME = 1000, 40
TypedSizes = dict[str, Decimal | int]
RANGE = re.compile(r"(?i)(\D*?)([0-9]{1,6}) ?(?:to|through|thru|[-–—]) ?(?:\1|lot ?)?([0-9]{1,6})")
HEADINGS = {
    "name": "lot|lots|name|pad|bay|lot (no|number|name)",
    "surface": "(fill |pad |lot )?(surface|area|surface area|size)",
    "lift_count": "lifts|layers|lift count|(no|number)( of)? (lifts|layers)",
    "start_station": "(start|from|begin)( station| sta)?|(station|sta) (start|from)",
    "end_station": "(end|to)( station| sta)?|(station|sta) (end|to)",
    "volume": "(fill )?(volume|vol)",
    "bottom_elevation": "bottom( elevation| elev| el)?",
    "top_elevation": "top( elevation| elev| el)?",
}
UNIT_SPELLINGS = {
    US: {"surface": "ft2|sf|sq ?ft|square feet", "volume": "yd3|cy|cu ?yd|cubic yards", "length": "ft|feet"},
    SI: {"surface": "m2|sq ?m|square met(re|er)s", "volume": "m3|cu ?m|cubic met(re|er)s", "length": "m|met(re|er)s"},
}
EXAMPLE_HEADINGS = "Lot, Surface, Lifts, Start station, End station, Volume, Bottom elevation, Top elevation"


def names_in(text: str) -> list[str]:
    """Such as “1 to 30”, “A1-A12” or “1-4, 7, 9B”. It raises `ValueError` with what to correct."""
    names: list[str] = []
    for part in filter(None, (" ".join(each.split()) for each in re.split(r"[,;\n]| and ", text))):
        if found := RANGE.fullmatch(re.sub(r"(?i)^lots? ?(?=\d)", "", part)):
            first, last = int(found[2]), int(found[3])
            if last <= first:
                raise ValueError(f"“{part}” does not count upward. To name one lot that way, paste it as a table.")
            names += [f"{found[1]}{number}" for number in range(first, min(last, first + MOST_LOTS) + 1)]
        else:
            names.append(part)
        if len(names) > MOST_LOTS:
            break
    return checked_names(names)


def checked_names(typed: list[str]) -> list[str]:
    names, seen = [lot_name(each) for each in typed], set()
    if len(names) > MOST_LOTS:
        raise ValueError(f"Add at most {MOST_LOTS} lots at a time.")
    for name in names:
        if not 0 < len(name) <= LONGEST_NAME:
            raise ValueError(f"A lot needs a name of up to {LONGEST_NAME} characters, unlike “{name[:50]}”.")
        if name.casefold() in seen:
            raise ValueError(f"{lot_label(name)} is named twice.")
        seen.add(name.casefold())
    return names


def lots_in(text: str, units: str) -> dict[str, TypedSizes]:
    """The sizes by each lot's name, from a table whose first row has headings. A blank cell gives no size."""
    table = read_text(text)[0]
    if len(table.rows) < 2:
        raise ValueError(f"Paste a row of headings, and a row for each lot. The headings may be: {EXAMPLE_HEADINGS}.")
    (_, headings), *rows = table.rows
    columns = [_column(str(each), units) for each in headings]
    if "name" not in columns or len(set(columns)) < len(columns):
        raise ValueError("The table needs one column headed Lot, and no heading twice.")
    mark = decimal_mark(cell for _, row in rows for cell in row) or ("." if units == US else "")
    names, sizes = [], []
    for number, row in rows:
        if len(row) > len(columns):
            raise ValueError(f"Row {number} has more cells than there are headings. Type 4800 without its comma.")
        cells, own = dict(zip(columns, map(str, row), strict=False)), TypedSizes()
        names.append(cells.pop("name", ""))
        for name, cell in ((name, cell) for name, cell in cells.items() if cell):
            try:
                own[name] = _size(name, cell, mark, units)
            except ValueError as problem:
                raise ValueError(f"Row {number}, {SIZE_WORDS[name]}: {problem}") from problem
        sizes.append(own)
    return dict(zip(checked_names(names), sizes, strict=True))


def _column(heading: str, units: str) -> str:
    words = " ".join(re.findall(r"[a-z0-9]+", heading.lower().replace("²", "2").replace("³", "3")))
    for name, spelled in HEADINGS.items():
        unit = UNIT_SPELLINGS[units][name if name in ("surface", "volume") else "length"]
        if re.fullmatch(f"({spelled})( (in )?({unit}))?", words):
            return name
    raise ValueError(
        f"The heading “{heading[:40]}” is not known. The first row may have: {EXAMPLE_HEADINGS}. "
        f"Sizes are in {', '.join(symbols(units).values())}."
    )


def _size(name: str, cell: str, mark: str, units: str) -> Decimal | int:
    if name.endswith("station"):
        return parse_station(cell, units)
    figure = check_reading(cell_number(cell, mark), signed=name.endswith("elevation"))
    if problem := size_problem(name, figure, cell if "." in cell and mark != "," else ""):
        raise ValueError(problem)
    return int(figure) if name == "lift_count" else figure


def size_problem(name: str, figure: Decimal | int, typed: str) -> str:
    """A size that is too small asks for too few tests, so the likely slips are refused."""
    if name == "lift_count" and not (figure == int(figure) and 1 <= figure <= MOST_LIFTS):
        return f"This must be a whole number from 1 to {MOST_LIFTS}."
    if name in ("surface", "volume") and figure < 1:
        return "This is under 1. Check its unit: acres and hectares are not read."
    if name in ("surface", "volume") and OPEN_TO_DOUBT.fullmatch(typed.strip()):
        return f"“{typed.strip()}” may mean thousands. Type it with no mark, or with fewer decimals."
    return ""
