"""Curves from a table: a row to each point, run or peak."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from density.exchange.parsing import comparing
from density.exchange.parsing.cells import choices_of, entry_text, read_stated, shown_units
from density.exchange.parsing.method_names import effort_of, sieve_named, sieve_of_method
from density.exchange.parsing.runs import FILLED_MOLD, read_runs
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import CORRECTED, DRY, MOISTURE, OF_CURVES, PEAK, WET, known_headings
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, kinds_of
from labsite.tables.columns import Answers, Cell, Columns, DataRow
from labsite.tables.problems import Problem
from labsite.tables.reading import Table
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.lines import Line
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.units import SI
from proctor.methods import supplied

NAMED_BY = ("record_id", "reference", "source")
SIEVE = "oversize_sieve_mm"
CHECKED = (*CORRECTED, WET, "mold_volume_cm3", "wet_soil_g", "water_g", "dry_soil_g", "retained_pct")
TAKEN = (WET, "procedure", "left_out")
"""No lines of a supplied curve, yet it takes something from them."""
OTHER_HEADINGS = {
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
    "mold": (),
}


def curve_lines(units: str) -> dict[str, Line]:
    return {line.name: line for line in KINDS[supplied.METHOD.key].lines({"units": units}) if line.typed}


def read_curves(tables: list[Table], answers: Answers) -> ParsedFile:
    kinds = [kind for kind in kinds_of(Family.CURVE) if not kind.model.STARTED_ELSEWHERE]
    every = [line for kind in kinds_of(Family.CURVE) for line in kind.lines({"units": SI})]
    typed = [*(line for kind in kinds for line in kind.lines({"units": SI}) if line.typed), *curve_lines(SI).values()]
    checked = [line for line in every if line.name in CHECKED]
    table = Columns(tables, known_headings(typed, checked, OTHER_HEADINGS, OF_CURVES, unused=every), answers, NAMED_BY)
    units = answers.units or shown_units(table)
    found = ParsedFile.of(table, choices_of([*checked, *typed], {"record_id": "Record id"}))
    found.listed, groups = listed, grouped(table, found)
    first_rows = {row.place: rows[0].place for rows in groups for row in rows}
    found.claim(table, lambda row: first_rows.get(row, ""))
    if not table.names & {DRY, WET, f"peak_{PEAK[0]}", FILLED_MOLD}:
        missing = "No column is headed Dry density or Maximum dry density. Map one of the headings to it."
        found.problems.append(Problem(missing))
        return found
    for rows in groups:
        if found.hopeless:
            break
        if len(rows) == len(rows[0].own) == 1 and rows[0].own <= set(NAMED_BY):
            found.note(f"{rows[0].place} holds only a name, and is passed over.")
        else:
            found.sheets.append(_curve([_in_our_words(row, table) for row in rows], table, units, found))
    return found


def listed(curve: ParsedSheet) -> list[dict[str, Any]]:
    """With each figure's unit in its name, and the points as a list."""
    names = {line.column: line.printed_name for line in curve_lines(curve.units["units"]).values()}
    own = {names[name].removeprefix("peak_"): text for name, text in curve.entry.items() if name in names}
    points: dict[str, dict[str, str]] = {}
    for name, text in curve.entry.items():
        if name not in names:
            _, number, column = name.split("-")
            points.setdefault(number, {})[names[column]] = text
    runs = {"worked_as": {"method": curve.runs.kind, **curve.runs.entry}} if curve.runs and own["effort"] else {}
    return [{**own, "points": list(points.values()), **runs, **comparing.worked_listing(curve.runs or curve)}]


def _spelled(name: str) -> str:
    """A no-break space or a doubled one makes no other name."""
    return " ".join(name.replace("\u200b", "").casefold().split())


def grouped(table: Columns, found: ParsedFile, spelled: Callable[[str], str] = _spelled) -> list[list[DataRow]]:
    """Rows of one sheet with the same name are one curve.

    A row with no name goes on from the one above, unless a new sheet or the headings come between them.
    """
    if not table.names & {DRY, FILLED_MOLD} and not {WET, MOISTURE} <= table.names:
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
            last_named[row.sheet, row.block] = spelled(table.text(row.cells[key]))
        curves.setdefault((row.sheet, last_named.get((row.sheet, row.block), row.block)), []).append(row)
    return list(curves.values())


def _references_number_the_points(table: Columns) -> bool:
    """Otherwise every curve would have a single point."""
    rows = [row for row in table.rows if {"source", "reference"} <= row.own]
    pairs = {(row.sheet, row.cells["source"].value, row.cells["reference"].value) for row in rows}
    has_peaks = "peak_max_dry_density_kg_m3" in table.names
    return not has_peaks and len(table.rows) == len(pairs) > len({pair[:2] for pair in pairs})


def _in_our_words(row: DataRow, table: Columns) -> DataRow:
    """An effort may be given as a method, and a sieve by its number or in inches."""
    cells = dict(row.cells)
    if "sieve" in cells and "record_id" not in cells and sieve_named(table.text(cells["sieve"])):
        cells.setdefault(SIEVE, cells.pop("sieve"))
    for name, named in (("effort", effort_of), (SIEVE, sieve_named)):
        if name in cells and (key := named(table.text(cells[name]))):
            cells[name] = replace(cells[name], value=key, unit="")
    return replace(row, cells=cells)


def _curve(rows: list[DataRow], table: Columns, units: str, found: ParsedFile) -> ParsedSheet:
    problems, cells = len(found.problems), {name: cell for row in rows for name, cell in row.cells.items()}
    curve = supplied_curve(rows, table, units, found)
    _take_from_method(curve, cells, table, found)
    if len(found.problems) > problems:
        return curve
    if FILLED_MOLD in cells and cells.keys() & {"wet_soil_pan_g", "dry_soil_pan_g"}:
        read_runs(curve, rows, table, found)
        return curve
    lines = {line.name: line for line in KINDS[curve.kind].lines(curve.units)}
    if unread := sorted(
        found.choices[name] for name in cells.keys() & found.choices.keys() - {*lines, *NAMED_BY, *TAKEN}
    ):
        found.note(f"A curve without its runs' weights is a supplied one, which has no line for: {', '.join(unread)}.")
    _take_wet_densities(curve, [row for row in rows if _is_point(row, lines)], lines, table, found)
    for name in (name for name in CORRECTED if name in cells):
        found.results.add(name)
        curve.stated += filter(None, [read_stated(table, cells[name], lines[name], found)])
    if curve.stated:
        found.problems += comparing.conflicts(curve, comparing.work(curve).figures)
    return curve


def _take_from_method(curve: ParsedSheet, cells: dict[str, Cell], table: Columns, found: ParsedFile) -> None:
    method = curve.entry.get("supplier_method", "")
    if "procedure" in cells:
        method += f" procedure {table.text(cells['procedure']).partition(':')[0]}"
    for name, named in (("effort", effort_of(method)), (SIEVE, sieve_of_method(method))):
        given = curve.entry.get(name)
        if given and named and given != named and "record_id" not in cells:
            words = f"the file gives {given}, but its method, “{method[:40]}”, gives {named}. Correct one of the two."
            found.refuse(curve, words, cells[name].place, CONFLICTING)
        elif named and not given:
            curve.entry[name] = named
    curve.entry.setdefault("effort", "")


def _take_wet_densities(
    curve: ParsedSheet, points: list[DataRow], lines: dict[str, Line], table: Columns, found: ParsedFile
) -> None:
    """Each gives its point's dry density, or must agree with it."""
    for number, row in enumerate(points, 1):
        wet, moisture, dry = (
            read_stated(table, row.cells[name], lines[MOISTURE if name == MOISTURE else DRY], found)
            if name in row.cells
            else None
            for name in (WET, MOISTURE, DRY)
        )
        if wet and moisture:
            ours = dry_basis(wet.value, moisture.value)
            curve.entry.setdefault(f"points-{number}-{lines[DRY].column}", ours.text(lines[DRY].places))
            found.results |= {WET} if dry else set()
            if dry and not comparing.agrees(dry, ours, wet.half_step + ours * moisture.half_step / Exact(100)):
                found.problems.append(comparing.conflict(curve, dry, ours))
        elif wet:
            found.note("A wet density with no moisture beside it is not read.")


def _is_point(row: DataRow, lines: dict[str, Line]) -> bool:
    return "left_out" not in row.cells and any(name in lines and lines[name].per_row for name in row.cells)


def supplied_curve(
    rows: list[DataRow], table: Columns, units: str, found: ParsedFile, read: Callable[..., str] = entry_text
) -> ParsedSheet:
    curve, points, lines = (
        ParsedSheet(rows[0].place, supplied.METHOD.key, units={"units": units}),
        0,
        curve_lines(units),
    )
    assert supplied.METHOD.rows
    for row in rows:
        is_point = _is_point(row, lines)
        points += is_point
        if points > supplied.METHOD.rows.most:
            found.refuse(curve, f"a curve has at most {points - 1} points. Does a column name each curve?", row.place)
            break
        for name, cell in row.cells.items():
            line = lines.get(name)
            if name == "record_id":
                curve.about[name] = table.text(cell)
            if line is None or (line.per_row and not is_point):
                continue
            try:
                text = read(table, cell, line, units, found)
                field = f"points-{points}-{line.column}" if line.per_row else line.column
                if curve.entry.setdefault(field, text).casefold() != text.casefold():
                    raise ValueError(f"An earlier row of this curve has “{curve.entry[field][:30]}” here.")
            except ValueError as problem:
                found.refuse(curve, problem, cell.place)
    if not {"source", "reference"} & set(curve.entry) and rows[0].sheet:
        curve.entry["source"] = rows[0].sheet
    return curve
