"""Curves from a table: a row to each point, or a row to each peak. They arrive as supplied curves."""

from typing import Any

from density.exchange.reading_tests import NOT_READ
from density.exchange.understanding import Found, Understanding, entry_text, known_headings
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, kinds_of
from labsite.tables.columns import Answers, Columns, DataRow
from labsite.tables.reading import Table
from labsite.worksheet.lines import Line
from labsite.worksheet.units import SI, US
from proctor.methods import supplied

NAMED_BY = ("record_id", "reference", "source")
MORE = {
    "reference": ("curve", "curve no", "curve id", "test", "test no", "sample", "sample no", "sample id", "id"),
    "supplier_method": ("method", "test method"),
    "supplier": ("lab", "laboratory"),
    "mold_diameter_mm": ("mold diameter",),
    "relative_density": ("specific gravity", "gs", "particle density"),
    "peak_max_dry_density_kg_m3": ("maximum dry density", "maximum dry unit weight", "mdd"),
    "peak_optimum_moisture_pct": ("optimum moisture", "optimum moisture content", "omc"),
    "moisture_pct": ("moisture", "water content", "water content w", "w", "mc"),
    "dry_density_kg_m3": ("dry unit weight",),
    "left_out": ("left out, because",),
}


def curve_lines(units: str) -> dict[str, Line]:
    return {line.name: line for line in KINDS[supplied.METHOD.key].lines({"units": units}) if line.typed}


def read_curves(tables: list[Table], answers: Answers) -> Understanding:
    others = [line.label for kind in kinds_of(Family.CURVE) for line in kind.lines({"units": SI})]
    table = Columns(tables, known_headings(curve_lines(SI).values(), [*NOT_READ, *others], MORE), answers, NAMED_BY)
    units = answers.units or (US if any(column.unit == "pcf" for column in table.columns) else SI)
    lines = curve_lines(units)
    found = Understanding(columns=table.columns, notes=table.notes)
    found.choices = {name: line.label for name, line in lines.items()}
    if not table.names & {"dry_density_kg_m3", "peak_max_dry_density_kg_m3"}:
        found.problems.append("No column is headed Dry density or Maximum dry density. Map one of the headings to it.")
        return found
    for rows in _curves(table, found):
        if len(rows) == len(rows[0].own) == 1 and rows[0].own <= set(NAMED_BY):
            found.note(f"{rows[0].place} holds only a name, and is passed over.")
        else:
            found.sheets.append(_curve(rows, table, lines, units, found))
        if found.hopeless:
            break
    found.listing = listing(found.sheets, units)
    return found


def listing(curves: list[Found], units: str) -> list[dict[str, Any]]:
    """With each figure's unit in its name, and the points as a list."""
    names = {line.column: line.printed_name for line in curve_lines(units).values()}
    listed = []
    for curve in curves:
        own = {names[name].removeprefix("peak_"): text for name, text in curve.entry.items() if name in names}
        points: dict[str, dict[str, str]] = {}
        for name, text in curve.entry.items():
            if name not in names:
                _, number, column = name.split("-")
                points.setdefault(number, {})[names[column]] = text
        listed.append({**own, "points": list(points.values())})
    return listed


def _curves(table: Columns, found: Understanding) -> list[list[DataRow]]:
    """Rows of one sheet with the same name are one curve.

    A row with no name goes on from the one above, unless a new sheet or the headings come between them.
    """
    if "dry_density_kg_m3" not in table.names:
        return [[row] for row in table.rows]
    if _references_number_the_points(table):
        found.note("The numbers beside each source are taken to count its points, so each source is one curve.")
        for row in table.rows:
            row.cells.pop("reference", None)
    key = next((name for name in NAMED_BY if any(name in row.cells and name in row.own for row in table.rows)), "")
    curves: dict[tuple[str, object], list[DataRow]] = {}
    last_named: dict[tuple[str, int], str] = {}
    for row in table.rows:
        if key in row.cells:
            last_named[row.sheet, row.block] = table.text(row.cells[key]).casefold()
        curves.setdefault((row.sheet, last_named.get((row.sheet, row.block), row.block)), []).append(row)
    return list(curves.values())


def _references_number_the_points(table: Columns) -> bool:
    """Otherwise every curve would have a single point."""
    rows = [row for row in table.rows if {"source", "reference"} <= row.own]
    pairs = {(row.sheet, row.cells["source"].value, row.cells["reference"].value) for row in rows}
    has_peaks = "peak_max_dry_density_kg_m3" in table.names
    return not has_peaks and len(table.rows) == len(pairs) > len({pair[:2] for pair in pairs})


def _curve(rows: list[DataRow], table: Columns, lines: dict[str, Line], units: str, found: Understanding) -> Found:
    curve, points = Found(rows[0].place, supplied.METHOD.key), 0
    assert supplied.METHOD.rows
    for row in rows:
        is_point = "left_out" not in row.cells and any(name in lines and lines[name].per_row for name in row.cells)
        points += is_point
        if points > supplied.METHOD.rows.most:
            found.problems.append(
                f"{row.place}: a curve has at most {points - 1} points. Does a column name each curve?"
            )
            break
        for name, cell in row.cells.items():
            line = lines.get(name)
            if name == "record_id":
                curve.about[name] = table.text(cell)
            if line is None or (line.per_row and not is_point):
                continue
            try:
                text = entry_text(table, cell, line, units, found)
                field = f"points-{points}-{line.column}" if line.per_row else line.column
                if curve.entry.setdefault(field, text).casefold() != text.casefold():
                    raise ValueError(f"An earlier row of this curve has “{curve.entry[field][:30]}” here.")
            except ValueError as problem:
                found.problems.append(f"{cell.place}: {problem}")
    if not {"source", "reference"} & set(curve.entry) and rows[0].sheet:
        curve.entry["source"] = rows[0].sheet
    return curve
