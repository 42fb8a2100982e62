"""What the readers of tests and of curves both ask of a table: its units, and what a column can be mapped to."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress

from density.exchange.parsed_rows import Understanding
from labsite.records.working.registry import Kind
from labsite.tables.columns import Cell, Columns
from labsite.tables.heading_row import UNUSED
from labsite.tables.headings import plain, unit_named
from labsite.worksheet.lines import Line
from labsite.worksheet.units import SI, US

SOILS_PCF = (40, 200)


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
    kind: Kind, cells: Mapping[str, Cell], table: Columns, system: str, found: Understanding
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
    labels = {name: f"{label} ({name})" if times[label] > 1 else label for name, label in labels.items()}
    return dict(sorted(labels.items(), key=lambda pair: pair[1].lstrip("% ").casefold()))
