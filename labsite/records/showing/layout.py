"""Lays the table of lines out as rows and cells, for the entry page, the review page and paper."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from labsite.records.models import Record
from labsite.records.working.entry import Entry, row_field, stored_value
from labsite.regions import with_regional_dates
from labsite.worksheet.findings import INCOMPLETE, Level
from labsite.worksheet.lines import Line, Section, Shape
from labsite.worksheet.sieves import typed_name
from labsite.worksheet.units import US

MOST_LINES_DOWN = 3
"""static/css/sheet.css turns a table of up to this many lines on its side."""


@dataclass
class Cell:
    value: str
    name: str = ""
    row_number: int = 0
    printed: str = ""
    options: Sequence[tuple[str, str]] = ()
    problem: str = ""
    spare: bool = False
    """A run or trial that is hidden until it is asked for."""


@dataclass
class Row:
    line: Line
    cells: list[Cell]
    messages: list[dict[str, Any]] = field(default_factory=list)
    flagged: bool = False
    """A finding names this line. A missing reading is flagged, though it has no message beside it."""


@dataclass
class Block:
    section: Section
    rows: list[Row]
    columns: list[Cell]
    """The heads of its runs or trials."""

    @property
    def filled(self) -> bool:
        """Whether it holds anything that must be seen. static/js/rare-sections.js keeps to this as a sheet is typed."""
        has_value = any(cell.value or cell.printed for row in self.rows for cell in row.cells)
        return has_value or any(row.messages or row.flagged for row in self.rows)


def _sections(record: Record) -> list[Section]:
    """Gives the sections of its sheet, with each line as it is shown."""
    units = record.outcome["units"]

    def shown(line: Line) -> Line:
        line = line.as_shown(units["units"])
        return replace(line, label="Sieve") if line.by_name and line.per_row else line

    return [
        replace(each, lines=tuple(map(shown, each.lines)))
        if units["units"] == US and any(line.is_sieve for line in each.lines)
        else each
        for each in record.registered.sections(units)
    ]


def messages_by_line(record: Record, problems: Mapping[str, str]) -> dict[str, list[dict[str, Any]]]:
    """By column name. A missing reading shows as its empty field, and needs no message beside it."""
    columns = {line.name: line.column for line in record.registered.lines(record.outcome["units"])}
    messages: dict[str, list[dict[str, Any]]] = {}
    for name, problem in problems.items():
        *place, column = name.split("-")
        where = f"{record.method.rows.noun.capitalize()} {place[1]}: " if place and record.method.rows else ""
        messages.setdefault(column, []).append({"level": "error", "message": where + problem})
    for found in record.outcome["findings"]:
        if found["line"] and found["code"] != INCOMPLETE:
            shown = found | {"message": with_regional_dates(found["message"])}
            messages.setdefault(columns.get(found["line"], found["line"]), []).append(shown)
    return messages


def link_options(record: Record, line: Line) -> list[tuple[str, str]]:
    """What suits the sheet, and whatever is chosen already."""
    offered = record.offered(line.name)
    if stored_value(record, line) not in (None, *(each.pk for each in offered)):
        offered = [getattr(record, line.name), *offered]
    labels = [(each, record.option_label(each)) for each in offered]
    return [(str(each.pk), with_regional_dates(text) if isinstance(each, Record) else text) for each, text in labels]


def printed_blocks(
    record: Record, *, least_columns: int = 0, most_columns: int = 10, on_screen: bool = False
) -> list[Block]:
    """One record, read only. On a screen, a table of few lines runs down the page, so it is left whole."""
    rows = [*record.outcome["rows"], *[{}] * (least_columns - len(record.outcome["rows"]))]
    messages = messages_by_line(record, {})
    blocks = []
    for section in _sections(record):
        if section.has_rows and (not record.outcome["rows"] or (record.method.rows and record.method.rows.pasted)):
            continue
        shown = []
        for line in section.lines:
            # As on the paper form, the mold's volume and mass stand again over each run.
            sources = [row if line.per_row or not row else record.values for row in rows]
            cells = [Cell(line.text_in(each)) for each in (sources if section.has_rows else [record.values])]
            # The form's own lines show even when blank; a remark that nobody made does not.
            if _is_shown(line, cells) and (line.letter or least_columns or any(cell.value for cell in cells)):
                shown.append(Row(line, cells, messages.get(line.column, [])))
        columns = [Cell(str(number)) for number in range(1, len(rows) + 1)] if section.has_rows else []
        if shown:
            block = Block(section, shown, columns)
            blocks += [block] if on_screen and len(shown) <= MOST_LINES_DOWN else _in_parts(block, most_columns)
    return blocks


def _in_parts(block: Block, most_columns: int) -> list[Block]:
    """A table that is too wide goes on below, so that its last sieve or trial is in view."""
    if len(block.columns) <= most_columns:
        return [block]
    width = math.ceil(len(block.columns) / math.ceil(len(block.columns) / most_columns))
    return [
        Block(
            block.section,
            [Row(row.line, row.cells[start : start + width], [] if start else row.messages) for row in block.rows],
            block.columns[start : start + width],
        )
        for start in range(0, len(block.columns), width)
    ]


def side_by_side(records: Sequence[Record], columns: int) -> list[Block]:
    """Several records of one kind and the same units, a column each."""
    values = [*(record.values for record in records), *[{}] * (columns - len(records))]
    blocks = []
    for section in records[0].registered.sections(records[0].outcome["units"]):
        rows = [Row(line, [Cell(each.get(line.printed_name, "")) for each in values]) for line in section.lines]
        if shown := [row for row in rows if _is_shown(row.line, row.cells)]:
            blocks.append(Block(section, shown, []))
    return blocks


def _is_shown(line: Line, cells: list[Cell]) -> bool:
    return not (line.setting or line.hidden) and (any(cell.value for cell in cells) or not (line.optional or line.when))


def entry_blocks(record: Record, entry: Entry, problems: Mapping[str, str]) -> list[Block]:
    """The sheet with a field for each typed line, holding the text of `entry`."""
    spec, outcome = record.method.rows, record.outcome
    messages = messages_by_line(record, problems)
    flagged = {found["line"] for found in outcome["findings"]}
    typed_in = [int(name.split("-")[1]) for name in problems if name.count("-") == 2]
    in_use = max([len(record.rows), spec.offered, *typed_in]) if spec else 0
    numbers = range(1, spec.most + 1) if spec and not spec.pasted else range(0)

    def cell(line: Line, number: int) -> Cell:
        name = row_field(spec, number, line) if spec and number else line.column
        values = outcome["values"] if not number else (outcome["rows"][number - 1 : number] or [{}])[0]
        printed = values.get(line.printed_name, "")
        value = entry.get(name, "") if line.typed else printed
        value = typed_name(value) if line.by_name else value
        options = link_options(record, line) if line.shape == Shape.LINK else line.choices
        if line.typed and line.choices and value and value not in dict(options):
            options = (*options, (value, value))
        return Cell(value, name, number, printed, options, problems.get(name, ""), spare=number > in_use)

    blocks = []
    for section in _sections(record):
        if spec and spec.pasted and section.has_rows:
            line = Line(spec.name, " and ".join(each.label.lower() for each in section.lines).capitalize())
            pasted = Cell(entry.get(spec.name, ""), spec.name, problem=problems.get(spec.name, ""))
            blocks.append(Block(section, [Row(line, [pasted], messages.get(spec.name, []))], []))
            continue
        rows = [
            Row(
                line,
                [cell(line, number) for number in (numbers if line.per_row else [0])],
                messages.get(line.column, []),
                flagged=not flagged.isdisjoint((line.name, line.column)),
            )
            for line in section.lines
            if not line.setting
        ]
        # A list with nothing in it stays out of the way, unless the sheet needs it.
        rows = [row for row in rows if row.cells[0].options or not (row.line.shape == Shape.LINK and row.line.optional)]
        columns = [Cell(str(n), row_number=n, spare=n > in_use) for n in numbers] if section.has_rows else []
        blocks += [Block(section, rows, columns)] if rows else []
    return blocks


def withhold_pass(record: Record) -> None:
    """For a sheet with a field that cannot be read. It was worked without that field, which may be what fails it."""
    if record.verdict == "pass":
        record.verdict = ""
        del record.values["verdict"], record.values["verdict_why"]


def wait_for_rows(record: Record) -> None:
    """Until a run is typed, a result that cannot be calculated is only still to fill in, and is not shown in red."""
    if record.method.rows and not (record.rows or record.headline):
        results = {line.name for line in record.method.lines.values() if line.key_result and not line.typed}
        for found in record.outcome["findings"]:
            if found["level"] == Level.ERROR and found["line"] in results:
                found["code"] = INCOMPLETE


def asking_rules(record: Record) -> dict[str, Any]:
    """What a page or a tablet needs to ask again when a choice changes, from the table of lines."""
    method = record.method
    return {
        "corrections": [asdict(each) | {"columns": method.columns_of(each)} for each in method.corrections],
        "follows": {line.column: line.follows for line in record.registered.lines(record.units) if line.follows},
    }


def key_results(record: Record) -> list[tuple[Line, str]]:
    lines = record.registered.lines(record.outcome["units"])
    return [
        (line, record.values.get(line.printed_name, ""))
        for line in lines
        if line.key_result and (not line.optional or line.printed_name in record.values)
    ]
