"""Field tests from a table: one to a row, as raw readings."""

from functools import cache

from density.exchange.understanding import Found, Understanding, entry_text, known_headings
from labsite.records.models import Family
from labsite.records.working.registry import Kind, kinds_of
from labsite.tables.columns import Answers, Columns, DataRow
from labsite.tables.headings import plain
from labsite.tables.reading import Table
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.units import SI, US, split_name

PEAK = ("max_dry_density_kg_m3", "optimum_moisture_pct")
OF_THE_RECORD = ("Revision", "State", "Approved by", "Approved on", "Warnings", "Calibrations")
NOT_READ = (*OF_THE_RECORD, "Earlier reference")
MOISTURE = "moisture_pct"
"""A result on most sheets, and a reading on one whose line is also called moisture."""
MORE = {
    "reference": ("test", "test no"),
    "curve": ("curve no", "proctor", "proctor no"),
    "specification": ("spec",),
    "volutester": ("cylinder", "cylinder no"),
    "rocks_g": ("weight of rocks", "rocks weight"),
    MOISTURE: ("moisture", "moisture content", "water content", "mc"),
    PEAK[0]: ("maximum dry density", "mdd"),
    PEAK[1]: ("optimum moisture content", "optimum moisture", "omc"),
}


def typed_lines(kind: Kind) -> list[Line]:
    return [line for line in kind.lines({"units": SI}) if line.typed]


def link_names() -> list[str]:
    """The lines on which a test must name something, so that one choice can stand for every row."""
    lines = [line for kind in kinds_of(Family.FIELD_TEST) for line in typed_lines(kind)]
    return sorted({line.name for line in lines if line.shape == Shape.LINK and not line.optional})


@cache
def _own_name(kind: Kind, name: str) -> str:
    """One heading, such as Initial reading, can stand for a line of each method, in different units."""
    alike = (line.name for line in kind.lines({"units": SI}) if split_name(line.name)[0] == split_name(name)[0])
    return name if name in kind.method.lines else next(alike, name)


def _is_its_reading(kind: Kind, name: str) -> bool:
    line = kind.method.lines.get(_own_name(kind, name))
    return bool(line and line.typed)


def read_tests(tables: list[Table], answers: Answers) -> Understanding:
    kinds = kinds_of(Family.FIELD_TEST, answers.units)
    kinds.sort(key=lambda kind: kind.key == answers.method)
    lines = [line for kind in kinds for line in kind.lines({"units": SI})]
    known = known_headings([line for line in lines if line.typed], [*NOT_READ, *(line.label for line in lines)], MORE)
    table = Columns(tables, known, answers)
    found = Understanding(columns=table.columns, notes=table.notes)
    found.choices = {"method": "Method"} | {line.name: line.label for line in lines if line.typed or line.name in PEAK}
    for row in table.rows:
        if row.own == {"reference"}:
            found.note("Rows that hold only a test number are passed over.")
            continue
        try:
            kind = _method(row, kinds, table, answers)
        except ValueError as problem:
            found.problems.append(str(problem))
        else:
            found.sheets.append(_test(row, kind, table, answers, found))
        if found.hopeless:
            break
    found.listing = [{"method": sheet.kind, **sheet.entry} for sheet in found.sheets]
    return found


def _method(row: DataRow, kinds: list[Kind], table: Columns, answers: Answers) -> Kind:
    """As the row or the user names it; otherwise the one whose own readings the row fills most."""
    named = table.text(row.cells["method"]) if "method" in row.cells else answers.method
    if named:
        for kind in kinds:
            if plain(named) in (plain(kind.key), plain(kind.key).removeprefix("nd"), plain(kind.method.name)):
                return kind
        place = row.cells["method"].place if "method" in row.cells else row.place
        raise ValueError(f"{place}: the method “{named[:30]}” is not one of {', '.join(kind.key for kind in kinds)}.")
    scores = {kind: sum(_is_its_reading(kind, name) for name in row.cells) for kind in kinds}
    in_file = {kind: sum(_is_its_reading(kind, name) for name in table.names) for kind in kinds}
    best, *others = sorted(kinds, key=lambda kind: (scores[kind], in_file[kind]), reverse=True)
    if others and (scores[best], in_file[best]) == (scores[others[0]], in_file[others[0]]):
        raise ValueError(f"{row.place}: its columns do not show which method it is. Map them, or choose the method.")
    return best


def _test(row: DataRow, kind: Kind, table: Columns, answers: Answers, found: Understanding) -> Found:
    sheet, cells = Found(row.place, kind.key), {_own_name(kind, name): cell for name, cell in row.cells.items()}
    read_as = next((line.name for line in typed_lines(kind) if "moisture" in line.also_called), None)
    if MOISTURE in cells and read_as and read_as not in table.names:
        cells[read_as] = cells.pop(MOISTURE)
    in_us_units = any(cell.unit in ("pcf", "lb", "ft3") for cell in cells.values())
    units = {"units": kind.method.units or answers.units or (US if in_us_units else SI)}
    # A heading's unit is the balance's unit, so that a reading is kept as it was typed.
    for mass in typed_lines(kind):
        if mass.name in cells and mass.unit_by in kind.method.unit_readings:
            chooser, unit = kind.method.lines[mass.unit_by], cells[mass.name].unit
            stated = table.text(cells[chooser.name]).lower() if chooser.name in cells else ""
            options = {text: key for key, label in chooser.choices for text in (key, label)}
            units.setdefault(chooser.name, options.get(unit) or options.get(stated) or ("g" if unit == "kg" else ""))
            if not units[chooser.name] and chooser.typed:
                units[chooser.name] = chooser.default
                found.note(f"{mass.label} has no unit in its heading, and is taken in {chooser.default}.")
    lines = {line.name: line for line in kind.lines(units)}
    for name, cell in cells.items():
        line = lines.get(name)
        try:
            if name == "record_id":
                sheet.about[name] = table.text(cell)
            elif line and name in PEAK:
                sheet.about[line.printed_name] = entry_text(table, cell, line, units["units"], found)
            elif line and line.typed:
                sheet.entry[line.column] = entry_text(table, cell, line, units["units"], found)
            elif line is None and name != "method":
                raise ValueError(f"{kind.key} has no such reading.")
        except ValueError as problem:
            found.problems.append(f"{cell.place}: {problem}")
    sheet.entry |= {name: unit for name, unit in units.items() if name in lines and lines[name].typed}
    _choose_what_the_readings_imply(sheet, lines)
    if "tested_on" not in cells:
        found.problems.append(f"{row.place}: the date tested is missing.")
    return sheet


def _choose_what_the_readings_imply(sheet: Found, lines: dict[str, Line]) -> None:
    """A Speedy reading with no drying method is not left unused: its line applies under that one choice."""
    for line in lines.values():
        if line.shape == Shape.NUMBER and len(line.when) == 2 and sheet.entry.get(line.column):
            sheet.entry.setdefault(*line.when)
