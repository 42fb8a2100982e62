"""A file as it was understood, before any project or database is looked at."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from labsite.records.working.entry import clean_text
from labsite.tables.columns import FOOTNOTE_MARKS, Cell, Columns
from labsite.tables.heading_row import Column
from labsite.tables.headings import plain, unit_named
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import MOST_PLACES, check_reading, plain_text
from labsite.worksheet.stations import parse_station, station_text
from labsite.worksheet.units import UNITS, US, convert

MOST_PROBLEMS = 50
MOST_NOTES = 200
KG_PER_KN = 1000 / Exact("9.80665")


@dataclass(frozen=True)
class Stated:
    """A figure of the file's own, to be compared with ours."""

    line: Line
    value: Exact
    """In the line's unit."""
    half_step: Exact
    """Half of the cell's last digit, in the same unit."""
    place: str
    row: int = 0
    """The run or point, counted from 1."""


@dataclass
class Found:
    """One sheet in the file."""

    place: str
    kind: str
    entry: dict[str, str] = field(default_factory=dict)
    """By field, as if typed. A link line holds a name, which the import looks up."""
    about: dict[str, str] = field(default_factory=dict)
    """What is not typed: its record id, the test that it retests, its verdict and what was required of it."""
    units: dict[str, str] = field(default_factory=dict)
    peak: dict[str, str] = field(default_factory=dict)
    """That of a test's curve, by printed name."""
    stated: list[Stated] = field(default_factory=list)
    doubt: Exact = field(default_factory=lambda: Exact(0))
    """The share by which its dry density may be out, because a gauge rounds what it shows."""
    remarks: list[str] = field(default_factory=list)
    """What the file gives that no line holds, for the reviewer."""
    runs: "Found | None" = None
    """A curve as this lab would work it, where the file has its raw runs."""


@dataclass
class Understanding:
    sheets: list[Found] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    """What a heading can be mapped to: labels by name."""
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    results: set[str] = field(default_factory=set)
    """The names of the columns that are compared and not saved."""
    listed: Callable[[Found], list[dict[str, Any]]] = lambda sheet: []
    read_before: Callable[[], list[Found]] = list
    """The sheets that the first release found in this file."""
    what: str = ""

    @classmethod
    def of(cls, table: Columns, choices: dict[str, str]) -> "Understanding":
        notes, problems = list(dict.fromkeys(table.notes))[:MOST_NOTES], table.problems[:MOST_PROBLEMS]
        return cls([], table.columns, choices, notes, problems, table.headings)

    @property
    def listing(self) -> list[dict[str, Any]]:
        """What `--dry-run` prints."""
        return [row for sheet in self.sheets for row in self.listed(sheet)]

    def note(self, text: str) -> None:
        text = text if len(self.notes) < MOST_NOTES else "There are more notes than can be shown."
        if text not in self.notes:
            self.notes.append(text)

    @property
    def hopeless(self) -> bool:
        return len(self.problems) >= MOST_PROBLEMS


def read_stated(table: Columns, cell: Cell, line: Line, found: Understanding, row: int = 0) -> Stated | None:
    """None for a cell that holds no figure."""
    if table.is_nothing(cell):
        return None
    try:
        written, value = table.number(_with_unit(cell)), Exact(_reading(table, cell, line, found))
    except ValueError as problem:
        found.note(f"{cell.place} is not compared: {problem}")
        return None
    if line.name.endswith("compaction_pct") and value < 2:
        value *= 100
    step = Exact(Decimal(1).scaleb(min(int(written.as_tuple().exponent), 0)))
    return Stated(line, value, abs(value / Exact(written)).otherwise(Exact(1)) * step / 2, cell.place, row)


def entry_text(table: Columns, cell: Cell, line: Line, units: str, found: Understanding) -> str:
    """`units` are the project's. Raises `ValueError` with the cause."""
    if line.shape == Shape.DATE:
        return table.day(cell)
    if table.is_nothing(cell):
        return ""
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
    if line.shape != Shape.NUMBER or (line.words_in and any(map(str.isalpha, text))):
        return text
    return _reading(table, cell, line, found)


def _with_unit(cell: Cell) -> Cell:
    """A cell such as 6" or 118.2 pcf brings its own unit."""
    parts = re.fullmatch(r"([\d.,]+) ?([^\d.,%\s].*)", str(cell.value).replace('"', "in").replace("”", "in"))
    unit = unit_named(parts[2]) if parts else ""
    return replace(cell, value=parts[1], unit=unit) if parts and unit and cell.unit in ("", unit) else cell


def _station(table: Columns, cell: Cell, text: str, units: str) -> str:
    if cell.unit in (("m", "km") if units == US else ("ft",)):
        raise ValueError(
            f"The heading says {cell.unit}, but the project's stations are in {'feet' if units == US else 'metres'}."
        )
    if "+" not in text:
        text = plain_text(table.number(cell) * (1000 if cell.unit == "km" else 1))
    return station_text(parse_station(text, units), units)


def _reading(table: Columns, cell: Cell, line: Line, found: Understanding) -> str:
    cell = _with_unit(cell)
    number = table.number(cell)
    if set(str(cell.value)) & set(FOOTNOTE_MARKS):
        found.note(f"{cell.place}: “{cell.value}” is starred, and is read as {number}. See what the star stands for.")
    if cell.unit == "kn_m3":
        number, cell = (Exact(check_reading(number)) * KG_PER_KN).decimal(1), replace(cell, unit="kg_m3")
        found.note(f"{line.label} is converted from kN/m³, with gravity taken as 9.80665 m/s².")
    # No soil is compacted at under 1 % moisture, though its oversize rock may be that dry.
    if line.name.endswith("moisture_pct") and "oversize" not in line.name and table.is_fraction(cell):
        number *= 100
        found.note(
            f"{line.label} is given as fractions, or in cells formatted as percentages, so 0.158 is read as 15.8 %."
        )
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
