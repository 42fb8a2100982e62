"""Dates in a table's cells. One cell such as 25/04/2026 settles the order for its whole file."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from labsite.tables.reading import Value

ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
MONTH_NAMES = "january february march april may june july august september october november december"
TIME = re.compile(r"(?i)[T ,]+\d{1,2}:\d{2}(:\d{2}(\.\d+)?)?\s*([ap]\.?(m\.?)?)?\s*(Z|UTC|[+-]\d{2}:?\d{2})?$")
WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
SPREADSHEET_EPOCH = date(1899, 12, 30)


@lru_cache(maxsize=1024)
def readings_of(cell: Value) -> dict[str, date]:
    """The date that the cell gives in each order in which it can be read. Empty if it is no date."""
    if isinstance(cell, date):
        return dict.fromkeys(ORDERS, cell.date() if isinstance(cell, datetime) else cell)
    text = WEEKDAY.sub("", TIME.sub("", f"{cell:f}" if isinstance(cell, Decimal) else cell.strip()))
    if re.fullmatch(r"[2-7][0-9]{4}(\.[0-9]+)?", text):
        return dict.fromkeys(ORDERS, SPREADSHEET_EPOCH + timedelta(days=int(text[:5])))
    if re.fullmatch("[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall("[a-z]+|[0-9]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b|\bof\b", "", text.lower()))
    if len(parts) != 3 or any(len(part) > 9 for part in parts):
        return {}
    named = [index for index, part in enumerate(parts) if part.isalpha()]
    if named or len(parts[0]) == 4:
        order = "ymd" if len(parts[0]) == 4 and named != [0] else "mdy" if named == [0] else "dmy"
        day = _date(parts, order)
        return dict.fromkeys(ORDERS, day) if day else {}
    orders = ORDERS if len(parts[2]) == 2 == len(parts[0]) and "-" in text else ("dmy", "mdy")
    return {order: day for order in orders if (day := _date(parts, order))}


def possible_orders(cells: Iterable[Value]) -> list[str]:
    """Those in which every cell that is a date can be read. Dates with dots are day first, unless one cannot be."""
    orders, dotted = list(ORDERS), False
    for cell in cells:
        if readings := readings_of(cell):
            orders = [order for order in orders if order in readings]
            dotted |= bool(re.match(r"\d{1,2}\. ?\d{1,2}\.", str(cell)))
    return ["dmy"] if dotted and "dmy" in orders else orders


def _date(parts: list[str], order: str) -> date | None:
    named = dict(zip(order, parts, strict=True))
    months = [n for n, name in enumerate(MONTH_NAMES.split(), 1) if len(named["m"]) > 2 and name.startswith(named["m"])]
    with suppress(ValueError):
        if len(named["y"]) in (2, 4):
            year = int(named["y"]) + (0 if len(named["y"]) == 4 else 2000 if int(named["y"]) < 70 else 1900)
            return date(year, months[0] if months else int(named["m"]), int(named["d"]))
    return None
