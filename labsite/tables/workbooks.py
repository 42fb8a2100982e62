"""The process that reads one workbook: its bytes come on standard input, and its cells go back pickled."""

import io
import pickle
import re
import resource
import sys
import zipfile
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from labsite.tables.decoding import TableError, not_a_table
from labsite.tables.reading import MOST_COLUMNS, too_many_rows

MOST_MEMORY_BYTES = 280 * 1024 * 1024
MOST_UNPACKED_BYTES = 150 * 1024 * 1024
MOST_CELLS = 3_000_000
"""From a sheet's first cell to its farthest row and column, empty ones too. The reader lays all of them out."""


def read_workbook(content: bytes) -> tuple[list[tuple[str, list[list[Any]]]], list[str]]:
    """The name and rows of each sheet in view, and notes on the reading."""
    try:
        notes = _check_unpacked(content) if content.startswith(b"PK") else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible:
                sheets.append((about.name, _unmerged(book.get_sheet_by_name(about.name))))
            else:
                notes.append(f"Sheet “{about.name}” is hidden, and is not read.")
    except TableError:
        raise
    except (CalamineError, zipfile.BadZipFile, OSError, ValueError, RuntimeError, EOFError) as problem:
        raise TableError("This workbook cannot be opened: it is damaged, or has a password. Save it anew.") from problem
    return sheets, notes


def _unmerged(sheet: Any) -> list[list[Any]]:
    """A cell merged down several rows stands in each of them that holds anything else."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    in_use = [any(cell != "" for cell in row) for row in rows]
    done: dict[int, int] = {}
    for (top, column), (bottom, _) in sorted(sheet.merged_cell_ranges or ()):
        for number in range(max(top, done.get(column, 0)) + 1, min(bottom + 1, len(rows))):
            done[column] = number
            if in_use[number] and column < len(rows[number]):
                rows[number][column] = rows[top][column]
    return rows


def _check_unpacked(content: bytes) -> list[str]:
    """Names the cause, where the limit on memory could only stop the reading.

    Returns a note for each sheet with a formula's error in it, which the reader would pass off as an empty cell.
    """
    notes = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        folders = {name.partition("/")[0] for name in archive.namelist()}
        is_open_document = "mimetype" in folders and b"spreadsheet" in archive.open("mimetype").read(100)
        if "xl" not in folders and not is_open_document:
            raise not_a_table("a document" if folders & {"word", "ppt", "mimetype"} else "a ZIP archive")
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise TableError("This workbook unpacks to more than 150 MB. Split it into smaller ones.")
        for part in archive.namelist():
            if part.startswith("xl/worksheets/"):
                _check_extent(cells := archive.read(part))
                if broken := re.search(rb'<(?:\w+:)?c r="([A-Z]+[0-9]+)"[^>]* t="e"', cells):
                    notes.append(
                        f"Cell {broken[1].decode()} holds an error such as #DIV/0!. Such cells are read as empty."
                    )
    return notes


def _check_extent(cells: bytes) -> None:
    last_in: dict[bytes, bytes] = {}
    for found in re.finditer(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>', cells):
        last_in[found[1]] = found[2]
    if not last_in:
        return
    rightmost = max(last_in, key=lambda letters: (len(letters), letters))
    lowest = max(last_in, key=lambda letters: int(last_in[letters]))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(rightmost)))
    if int(last_in[lowest]) > 99_999:
        raise too_many_rows()
    if columns > MOST_COLUMNS:
        raise TableError(f"This workbook has a value beyond its first {MOST_COLUMNS} columns. Remove it.")
    if columns * int(last_in[lowest]) > MOST_CELLS:
        far = " and ".join(dict.fromkeys((each + last_in[each]).decode() for each in (rightmost, lowest)))
        raise TableError(
            f"This workbook reaches to cell {far}, which spans more than {MOST_CELLS:,} cells. "
            "Delete any stray value there, or split the table."
        )


def main() -> None:
    hard_limit = resource.getrlimit(resource.RLIMIT_AS)[1]
    limit = MOST_MEMORY_BYTES if hard_limit == resource.RLIM_INFINITY else min(MOST_MEMORY_BYTES, hard_limit)
    resource.setrlimit(resource.RLIMIT_AS, (limit, hard_limit))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answer: object
    try:
        answer = read_workbook(sys.stdin.buffer.read())
    except TableError as problem:
        answer = problem
    pickler = pickle.Pickler(sys.stdout.buffer)
    # Its memo would take as much memory again as the cells.
    pickler.fast = True
    pickler.dump(answer)


if __name__ == "__main__":
    main()
