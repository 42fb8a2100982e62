"""CSV and XLSX for spreadsheets. Numbers and dates are real ones, and text is never taken for a formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any

from labsite.tables.reading import Value

Rows = Iterable[Sequence[Value]]
"""The headings, then the data."""
LOOKS_LIKE_A_FORMULA = re.compile(r"'*[=+\-@\t\r]")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def guard_text(text: str) -> str:
    return f"'{text}" if LOOKS_LIKE_A_FORMULA.match(text) else text


def unguard_text(text: str) -> str:
    return text[1:] if text.startswith("'") and LOOKS_LIKE_A_FORMULA.match(text) else text


def csv_lines(rows: Rows) -> Iterator[str]:
    """The byte-order mark tells Excel that this is UTF-8."""
    yield "\ufeff"
    for row in rows:
        cells = [
            guard_text(cell) if isinstance(cell, str) else f"{cell:f}" if isinstance(cell, Decimal) else cell
            for cell in row
        ]
        csv.writer(line := StringIO()).writerow(cells)
        yield line.getvalue()


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Value) -> Any:
        if value == "":
            return None
        made = WriteOnlyCell(sheet, NOT_IN_XML.sub("", value) if isinstance(value, str) else value)
        if isinstance(value, str):
            made.data_type, made.quotePrefix = "s", bool(LOOKS_LIKE_A_FORMULA.match(value))
        elif isinstance(value, date):
            made.number_format = "yyyy-mm-dd"
        else:
            made.number_format = f"0.{'0' * len(f'{value:f}'.partition('.')[2])}".rstrip(".")
        return made

    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet, rows = book.create_sheet(title), iter(table)
        headings = [cell(sheet, heading) for heading in next(rows)]
        for number, heading in enumerate(headings, 1):
            heading.font, heading.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            sheet.column_dimensions[get_column_letter(number)].width = 15
        sheet.freeze_panes = "B2"
        sheet.append(headings)
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    book.save(content := BytesIO())
    return content.getvalue()
