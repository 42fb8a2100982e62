"""Numbers in a table's cells, where the rest of the file can settle what one cell leaves open."""

import re
from collections.abc import Iterable
from decimal import Decimal

from labsite.tables.reading import Value
from labsite.worksheet.numbers import NumberError, parse_number

OPEN_TO_DOUBT = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def decimal_mark(cells: Iterable[Value]) -> str:
    """The mark that the unmistakable numbers use. Empty if there are none, or if they disagree."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and re.fullmatch(r"[+-]?[\d.,'’\s]*[.,]\d+", cell):
            last = re.findall("[.,]", cell)[-1]
            if cell.count(last) == 1 and not OPEN_TO_DOUBT.fullmatch(cell):
                marks.add(last)
    return marks.pop() if len(marks) == 1 else ""


def cell_number(cell: Value, mark: str) -> Decimal:
    if isinstance(cell, Decimal):
        return cell
    if not isinstance(cell, str):
        raise NumberError(f"This is a date ({cell}), where a number belongs.")
    if re.fullmatch(r"[+-]?\d+([.,]\d+)?[eE][+-]?\d{1,2}", cell):
        return Decimal(cell.replace(",", "."))
    return parse_number(cell.removeprefix("'"), decimal_mark=mark)
