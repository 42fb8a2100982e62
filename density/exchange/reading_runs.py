"""A Proctor's raw runs: as this lab would work them, and reduced to points for where it has no such mold."""

import re
from dataclasses import replace

from density.exchange import comparing
from density.exchange.curve_methods import letter_named
from density.exchange.parsed_rows import Found, Understanding, entry_text, read_stated
from density.exchange.table_units import balance_units
from density.exchange.vocabulary import DRY, MOISTURE, PEAK
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, Kind, kinds_of
from labsite.tables.columns import Columns, DataRow
from labsite.tables.headings import plain
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Shape
from labsite.worksheet.units import convert
from proctor.methods import aashto
from proctor.methods.effort import MODIFIED, STANDARD

FILLED_MOLD, VOLUME = "soil_mold_g", "mold_volume_cm3"
BY_EFFORT = {STANDARD: aashto.T_99.key, MODIFIED: aashto.T_180.key}
# Between the 944 cm³ of the small mold and the 2124 of the large.
LARGE_FROM_CM3 = 1500


def own_method(text: str, units: str) -> Kind | None:
    """The lab's own sheet for a method that a file names."""
    kinds = [kind for kind in kinds_of(Family.CURVE, units) if FILLED_MOLD in kind.method.lines]
    return next((kind for kind in kinds if re.search(rf"{plain(kind.key)}(?!\d)", plain(text))), None)


def read_runs(curve: Found, rows: list[DataRow], table: Columns, found: Understanding) -> None:
    """`curve` has been read as a supplied one. It gains its runs, and the points and the peak that they give."""
    method, system = curve.entry.get("supplier_method", ""), curve.units["units"]
    named = own_method(method, system)
    kind = named or KINDS[BY_EFFORT.get(curve.entry["effort"], aashto.T_99.key)]
    problems = len(found.problems)
    runs = _runs(kind, rows, table, system, found)
    if len(found.problems) > problems:
        return
    volume = next((each for each in runs.stated if each.line.name == VOLUME), None)
    if volume and volume.line.unit:
        is_large = convert(volume.value, volume.line.unit.key, "cm3") > LARGE_FROM_CM3
        curve.entry.setdefault("mold_diameter_mm", "152" if is_large else "102")
    if "procedure" in kind.method.lines and not runs.entry.get("procedure"):
        place = (curve.entry.get("mold_diameter_mm") == "152") + 2 * (curve.entry.get("oversize_sieve_mm") == "19")
        runs.entry["procedure"] = (letter_named(method) if named else "") or "ABCD"[place]
    worked = comparing.work(runs)
    found.problems += comparing.conflicts(runs, worked.figures, worked.row_figures)
    _reduce(curve, runs, worked.results, worked.rows)
    # A one-point belongs to its field test, and another standard's method is not ours to cite.
    if not kind.model.STARTED_ELSEWHERE and (named or not re.search(r"\d", method)):
        curve.runs = runs
    else:
        found.note(f"The runs of a curve by {method} are reduced to points, and it becomes a supplied curve.")


def _runs(kind: Kind, rows: list[DataRow], table: Columns, system: str, found: Understanding) -> Found:
    cells = {name: cell for row in rows for name, cell in row.cells.items()}
    runs = Found(rows[0].place, kind.key, units=balance_units(kind, cells, table, system, found))
    lines, number = {line.name: line for line in kind.lines(runs.units)}, 0
    runs.entry |= {name: unit for name, unit in runs.units.items() if name in lines}
    if "peak_reason" not in cells:
        lines |= {f"peak_{name}": lines[name] for name in PEAK}
    assert kind.method.rows
    for row in rows:
        number += any(name in lines and lines[name].per_row for name in row.cells)
        if number > kind.method.rows.most:
            found.problems.append(f"{row.place}: a curve has at most {number - 1} runs. Does a column name each curve?")
            break
        for name, cell in row.cells.items():
            line = lines.get(name)
            if line is None or name == "mold_diameter_mm":
                continue
            try:
                if line.typed:
                    text = entry_text(table, cell, line, system, found)
                    field = f"runs-{number}-{line.column}" if line.per_row else line.column
                    if runs.entry.setdefault(field, text).casefold() != text.casefold():
                        raise ValueError(f"An earlier row of this curve has “{runs.entry[field][:30]}” here.")
                elif line.shape == Shape.NUMBER:
                    found.results.add(name)
                    runs.stated += filter(None, [read_stated(table, cell, line, found, number * line.per_row)])
            except ValueError as problem:
                found.problems.append(f"{cell.place}: {problem}")
    runs.stated.sort(key=lambda each: not each.row)
    return runs


def _reduce(curve: Found, runs: Found, results: dict[str, str], rows: list[dict[str, str]]) -> None:
    lines = {line.name: line for line in KINDS[curve.kind].lines(curve.units)}
    points = [row for number, row in enumerate(rows, 1) if not runs.entry.get(f"runs-{number}-left_out")]
    for number, row in enumerate(points, 1):
        for line in (lines[MOISTURE], lines[DRY]):
            if line.printed_name in row:
                curve.entry.setdefault(f"points-{number}-{line.column}", row[line.printed_name])
    for name in PEAK:
        if lines[name].printed_name in results:
            curve.entry.setdefault(lines[f"peak_{name}"].column, results[lines[name].printed_name])


def has_points(curve: Found) -> bool:
    return any(name.endswith("dry_density") and Exact(text or None).known for name, text in curve.entry.items())


def with_effort(runs: Found, effort: str) -> Found:
    """T 99 and T 180 have the same lines."""
    return replace(runs, kind=BY_EFFORT[effort]) if runs.kind in BY_EFFORT.values() else runs
