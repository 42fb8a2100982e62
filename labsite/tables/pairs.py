"""A two-column table, such as a cylinder chart, whether it runs down one pair of columns or several."""

import re
from decimal import Decimal
from itertools import pairwise

from labsite.tables.cells import OPEN_TO_DOUBT, cell_number, decimal_mark
from labsite.tables.headings import spellings
from labsite.tables.reading import MOST_ROWS, Table, TableError, Value, too_many_rows
from labsite.worksheet.numbers import NumberError, check_reading

Pair = tuple[Decimal, Decimal]
Rows = list[tuple[int, list[Value]]]
FIRST = re.compile(r"scale|reading|indicated|nominal", re.IGNORECASE)
SECOND = re.compile(r"actual|true|corrected|corr\b|measured", re.IGNORECASE)
VOLUME = re.compile(r"\bvol", re.IGNORECASE)
CORRECTION = re.compile(r"correction|error|difference", re.IGNORECASE)
LITRES = re.compile(r"[(\[,]\s*(l|lit(re|er)s?)\s*[)\]]?$", re.IGNORECASE)


def read_pairs(tables: list[Table], mark: str = "") -> list[Pair]:
    """From the one sheet that holds pairs of numbers, or the one whose headings name them."""
    found = [(table, *_split(table)) for table in tables]
    found = [each for each in found if each[2]]
    found = [each for each in found if _named_columns(each[1])] or found
    if not found:
        raise TableError("No rows of numbers were found. It needs two columns: scale reading, then actual volume.")
    if len(found) > 1:
        names = " and ".join(f"“{table.name}”" for table, _, _ in found[:2])
        raise TableError(f"Sheets {names} both look like a chart. Keep only this cylinder's in the file.")
    table, heading, rows = found[0]
    if len(rows) > MOST_ROWS:
        raise too_many_rows()
    columns = _named_columns(heading) or _paired_columns(table, rows)
    mark = mark or decimal_mark(cell for _, cells in rows for cell in cells)
    factor = _factor(heading, columns)
    pairs = _pairs(table, rows, columns, mark or _mark_by_order(table, rows, columns))
    return [(first * factor, second * factor) for first, second in pairs]


def _is_figure(cell: Value) -> bool:
    return isinstance(cell, Decimal) or bool(re.fullmatch(r"[-+\d.,'’\s]*\d[-+\d.,\seE]*", str(cell)))


def _is_words(cell: Value) -> bool:
    return isinstance(cell, str) and bool(re.match(r"(?i)(?!#|-?nan$|-?inf).*[^\W\d]{3}", cell))


def _split(table: Table) -> tuple[list[Value], Rows]:
    """The heading, and the rows of data. Titles, repeated headings and footnotes are passed over.

    A mistyped row is kept, so that it is refused by name. So is one that looks like a footnote but has data below it.
    """
    heading: list[Value] = []
    named: list[int] = []
    rows: Rows = []
    perhaps_footnotes: Rows = []
    for number, cells in table.rows:
        if not rows and not any(map(_is_figure, cells)) and (columns := _named_columns(cells)):
            heading, named, perhaps_footnotes = cells, [index for pair in columns for index in pair], []
            continue
        own = [cells[index] for index in named or range(len(cells)) if index < len(cells) and cells[index] != ""]
        figures, has_begun = sum(map(_is_figure, own)), bool(rows or heading)
        if has_begun:
            is_data = figures > 0 or any(re.match(r"\w?\d", str(cell)) for cell in own)
        else:
            is_data = figures > 0 and len(own) > 1
        if own and _is_words(own[0]) and (figures < 2 or not has_begun):
            perhaps_footnotes += [(number, cells)] if figures and has_begun else []
        elif is_data:
            rows += [*perhaps_footnotes, (number, cells)]
            perhaps_footnotes = []
    return heading, rows


def _named_columns(heading: list[Value]) -> list[tuple[int, int]]:
    """Of two columns, one named is enough to settle which is which."""
    texts = {index: str(cell) for index, cell in enumerate(heading) if cell != "" and "temp" not in str(cell).lower()}
    corrections = [index for index, text in texts.items() if CORRECTION.search(text)]
    seconds = [
        index
        for index, text in texts.items()
        if index not in corrections and (SECOND.search(text) or (VOLUME.search(text) and not FIRST.search(text)))
    ]
    firsts = [index for index, text in texts.items() if FIRST.search(text) and index not in (*seconds, *corrections)]
    if len(texts) == 2 and firsts and corrections:
        return [(firsts[0], corrections[0])]
    if len(texts) == 2 and len(firsts + seconds) == 1 and not re.search(r":|\b\d", " ".join(texts.values())):
        other = [index for index in texts if index not in firsts + seconds]
        firsts, seconds = firsts or other, seconds or other
    return list(zip(firsts, seconds, strict=True)) if len(firsts) == len(seconds) else []


def _factor(heading: list[Value], columns: list[tuple[int, int]]) -> int:
    """To cm³, if the headings say litres."""
    texts = [str(heading[index]) for pair in columns for index in pair] if heading else []
    units = {
        "litres" if LITRES.search(text) else next((unit for _, unit in spellings(text) if unit), "") for text in texts
    }
    if any(CORRECTION.search(text) for text in texts):
        raise TableError("This chart gives corrections. Add a column headed Actual Volume, with each one applied.")
    if len(units - {""}) > 1:
        raise TableError("The headings give different units. A chart has the cylinder's own unit in both columns.")
    return 1000 if "litres" in units else 1


def _paired_columns(table: Table, rows: Rows) -> list[tuple[int, int]]:
    used = sorted({index for _, cells in rows for index, cell in enumerate(cells) if cell != ""})
    if len(used) % 2:
        number = next(number for number, cells in rows if len(cells) > used[-1])
        raise TableError(
            f"{table.place(number, used[-1])}: the columns do not pair up. "
            "Head them Scale Reading and Actual Volume, or remove the extra one."
        )
    return list(zip(used[::2], used[1::2], strict=True))


def _mark_by_order(table: Table, rows: Rows, columns: list[tuple[int, int]]) -> str:
    """After 990, `1,000` can only be a thousand: a mark is settled if only one reading of it makes the chart rise."""
    if not any(OPEN_TO_DOUBT.fullmatch(str(cell)) for _, cells in rows for cell in cells):
        return ""
    rising = []
    for mark in ".,":
        readings = [first for first, _ in _pairs(table, rows, columns, mark)]
        if all(low < high for low, high in pairwise(readings)):
            rising.append(mark)
    return rising[0] if len(rising) == 1 else ""


def _pairs(table: Table, rows: Rows, columns: list[tuple[int, int]], mark: str) -> list[Pair]:
    def number_at(row: int, cells: list[Value], column: int) -> Decimal:
        try:
            if column >= len(cells) or cells[column] == "":
                raise NumberError("This cell is empty, but the one beside it is not.")
            return check_reading(cell_number(cells[column], mark))
        except NumberError as problem:
            raise TableError(f"{table.place(row, column)}: {problem}") from problem

    last = max(max(pair) for pair in columns)
    for row, cells in rows:
        if table.delimiter == "," and len(cells) == last + 2 and _is_figure(cells[-1]) and len(columns) == 1:
            if sum(len(other) > last + 1 for _, other in rows) < len(rows):
                raise TableError(f"{table.place(row, last + 1)}: this row has an extra cell. Is a comma out of place?")
            break
    pairs = [
        (number_at(row, cells, first), number_at(row, cells, second))
        for first, second in columns
        for row, cells in rows
        if any(cell != "" for index, cell in enumerate(cells) if index in (first, second))
    ]
    # A chart printed over several pages, or across rather than down, is in order once sorted; a typing slip is not.
    in_columns = len(columns) > 1 and all(
        low[0] < high[0] and low[1] < high[1] for low, high in pairwise(sorted(pairs))
    )
    falling = len(pairs) > 1 and all(low[0] > high[0] for low, high in pairwise(pairs))
    return sorted(pairs) if in_columns or falling else pairs
