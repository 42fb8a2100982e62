"""The one reader of tables: CSV, TSV, workbooks and pasted text, as people really save them."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.core.files.uploadedfile import UploadedFile

MOST_BYTES = 10 * 1024 * 1024
MOST_UNPACKED_BYTES = 150 * 1024 * 1024
MOST_ROWS = 50_000
# Room for a title and headings above the most rows of data.
SPARE_ROWS = 50
MOST_COLUMNS = 500
DELIMITERS = "\t;,|"
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
Value = str | Decimal | date
"""Text as it stands, or a workbook's own number or date."""


class TableError(ValueError):
    """The message names the row, the column and the cause."""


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
        letters = ""
        while column >= 0:
            column, letter = column // 26 - 1, chr(ord("A") + column % 26)
            letters = letter + letters
        return f"{f'Sheet “{self.name}”, row' if self.name else 'Row'} {row}, column {letters}"


def read_upload(upload: UploadedFile) -> list[Table]:
    check_size(upload.size or 0)
    return read_bytes(upload.read())


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TableError("This file is larger than 10 MB. Split it into smaller ones.")


def read_bytes(content: bytes) -> list[Table]:
    """A table for each sheet. The content decides how it is read, never the file's name."""
    check_size(len(content))
    return _read_workbook(content) if is_workbook(content) else read_text(decode(content))


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decode(content: bytes) -> str:
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise TableError("This is a PDF, a picture or an archive, not a table. Save it as CSV or XLSX.")
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), "")
    start = content[:4000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as problem:
        if encoding:
            raise TableError(f"This file starts as {encoding} text, but is damaged or cut short.") from problem
        text = _decode_code_page(content)
    text = text.rstrip("\0\x1a")
    if len(re.findall("[\0-\x08\x0e-\x1a]", text[:4000])) > 2 + len(text[:4000]) / 50:
        raise TableError("This is not a text file or a workbook. Save it as CSV or XLSX.")
    return text.replace("\0", "")


def _decode_code_page(content: bytes) -> str:
    """Windows-1252, which North American and western European spreadsheets write, unless it reads as a mess."""
    from charset_normalizer import from_bytes

    mixed = content.decode("utf-8", "surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\x80-\ud7ff]", mixed)) > len(strays.findall(mixed)):
        # UTF-8 with a few letters pasted in from an older file.
        return strays.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    try:
        western = content.decode("cp1252")
    except UnicodeDecodeError:
        western = ""
    odd = re.search("[^\x00-\x7f]{3}|[A-Za-z][‚ƒ„†‡ˆ‰‹¹¾¿½¼£¥][A-Za-z]|[a-z][ŠŒŽŸ³][a-z]", western)
    if western and not odd:
        return western
    guess = from_bytes(content, cp_isolation=["cp1252", "cp1250", "cp1251", "cp850", "mac_roman"]).best()
    return str(guess) if guess else western or content.decode("latin-1")


def read_text(text: str) -> list[Table]:
    check_size(len(text))
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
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
        # A spreadsheet holds 15 digits; what lies beyond them is the noise of binary fractions.
        return Decimal(f"{cell:.14g}")
    if isinstance(cell, datetime) and cell.time() == time.min:
        return cell.date()
    return cell if isinstance(cell, date) else str(cell)


def _read_workbook(content: bytes) -> list[Table]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        notes = _check_unpacked(content) if content.startswith(b"PK") else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tables = []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible:
                tables.append(Table(about.name, _filled(_unmerged(book.get_sheet_by_name(about.name)))))
            else:
                notes.append(f"Sheet “{about.name}” is hidden, and is not read.")
    except TableError:
        raise
    except (CalamineError, zipfile.BadZipFile, OSError, ValueError, RuntimeError, EOFError) as problem:
        raise TableError("This workbook cannot be opened: it is damaged, or has a password. Save it anew.") from problem
    return [replace(table, notes=tuple(notes)) for table in tables]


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
    """Before anything is parsed: the reader lays a sheet out whole, from its first cell to its farthest.

    Returns a note for each sheet with a formula's error in it, which the reader would pass off as an empty cell.
    """
    notes = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise TableError("This workbook unpacks to more than 150 MB. Split it into smaller ones.")
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            cells = archive.read(part)
            if re.search(rb'<(?:\w+:)?c [^>]*?r="[A-Z]+[0-9]{6,}"[^>/]*>', cells):
                raise too_many_rows()
            if re.search(rb'<(?:\w+:)?c [^>]*?r="(?:[A-Z]{3}|[T-Z][A-Z])[0-9]+"[^>/]*>', cells):
                raise TableError(f"This workbook has a value beyond its first {MOST_COLUMNS} columns. Remove it.")
            if broken := re.search(rb'<(?:\w+:)?c r="([A-Z]+[0-9]+)"[^>]* t="e"', cells):
                notes.append(f"Cell {broken[1].decode()} holds an error such as #DIV/0!. Such cells are read as empty.")
    return notes
