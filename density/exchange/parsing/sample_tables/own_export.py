"""Hardpan's own table of sample tests, read back by each kind's table of lines."""

from collections import defaultdict
from collections.abc import Sequence

from density.exchange.parsing.cells import choices_of, entry_text
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.records.models import Family
from labsite.records.working.entry import row_field
from labsite.records.working.registry import KINDS, Kind, kinds_of
from labsite.tables.columns import Answers, Cell, Columns, DataRow
from labsite.tables.heading_row import UNUSED, Known
from labsite.tables.headings import plain
from labsite.tables.problems import RowError
from labsite.tables.reading import SPARE_ROWS, Table
from labsite.worksheet.lines import Line, Shape, flag, text
from labsite.worksheet.units import SI, US

OF_THE_SAMPLE = {
    "Sample": text("reference", "Sample"),
    "Source": text("source", "Source"),
    "Description": text("description", "Description"),
    "Date sampled": Line("tested_on", "Date sampled", shape=Shape.DATE),
}
PEAT = {"Peat": flag("peat", "Peat")}
OF_THE_RECORD = {"test": "Test", "method": "Method", "record_id": "Record id"}
SAMPLE_NAMES = {f"sample_{line.name}": line for line in (OF_THE_SAMPLE | PEAT).values()}


def headed_lines(kind: Kind, units: dict[str, str]) -> dict[str, Line]:
    """Gives a kind's lines in these units, by their headings. One whose unit is in another column has none."""
    headed = {}
    for in_si, line in zip(kind.lines({"units": SI}), kind.lines(units), strict=True):
        symbol = line.symbol if line.unit_by == "units" else "" if line.unit_by else in_si.symbol
        if line.shape != Shape.LINK and not line.setting:
            headed[f"{in_si.heading} ({symbol})" if symbol else in_si.heading] = line
    return headed


def is_export(table: Table) -> bool:
    """It has the export's first headings, and names a kind of sample test as its method."""
    keys = {kind.key for kind in kinds_of(Family.INDEX_TEST)}
    rows = [{plain(str(cell)) for cell in cells} for _, cells in table.rows[:SPARE_ROWS]]
    headed = [row for row in rows if row >= {"test", "method", "sample"}]
    return bool(headed) and ("recordid" in headed[0] or any(row & set(map(plain, keys)) for row in rows[1:]))


def read_export(tables: Sequence[Table], answers: Answers) -> ParsedFile:
    """Its results are calculated anew, since an approved test may have been calculated by an earlier release."""
    units = answers.units or SI
    every = [
        (title, line)
        for kind in kinds_of(Family.INDEX_TEST)
        for system in (SI, US)
        for title, line in headed_lines(kind, {"units": system}).items()
    ]
    known = {plain(title): UNUSED for title, _ in every} | {"state": UNUSED}
    known |= {_spelled(title, line): line.name for title, line in reversed(every) if line.typed}
    known |= {plain(line.label): name for name, line in SAMPLE_NAMES.items()}
    known |= {plain(title): name for name, title in OF_THE_RECORD.items()}
    table = Columns(tables, Known(known, {}), answers)
    more = OF_THE_RECORD | {name: line.label for name, line in SAMPLE_NAMES.items()}
    found = ParsedFile.of(table, choices_of((line for _, line in reversed(every) if line.typed), more))
    calculated = {plain(title) for title, line in every if not line.typed}
    found.results = {it.key for it in found.columns if it.name == UNUSED and plain(it.heading) in calculated}
    tests: dict[tuple[str, ...], list[DataRow]] = defaultdict(list)
    for row in table.rows:
        test, method, record_id = (table.text(row.cells[name]) if name in row.cells else "" for name in OF_THE_RECORD)
        tests[row.sheet, method, record_id or test or row.place].append(row)
    first_rows = {row.place: rows[0].place for rows in tests.values() for row in rows}
    found.claim(table, lambda place: first_rows.get(place, place))
    for (_, method, _), rows in tests.items():
        sheet = ParsedSheet(rows[0].place, method.lower(), units={"units": units})
        try:
            _fill(sheet, rows, known, table, found)
            found.sheets.append(sheet)
        except RowError as problem:
            found.refuse(sheet, problem, problem.cell)
        if found.hopeless:
            break
    return found


def _spelled(title: str, line: Line) -> str:
    """A unit that follows the project's is left in the heading for the reader to convert from."""
    return plain(line.heading if line.unit_by == "units" else title)


def _fill(sheet: ParsedSheet, rows: list[DataRow], known: dict[str, str], table: Columns, found: ParsedFile) -> None:
    kinds = {kind.key: kind for kind in kinds_of(Family.INDEX_TEST)}
    if sheet.kind not in kinds:
        raise RowError(f"the method “{sheet.kind[:30]}” is not one of: {', '.join(kinds)}.")
    headed, repeated = headed_lines(KINDS[sheet.kind], sheet.units), kinds[sheet.kind].method.rows
    lines = {known[_spelled(title, line)]: line for title, line in headed.items() if line.typed}

    def put(entry: dict[str, str], name: str, cell: Cell, line: Line) -> None:
        try:
            said = entry_text(table, cell, line, sheet.units["units"], found)
        except ValueError as problem:
            raise RowError(str(problem), cell.place) from None
        if said and entry.setdefault(name, said) != said:
            raise RowError(f"an earlier row of this test has “{entry[name][:30]}” here.", cell.place)

    for number, row in enumerate(rows, 1):
        for name, cell in row.cells.items():
            if name == "record_id":
                sheet.about[name] = table.text(cell)
            elif name in SAMPLE_NAMES:
                put(sheet.sample, SAMPLE_NAMES[name].name, cell, SAMPLE_NAMES[name])
            elif line := lines.get(name):
                put(
                    sheet.entry,
                    row_field(repeated, number, line) if repeated and line.per_row else line.column,
                    cell,
                    line,
                )
    sheet.units |= {name: sheet.entry[name] for name in kinds[sheet.kind].method.unit_readings if name in sheet.entry}
