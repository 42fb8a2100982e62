"""A file as it was understood, before any project or database is looked at."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from labsite.records.working.entry import clean_text
from labsite.tables.columns import Cell, Columns
from labsite.tables.heading_row import UNUSED, Column, Known
from labsite.tables.headings import plain
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import MOST_PLACES, check_reading, plain_text
from labsite.worksheet.stations import parse_station, station_text
from labsite.worksheet.units import UNITS, US, convert, split_name

MOST_PROBLEMS = 50
NOTHING = ("-", "–", "—", "n/a", "na")
# Other words for a line, besides its label and its name.
ALSO_CALLED = {
    "tested_on": ("date", "test date"),
    "station": ("sta", "chainage"),
    "offset": ("location",),
    "remarks": ("comments", "comment", "notes", "remark"),
    "performed_by": ("technician", "tech", "tested by"),
    "soil_class": ("soil classification", "soil type", "uscs"),
    "method": ("test method",),
    "record_id": (),
}
# These count only where no column has a better claim.
FALLBACKS = {"tested_on": ("date sampled", "sample date"), "source": ("material", "soil", "description")}
KG_PER_KN = 1000 / Exact("9.80665")


@dataclass
class Found:
    """One sheet in the file."""

    place: str
    kind: str
    entry: dict[str, str] = field(default_factory=dict)
    """By field, as if typed. A link line holds a name, which the import looks up."""
    about: dict[str, str] = field(default_factory=dict)
    """What helps to place it and is not typed: its record id, or its curve's peak."""


@dataclass
class Understanding:
    sheets: list[Found] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    """What a heading can be mapped to: labels by name."""
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    listing: list[dict[str, Any]] = field(default_factory=list)
    """What `--dry-run` prints."""

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @property
    def hopeless(self) -> bool:
        return len(self.problems) >= MOST_PROBLEMS


def known_headings(read: Iterable[Line], ignored: Iterable[str], more: Mapping[str, tuple[str, ...]]) -> Known:
    """`ignored` are labels of results, which an export has and an import works anew."""
    known = {plain(label): UNUSED for label in ignored}
    for line in read:
        known |= {
            plain(words): line.name for words in (split_name(line.name)[0], line.column, line.label, *line.also_called)
        }
    for name, others in {**ALSO_CALLED, **more}.items():
        known |= {plain(words): name for words in (name, *others)}
    fallbacks = {plain(words): name for name, others in FALLBACKS.items() for words in others if name in known.values()}
    return Known(known, fallbacks)


def entry_text(table: Columns, cell: Cell, line: Line, units: str, found: Understanding) -> str:
    """Raises `ValueError` with the cause."""
    if line.shape == Shape.DATE:
        return table.day(cell)
    text = clean_text(table.text(cell), one_line=line.shape != Shape.NOTES)
    if line.shape == Shape.STATION:
        return _station(table, cell, text, units)
    for key, label in line.choices:
        # Punctuation is set aside in words alone: 2.5 is not 25.
        names = re.split("[()]", label) + ([label] if line.shape == Shape.NUMBER else [label, key])
        if plain(text) in filter(None, map(plain, names)):
            return key
    if line.shape == Shape.CHOICE:
        raise ValueError(f"“{text[:30]}” is not one of: {', '.join(label for _, label in line.choices)}.")
    if line.shape == Shape.FLAG:
        return {"true": "yes", "y": "yes", "1": "yes", "x": "yes", "false": "", "no": "", "n": "", "0": ""}.get(
            text.lower(), text.lower()
        )
    if line.name == "depth" and re.fullmatch(r"[0-9]*[.,]?[0-9]+", text):
        return f"{plain_text(table.number(cell))} {cell.unit}".strip()
    if line.shape != Shape.NUMBER:
        return text
    return "" if text.lower() in NOTHING else _reading(table, cell, line, found)


def _station(table: Columns, cell: Cell, text: str, units: str) -> str:
    if cell.unit in (("m", "km") if units == US else ("ft",)):
        raise ValueError(
            f"The heading says {cell.unit}, but the project's stations are in {'feet' if units == US else 'metres'}."
        )
    if "+" not in text:
        text = plain_text(table.number(cell) * (1000 if cell.unit == "km" else 1))
    return station_text(parse_station(text, units), units)


def _reading(table: Columns, cell: Cell, line: Line, found: Understanding) -> str:
    number = table.number(cell)
    if cell.unit == "kn_m3":
        number, cell = (Exact(check_reading(number)) * KG_PER_KN).decimal(1), replace(cell, unit="kg_m3")
        found.note(f"{line.label} is converted from kN/m³, with gravity taken as 9.80665 m/s².")
    # No soil is compacted at under 1 % moisture, though its oversize rock may be that dry.
    if line.name.endswith("moisture_pct") and "oversize" not in line.name and table.is_fraction(cell):
        number *= 100
        found.note(f"{line.label} is in cells formatted as percentages, so 0.158 is read as 15.8 %.")
    if cell.unit and line.unit and cell.unit != line.unit.key:
        if cell.unit not in UNITS or UNITS[cell.unit].dimension != line.unit.dimension:
            raise ValueError(f"The heading's unit does not suit this reading, which is in {line.unit.symbol}.")
        number = convert(Exact(number), cell.unit, line.unit.key).decimal(MOST_PLACES)
        # Sieves and molds go by round figures: 1 in is the 25 mm sieve.
        number = next((Decimal(key) for key, _ in line.choices if abs(number - Decimal(key)) * 50 < number), number)
        found.note(f"{line.label} is converted from {UNITS[cell.unit].symbol} to {line.unit.symbol}.")
    elif number.is_finite() and abs(number) < 10**6 and len(plain_text(number).partition(".")[2]) > MOST_PLACES:
        number = Exact(number).decimal(MOST_PLACES)
        found.note(f"{line.label} is rounded to {MOST_PLACES} decimals.")
    return plain_text(check_reading(number, signed=line.signed))
