"""A table's cells as a sheet's lines take them: their text, their figures and their units."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from density.exchange.parsing.sheets import ParsedFile, Stated
from labsite.records.working.entry import clean_text
from labsite.records.working.registry import Kind
from labsite.tables.columns import FOOTNOTE_MARKS, Cell, Columns
from labsite.tables.heading_row import UNUSED
from labsite.tables.headings import plain, unit_named
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import MOST_PLACES, check_reading, plain_text
from labsite.worksheet.stations import parse_station, station_text
from labsite.worksheet.units import SI, UNITS, US, convert

SOILS_PCF = (40, 200)
KG_PER_KN = 1000 / Exact("9.80665")


def shown_units(table: Columns) -> str:
    """For a dry run with no project: by its headings, its Units column, or the size of its densities."""
    units = {column.unit for column in table.columns if column.name not in ("", UNUSED)}
    for cell in (cell for row in table.rows[:20] for cell in row.cells.values()):
        if cell.name == "units":
            units.add("pcf" if plain(str(cell.value)) in ("us", "english", "imperial") else unit_named(str(cell.value)))
        elif cell.name.endswith("density_kg_m3") and not cell.unit:
            with suppress(ValueError):
                units.add("pcf" if SOILS_PCF[0] < table.number(cell) < SOILS_PCF[1] else "")
    return US if units & {"pcf", "lb", "ft3"} else SI


def balance_units(
    kind: Kind, cells: Mapping[str, Cell], table: Columns, system: str, found: ParsedFile
) -> dict[str, str]:
    """A heading's unit is the balance's unit, so that a reading is kept as it was typed."""
    units = kind.units_in(system)
    for mass in kind.method.lines.values():
        if mass.typed and mass.name in cells and mass.unit_by in kind.method.unit_readings:
            chooser, unit = kind.method.lines[mass.unit_by], cells[mass.name].unit
            stated = table.text(cells[chooser.name]).lower() if chooser.name in cells else ""
            options = {text: key for key, label in chooser.choices for text in (key, label)}
            units.setdefault(chooser.name, options.get(unit) or options.get(stated) or ("g" if unit == "kg" else ""))
            if not units[chooser.name] and chooser.typed:
                units[chooser.name] = chooser.default
                found.note(f"{mass.label} has no unit in its heading, and is taken in {chooser.default}.")
    return units


def choices_of(lines: Iterable[Line], more: Mapping[str, str]) -> dict[str, str]:
    """Labels by name, in the order of the alphabet. Two lines with one label are told apart by their names."""
    labels = {line.name: line.label for line in lines} | dict(more)
    times = Counter(labels.values())
    labels = {
        name: f"{label} ({name.removesuffix('_kg_m3')})" if times[label] > 1 else label
        for name, label in labels.items()
    }
    return dict(sorted(labels.items(), key=lambda pair: pair[1].lstrip("% ").casefold()))


def read_stated(table: Columns, cell: Cell, line: Line, found: ParsedFile, row: int = 0) -> Stated | None:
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


def entry_text(table: Columns, cell: Cell, line: Line, units: str, found: ParsedFile) -> str:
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


def _reading(table: Columns, cell: Cell, line: Line, found: ParsedFile) -> str:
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
