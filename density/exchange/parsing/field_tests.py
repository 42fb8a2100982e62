"""Field tests from a table: one to a row, as raw readings."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from density.exchange.parsing import comparing, gauges, oversize, places
from density.exchange.parsing.cells import balance_units, choices_of, entry_text, read_stated, shown_units
from density.exchange.parsing.method_names import GAUGE_METHODS, kind_named, offered_kinds
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import COUNTS, DRY, MOISTURE, OF_TESTS, PEAK, has_test_counts, known_headings
from density.methods import gauge_figures, nuclear
from labsite.records.models import Family
from labsite.records.working.registry import Kind, kinds_of
from labsite.tables.columns import Answers, Cell, Columns, DataRow
from labsite.tables.headings import DENSITY_UNITS, plain, unit_named
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import Table
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.units import SI, site_units, split_name
from proctor.methods.effort import effort_named

OTHER_HEADINGS = {
    "reference": ("test", "test no"),
    "curve": ("curve no", "proctor", "proctor no"),
    "specification": ("spec",),
    "volutester": ("cylinder", "cylinder no"),
    "rocks_g": ("weight of rocks", "rocks weight"),
    MOISTURE: ("moisture", "moisture content", "water content", "mc"),
    PEAK[0]: ("maximum dry density", "mdd"),
    PEAK[1]: ("optimum moisture content", "optimum moisture", "omc"),
    "oven_moisture_pct": ("oven moisture",),
    "units": (),
    **dict.fromkeys(COUNTS, ()),
}
OF_THE_ROW = {"method": "Method", "record_id": "Record id", "units": "Unit of the densities"}
OF_THE_ROW |= {column: nuclear.METHOD.lines[name].label for column, name in COUNTS.items()}
IN_WORDS = ("verdict", "requirement", "retest_of_label")
NOT_COMPARED = ("gauge_reading", "sand_age_days")
"""They enter into no result."""
BACKSCATTER = re.compile(r"(?i)b\W?s\.?|back\W?scatter")
PROBE = "probe_depth_mm"


def typed_lines(kind: Kind) -> list[Line]:
    return [line for line in kind.lines({"units": SI}) if line.typed]


def link_names() -> list[str]:
    """The lines on which a test must name something, so that one choice can stand for every row."""
    lines = [line for kind in kinds_of(Family.FIELD_TEST) for line in typed_lines(kind)]
    return sorted({line.name for line in lines if line.shape == Shape.LINK and not line.optional})


@cache
def _own_name(kind: Kind, name: str) -> str:
    """One heading, such as Initial reading, can stand for a line of each method, in different units."""
    labels = {each.method.lines[name].label for each in kinds_of(Family.FIELD_TEST) if name in each.method.lines}
    lines = kind.lines({"units": SI})
    alike = [line.name for line in lines if line.label in labels and not line.typed]
    alike += [line.name for line in lines if split_name(line.name)[0] == split_name(name)[0]]
    alike += [line.name for line in lines if (name, line.name) == ("volutester", "drive_cylinder")]
    return name if name in kind.method.lines else next(iter(alike), name)


@cache
def _is_its_reading(kind: Kind, name: str) -> bool:
    line = kind.method.lines.get(_own_name(kind, name))
    return bool(line and line.typed and not name.startswith("oversize_"))


def _table(tables: list[Table], kinds: list[Kind], answers: Answers) -> tuple[Columns, dict[str, str]]:
    """With the headings of these methods, and what a column can be mapped to."""
    kinds = sorted(kinds, key=lambda kind: kind.key == answers.method)
    lines = [line for kind in kinds for line in kind.lines({"units": SI})]
    worked, typed = [line for line in lines if not line.typed], [line for line in lines if line.typed]
    # Of the lines that share a label, one stands for all: `_own_name` finds each method's own.
    labels = {line.label for line in typed}
    checked = list({line.label: line for line in worked if _is_compared(line) and line.label not in labels}.values())
    table = Columns(tables, known_headings(typed, checked, OTHER_HEADINGS, OF_TESTS, unused=worked), answers)
    return table, choices_of([*checked, *typed], OF_THE_ROW)


def _is_compared(line: Line) -> bool:
    is_figure = line.own_unit or line.name == "microwave_offset_k"
    return line.name in IN_WORDS or bool(is_figure and not line.setting and line.name not in NOT_COMPARED)


def _others_named(table: Columns, kinds: list[Kind]) -> list[Kind]:
    said = {(table.text(row.cells["method"]), "record_id" in row.cells) for row in table.rows if "method" in row.cells}
    named = {kind_named(text, kinds, by_key=own) for text, own in (*said, (table.answers.method, True)) if text}
    return [kind for kind in kinds_of(Family.FIELD_TEST) if kind in named and kind not in kinds]


def read_tests(tables: list[Table], answers: Answers) -> ParsedFile:
    kinds = offered_kinds(Family.FIELD_TEST, answers)
    table, choices = _table(tables, kinds, answers)
    if others := _others_named(table, kinds):
        table, choices = _table(tables, [*others, *kinds], answers)
    found = ParsedFile.of(table, choices)
    found.claim(table, lambda row: row)
    for kind in others if answers.ticked else []:
        found.note(f"{kind.key} is named, and is read as such, though it is not selected for this project.")
    found.listed = _listed
    units = answers.units or shown_units(table)
    is_named = answers.method or "method" in table.names
    if not is_named and not any(
        _is_its_reading(kind, name) for kind in kinds for name in table.names | _as_gauge(table)
    ):
        other = (
            "It looks like curves: import it as such" if table.names & set(PEAK) else "Map its headings if it has any"
        )
        ticked = f" by this project's methods ({', '.join(kind.key for kind in kinds)})" if answers.ticked else ""
        found.problems.append(Problem(f"No column holds a reading of a field density test{ticked}. {other}."))
        return found
    for row in table.rows:
        if found.hopeless:
            break
        if row.own - set(table.known.results) == {"reference"}:
            found.note("Rows that hold only a test number are passed over.")
            continue
        try:
            found.sheets.append(_test(row, kinds, table, units, found))
        except ValueError as problem:
            found.problems.append(Problem(str(problem), row.place, getattr(problem, "cell", "")))
    return found


def _listed(sheet: ParsedSheet) -> list[dict[str, Any]]:
    retest = {"retest_of": sheet.about["retest_of_label"]} if "retest_of_label" in sheet.about else {}
    return [{"method": sheet.kind, **sheet.entry, **retest, **comparing.worked_listing(sheet)}]


def _as_gauge(table: Columns) -> set[str]:
    """A dry density and a moisture, with no weights, are a gauge's."""
    return {gauge_figures.DRY} if {DRY, MOISTURE} <= table.names else set()


def method_of(row: DataRow, kinds: list[Kind], table: Columns) -> Kind:
    """As the row or the user names it; otherwise the one whose own readings the row fills most."""
    is_named = "method" in row.cells and not table.is_nothing(row.cells["method"])
    named = table.text(row.cells["method"]) if is_named else table.answers.method
    if named:
        if kind := kind_named(named, kinds, by_key=not is_named or "record_id" in row.cells):
            return kind
        place = row.cells["method"].place if is_named else row.place
        raise RowError(f"the method “{named[:30]}” is not one of {', '.join(kind.key for kind in kinds)}.", place)
    scores = {kind: sum(_is_its_reading(kind, name) for name in row.cells) for kind in kinds}
    in_file = {kind: sum(_is_its_reading(kind, name) for name in table.names | _as_gauge(table)) for kind in kinds}
    best, *others = sorted(kinds, key=lambda kind: (scores[kind], in_file[kind]), reverse=True)
    if others and (scores[best], in_file[best]) == (scores[others[0]], in_file[others[0]]):
        raise RowError("its columns do not show which method it is. Map them, or choose the method.")
    return best


def own_cells(row: DataRow, kind: Kind, table: Columns) -> dict[str, Cell]:
    """By the names of this method's lines."""
    cells = {_own_name(kind, name): cell for name, cell in row.cells.items()}
    cells |= {name: cell for name, cell in row.cells.items() if name in cells}
    read_as = next((line.name for line in typed_lines(kind) if "moisture" in line.also_called), None)
    if MOISTURE in cells and read_as and read_as not in table.names:
        cells[read_as] = cells.pop(MOISTURE)
    return cells


def _test(row: DataRow, kinds: list[Kind], table: Columns, units: str, found: ParsedFile) -> ParsedSheet:
    row, effort = _without_the_curves_method(row, table, found)
    kind = method_of(row, kinds, table)
    sheet, cells = ParsedSheet(row.place, kind.key), _in_the_rows_units(own_cells(row, kind, table), table)
    sheet.about |= {"effort": effort} if effort else {}
    sheet.units = balance_units(kind, cells, table, units, found)
    lines = {line.name: line for line in kind.lines(sheet.units)}
    is_gauge, problems = kind.method is nuclear.METHOD, len(found.problems)
    if is_gauge:
        _take_mode(sheet, cells, table, found)
    cells = places.sorted_out(cells, table, units, found)
    if oversize.SIEVE in lines:
        oversize.name_sieve(cells, table)
    for name, cell in cells.items():
        try:
            _take(sheet, lines.get(name), cell, table, found)
        except ValueError as problem:
            found.refuse(sheet, problem, cell.place)
    complete(sheet, lines)
    if "tested_on" not in cells:
        found.refuse(sheet, "the date tested is missing.")
    oversize.settle(sheet, found)
    if is_gauge and len(found.problems) == problems:
        is_download = bool(gauges.unsaid_offsets(sheet)) and has_test_counts(table.columns)
        gauges.take_offsets_as_given(sheet, found, is_download=is_download)
        found.problems += _settle_gauge(sheet, cells, lines, table, found)
        gauges.take_offsets_from_results(sheet, found, _conflicts)
    if len(found.problems) == problems and (sheet.stated or "verdict" in sheet.about):
        found.problems += _conflicts(sheet)
    return sheet


def _without_the_curves_method(row: DataRow, table: Columns, found: ParsedFile) -> tuple[DataRow, str]:
    """Many logs have a Method column for the Proctor. Returns the effort that it names."""
    text = table.text(row.cells["method"]) if "method" in row.cells else ""
    effort = effort_named(text)
    if GAUGE_METHODS.search(text) or not (effort or re.fullmatch(r"(?i)(method )?[A-D]", text)):
        return row, effort
    found.note("The Method column names the curve's method, not the test's. Only its effort is checked.")
    return replace(row, cells={name: cell for name, cell in row.cells.items() if name != "method"}), effort


def _in_the_rows_units(cells: dict[str, Cell], table: Columns) -> dict[str, Cell]:
    """A gauge's Units column holds for each density whose heading has none, and for its probe."""
    said = cells.pop("units", None)
    if said is None or table.is_nothing(said):
        return cells
    text = table.text(said)
    systems = {"us": "pcf", "english": "pcf", "imperial": "pcf", "si": "kg_m3", "metric": "kg_m3"}
    unit = systems.get(plain(text)) or unit_named(text)
    if unit not in DENSITY_UNITS:
        raise RowError(f"“{text[:30]}” is not a unit of density, such as pcf or kg/m3.", said.place)
    units = {name: unit for name in cells if name.endswith(("_kg_m3", "_pcf"))} | {
        PROBE: "in" if unit == "pcf" else "mm"
    }
    return {name: replace(cell, unit=cell.unit or units.get(name, "")) for name, cell in cells.items()}


def _take_mode(sheet: ParsedSheet, cells: dict[str, Cell], table: Columns, found: ParsedFile) -> None:
    """A gauge's own Mode is the material, and backscatter is a position of its rod."""
    mode = plain(table.text(cells["mode"])) if "mode" in cells else ""
    if mode in ("soil", "soils", "proctor"):
        found.note(f"The mode “{cells.pop('mode').value}” is the gauge's setting for the material, and is not kept.")
    elif mode == "dt":
        cells["mode"] = replace(cells["mode"], value="direct")
    for name in ("mode", PROBE, "depth"):
        if name in cells and BACKSCATTER.fullmatch(table.text(cells[name])):
            del cells[name]
            sheet.entry["mode"] = "backscatter"


def _take(sheet: ParsedSheet, line: Line | None, cell: Cell, table: Columns, found: ParsedFile) -> None:
    if line and line.typed:
        sheet.entry[line.column] = entry_text(table, cell, line, site_units(sheet.units), found)
    elif table.is_nothing(cell) or cell.name == "method":
        return
    elif cell.name == "verdict":
        found.results.add(cell.name)
        if verdict := comparing.verdict_named(table.text(cell)):
            sheet.about["verdict"] = verdict
        else:
            found.note(f"The result “{table.text(cell)[:30]}” is neither a pass nor a fail, and is not compared.")
    elif cell.name in COUNTS:
        found.results.add(cell.name)
        with suppress(ValueError):
            sheet.about[cell.name] = str(table.number(cell))
    elif cell.name in ("record_id", *IN_WORDS):
        sheet.about[cell.name] = table.text(cell)
        found.results |= {cell.name} & {"requirement"}
        if cell.name == "requirement" and not comparing.required_pct(sheet).known:
            found.note(f"The requirement “{table.text(cell)[:30]}” has no percentage, and is not compared.")
    elif line and line.name in PEAK:
        found.results.add(cell.name)
        # A gauge with no target prints zero.
        if (text := entry_text(table, cell, line, sheet.units["units"], found)) != "0":
            sheet.peak[line.printed_name] = text
    elif line:
        found.results.add(cell.name)
        sheet.stated += filter(None, [read_stated(table, cell, line, found)])
    elif cell.name in table.known.results or any(each.guessed and each.name == cell.name for each in table.columns):
        found.note(f"{found.choices.get(cell.name, cell.name)} is no line of {sheet.kind}, and is not read for it.")
    else:
        raise ValueError(f"{sheet.kind} has no such reading.")


def complete(sheet: ParsedSheet, lines: dict[str, Line]) -> None:
    """Adds its balances' units, and what its readings imply: a Speedy reading means that it was dried by Speedy."""
    sheet.entry |= {name: unit for name, unit in sheet.units.items() if name in lines and lines[name].typed}
    for line in lines.values():
        if line.shape == Shape.NUMBER and len(line.when) == 2 and sheet.entry.get(line.column):
            sheet.entry.setdefault(*line.when)


def _settle_gauge(
    sheet: ParsedSheet, cells: dict[str, Cell], lines: dict[str, Line], table: Columns, found: ParsedFile
) -> list[Problem]:
    read = {name: read_stated(table, cells[name], lines[name], found) for name in gauges.FIGURES if name in cells}
    given = {name: stated for name, stated in read.items() if stated}
    dry = next((each for each in sheet.stated if each.line.name == DRY), None)
    if dry and "record_id" not in sheet.about and gauges.is_the_gauges(sheet, dry, given):
        line = lines[gauge_figures.DRY]
        sheet.stated.remove(dry)
        given[line.name] = replace(dry, line=line)
        sheet.entry[line.column] = entry_text(table, cells[DRY], line, sheet.units["units"], found)
    problems = gauges.settle(sheet, given)
    for name, stated in given.items():
        column = cells.get(name, cells.get(DRY))
        if column and stated.line.column not in sheet.entry:
            found.results.add(column.name)
        elif column and column.name == DRY:
            found.results.discard(DRY)
    return problems


def _conflicts(sheet: ParsedSheet) -> list[Problem]:
    values = comparing.work(sheet).figures
    # Without the lab's calibration we have no density, but the file's own must still give its percentage.
    for dry in (each for each in sheet.stated if each.line.name == DRY and "compaction_pct" not in values):
        with suppress(KeyError):
            maximum = Exact(sheet.peak[f"max_{dry.line.printed_name}"])
            if dry.line.printed_name not in values and dry.half_step * 1000 < dry.value:
                values["compaction_pct"] = (100 * dry.value / maximum).decimal(1)
    compaction = Exact(values.get("compaction_pct"))
    return comparing.conflicts(sheet, values) or comparing.against_itself(sheet, compaction)
