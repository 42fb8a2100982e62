"""The one reader of tables: CSV, TSV, workbooks and pasted text, as people really save them."""

import csv
import io
import pickle
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any

from labsite.tables.decoding import TableError as TableError
from labsite.tables.decoding import decode, not_a_table

MOST_BYTES = 10 * 1024 * 1024
MOST_WORKBOOK_SECONDS = 60
MOST_ROWS = 50_000
# Room for a title and headings above the most rows of data.
SPARE_ROWS = 50
MOST_COLUMNS = 500
DELIMITERS = "\t;,|"
Value = str | Decimal | date
"""Text as it stands, or a workbook's own number or date."""


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[tuple[int, list[Value]]]
    """Each row that holds something, with its number in the file."""
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    """What the reader of the file should know of how it was read."""

    def place(self, row: int, column: int) -> str:
        """As a spreadsheet shows it. `column` counts from 0."""
        return f"{f'Sheet “{self.name}”, row' if self.name else 'Row'} {row}, column {letters(column)}"


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TableError("This file is larger than 10 MB. Split it into smaller ones.")


def read_bytes(content: bytes, code_page: str = "") -> list[Table]:
    """A table for each sheet. The content decides how it is read, never the file's name."""
    check_size(len(content))
    return _read_workbook(content) if is_workbook(content) else read_text(decode(content, code_page))


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_text(text: str) -> list[Table]:
    check_size(len(text))
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").replace("\f", "")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        return [Table("", _filled(line.split() for line in text.split("\n")), delimiter)]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [Table("", _filled(_unswallowed(reader, delimiter)), delimiter)]
    except csv.Error as problem:
        raise TableError(
            f"Row {reader.line_num}: a cell is too long, or a quotation mark is never closed."
        ) from problem


def _unswallowed(rows: Iterable[list[str]], delimiter: str) -> Iterator[list[str]]:
    """A stray quotation mark makes one cell of the rows after it. Unlike a row, prose has spaces after commas."""
    between_cells = re.compile(re.escape(delimiter) + "(?! )")
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if "\n" in cell and len(between_cells.findall(cell)) >= max(len(row) - 1, 1):
                raise TableError(
                    f"{Table('', []).place(number, column)}: a quotation mark here takes in the rows below it. "
                    "Remove it; if it is a ditto mark, type the value."
                )
        yield row


def _delimiter(text: str) -> str:
    """The first of tab, semicolon, comma and bar that splits most lines: a comma may also be a decimal mark."""
    unquoted = re.sub(r'(?<![^\n\t;,| ])"[^"]*(?:""[^"]*)*"', "x", text[:200_000])
    lines = [line for line in unquoted.split("\n") if line.strip()][:200]
    shares = {mark: sum(mark in line for line in lines) for mark in DELIMITERS}
    best = max(shares.values())
    spaced = sum(bool(re.fullmatch(r" *[\d.,]+( +[\d.,]+)+ *", line)) and ", " not in line for line in lines)
    if spaced > len(lines) / 2 and spaced >= best:
        return " "
    mark = next(mark for mark in DELIMITERS if shares[mark] >= 0.8 * best) if best else ","
    # A semicolon in each row's remarks is no delimiter, if the headings have none and commas split them all alike.
    commas = Counter(line.count(",") for line in lines if line.count(",") > 2).most_common(1)
    alike = [line for line in lines if commas and line.count(",") == commas[0][0]]
    return "," if len(alike) > shares[mark] and mark not in alike[0] else mark


def _filled(rows: Iterable[Sequence[Any]]) -> list[tuple[int, list[Value]]]:
    filled = []
    for number, row in enumerate(rows, 1):
        cells = [_value(cell) for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise TableError(f"Row {number} has more than {MOST_COLUMNS} columns.")
        if cells:
            filled.append((number, cells))
        if len(filled) > MOST_ROWS + SPARE_ROWS:
            raise too_many_rows()
    return filled


def too_many_rows() -> TableError:
    return TableError(f"This has more than {MOST_ROWS:,} rows. Split it into smaller files.")


def _value(cell: Any) -> Value:
    if isinstance(cell, str):
        return cell.strip().strip("\ufeff\u200b")
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        return _number(cell)
    if isinstance(cell, datetime) and cell.time() == time.min:
        return cell.date()
    return cell if isinstance(cell, date) else str(cell)


@lru_cache(maxsize=4096)
def _number(cell: float) -> Decimal:
    """A spreadsheet holds 15 digits; what lies beyond them is the noise of binary fractions."""
    return Decimal(f"{cell + 0:.14g}")


def _read_workbook(content: bytes) -> list[Table]:
    """In a process of its own, with limits: a small file can ask the reader for any amount of memory."""
    if not content.startswith(b"PK") and "WordDocument".encode("utf-16-le") in content:
        raise not_a_table("a Word document")
    command = [sys.executable, "-P", "-m", "labsite.tables.workbooks"]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_WORKBOOK_SECONDS, check=True)
    except subprocess.SubprocessError as problem:
        raise TableError(
            "This workbook is too large to read, or is damaged. Delete any stray cells far from its table, or save the "
            "table as CSV."
        ) from problem
    answer = pickle.loads(done.stdout)
    if isinstance(answer, TableError):
        raise answer
    sheets, notes = answer
    return [Table(name, _filled(rows), notes=tuple(notes)) for name, rows in sheets]
