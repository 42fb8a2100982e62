"""A Proctor's raw runs: as this lab would work them, and reduced to points for where it has no such mold."""

import re
from dataclasses import replace

from density.exchange.parsing import comparing
from density.exchange.parsing.cells import balance_units, entry_text, read_stated
from density.exchange.parsing.method_names import letter_named, offered_kinds
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import DRY, MOISTURE, PEAK
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, Kind, kinds_of
from labsite.tables.columns import Columns, DataRow
from labsite.tables.headings import plain
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Shape
from labsite.worksheet.units import convert
from proctor.methods import aashto, astm
from proctor.methods.effort import MODIFIED, STANDARD

FILLED_MOLD, VOLUME = "soil_mold_g", "mold_volume_cm3"
BY_EFFORT = (
    {STANDARD: aashto.T_99.key, MODIFIED: aashto.T_180.key},
    {STANDARD: astm.D698.key, MODIFIED: astm.D1557.key},
)
# Between the 944 cm³ of the small mold and the 2124 of the large.
LARGE_FROM_CM3 = 1500


def own_method(text: str, kinds: list[Kind]) -> Kind | None:
    """The lab's own sheet for a method that a file names."""
    kinds = [kind for kind in kinds if FILLED_MOLD in kind.method.lines]
    return next((kind for kind in kinds if re.search(rf"{plain(kind.key)}(?!\d)", plain(text))), None)


def _by_effort(effort: str, kinds: list[Kind]) -> Kind:
    """AASHTO's, unless the project ticks only ASTM's."""
    keys = [by_effort[each] for by_effort in BY_EFFORT for each in by_effort if effort in ("", each)]
    return next((KINDS[key] for key in keys if KINDS[key] in kinds), KINDS[keys[0]])


def _procedure(kind: Kind, curve: ParsedSheet, letter: str) -> str:
    """Empty where none of the method's has the file's mold and sieve."""
    mold, sieve = curve.entry.get("mold_diameter_mm"), curve.entry.get("oversize_sieve_mm")
    if letter or kind.key in BY_EFFORT[0].values():
        return letter or "ABCD"[(mold == "152") + 2 * (sieve == "19")]
    fitting = (
        each
        for each, (own_mold, own_sieve) in astm.PROCEDURES.items()
        if (not mold or (own_mold == 152) == (mold == "152")) and (not sieve or sieve == own_sieve)
    )
    return next(fitting, "")


def read_runs(curve: ParsedSheet, rows: list[DataRow], table: Columns, found: ParsedFile) -> None:
    """`curve` has been read as a supplied one. It gains its runs, and the points and the peak that they give."""
    method, system = curve.entry.get("supplier_method", ""), curve.units["units"]
    kinds = offered_kinds(Family.CURVE, replace(table.answers, units=system))
    if "record_id" in curve.about:
        kinds += kinds_of(Family.CURVE, system)
    named = own_method(method, kinds)
    kind = named or _by_effort(curve.entry["effort"], kinds)
    problems = len(found.problems)
    runs = _runs(kind, rows, table, system, found)
    if len(found.problems) > problems:
        return
    volume = next((each for each in runs.stated if each.line.name == VOLUME), None)
    if volume and volume.line.unit:
        is_large = convert(volume.value, volume.line.unit.key, "cm3") > LARGE_FROM_CM3
        curve.entry.setdefault("mold_diameter_mm", "152" if is_large else "102")
    if "procedure" in kind.method.lines and not runs.entry.get("procedure"):
        is_its_letter = named or (kind.method.opt_in and not re.search(r"(?i)\d|aashto", method))
        runs.entry["procedure"] = _procedure(kind, curve, letter_named(method) if is_its_letter else "")
    worked = comparing.work(runs)
    found.problems += comparing.conflicts(runs, worked.figures, worked.row_figures)
    _reduce(curve, runs, worked.results, worked.rows)
    # A one-point belongs to its field test, and another standard's method is not ours to cite.
    if kind.model.STARTED_ELSEWHERE or (not named and re.search(r"\d", method)):
        found.note(f"The runs of a curve by {method} are reduced to points, and it becomes a supplied curve.")
    elif kind not in kinds or runs.entry.get("procedure") == "":
        found.note("Runs that fit none of the project's methods are reduced to points, and become a supplied curve.")
    else:
        curve.runs = runs


def _runs(kind: Kind, rows: list[DataRow], table: Columns, system: str, found: ParsedFile) -> ParsedSheet:
    cells = {name: cell for row in rows for name, cell in row.cells.items()}
    runs = ParsedSheet(rows[0].place, kind.key, units=balance_units(kind, cells, table, system, found))
    lines, number = {line.name: line for line in kind.lines(runs.units)}, 0
    runs.entry |= {name: unit for name, unit in runs.units.items() if name in lines}
    if "peak_reason" not in cells:
        lines |= {f"peak_{name}": lines[name] for name in PEAK}
    assert kind.method.rows
    for row in rows:
        number += any(name in lines and lines[name].per_row for name in row.cells)
        if number > kind.method.rows.most:
            found.refuse(runs, f"a curve has at most {number - 1} runs. Does a column name each curve?", row.place)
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
                found.refuse(runs, problem, cell.place)
    runs.stated.sort(key=lambda each: not each.row)
    return runs


def _reduce(curve: ParsedSheet, runs: ParsedSheet, results: dict[str, str], rows: list[dict[str, str]]) -> None:
    lines = {line.name: line for line in KINDS[curve.kind].lines(curve.units)}
    of_runs = {line.name: line for line in KINDS[runs.kind].lines(runs.units)}

    def carry(printed: dict[str, str], name: str, field: str) -> None:
        """An agency's form may have other units than the project."""
        own, line = of_runs[name], lines[name]
        if own.printed_name in printed and own.unit and line.unit:
            figure = convert(Exact(printed[own.printed_name]), own.unit.key, line.unit.key)
            curve.entry.setdefault(
                field, printed[own.printed_name] if own.unit == line.unit else figure.text(line.places)
            )

    points = [row for number, row in enumerate(rows, 1) if not runs.entry.get(f"runs-{number}-left_out")]
    for number, row in enumerate(points, 1):
        for name in (MOISTURE, DRY):
            carry(row, name, f"points-{number}-{lines[name].column}")
    for name in PEAK:
        carry(results, name, lines[f"peak_{name}"].column)


def has_points(curve: ParsedSheet) -> bool:
    return any(name.endswith("dry_density") and Exact(text or None).known for name, text in curve.entry.items())


def with_effort(runs: ParsedSheet, effort: str) -> ParsedSheet:
    """T 99 and T 180 have the same lines, as D698 and D1557 do."""
    return next((replace(runs, kind=each[effort]) for each in BY_EFFORT if runs.kind in each.values()), runs)
