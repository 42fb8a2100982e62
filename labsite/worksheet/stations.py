"""Stations: `10+816` is km + m, and `108+16` is hundreds of feet + feet."""

import re
from decimal import Decimal

from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import US

MOST = 10_000_000


class StationError(ValueError):
    """The message says what is wrong, for the person who typed it."""


def _digits(units: str) -> int:
    return 2 if units == US else 3


def example(units: str) -> str:
    return "108+16" if units == US else "10+816"


def parse_station(text: str, units: str) -> Decimal:
    """Metres or feet along the road. The plus may be left out, since a keypad has none."""
    plain = re.sub(r"(?i)^(sta(tion)?\.?|km)|\s", "", text.strip()).replace(",", ".").replace("−", "-")
    if re.fullmatch(r"-?[0-9]{1,9}", plain):
        distance = Decimal(plain)
    elif parts := re.fullmatch(r"(-?[0-9]{1,6})\+([0-9]+)(\.[0-9]{1,3})?", plain):
        if len(parts[2]) != _digits(units):
            raise StationError(f"This project's stations have {_digits(units)} digits after the +: {example(units)}.")
        distance = Decimal(parts[1] + parts[2] + (parts[3] or ""))
    else:
        raise StationError(f"“{text.strip()[:30]}” is not a station. Type it like {example(units)}, or without the +.")
    if abs(distance) >= MOST:
        raise StationError(f"That is longer than any road. Type it like {example(units)}.")
    return distance + 0


def station_text(distance: Decimal, units: str) -> str:
    whole, mark, fraction = plain_text(abs(distance)).partition(".")
    digits = _digits(units)
    whole = whole.zfill(digits + 1)
    return f"{'-' if distance < 0 else ''}{whole[:-digits]}+{whole[-digits:]}{mark}{fraction}"
