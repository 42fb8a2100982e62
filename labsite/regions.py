"""What differs from one lab's country to another's: spelling, temperatures, dates, paper and units.

Whatever is stored keeps its dates year first. A region only changes how they are shown, so a lab can change its own.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Region:
    name: str
    licence: str
    """How it spells that word."""
    temperature_unit: str
    date_pattern: str
    """With {year}, {month} and {day}."""
    paper: str
    units: str
    """Those of a new project."""

    def date_from(self, year: str, month: str, day: str) -> str:
        return self.date_pattern.format(year=year, month=month, day=day)


REGIONS = {
    "ca": Region("Canada", "Licence", "c", "{year}-{month}-{day}", "Letter", "si"),
    "us": Region("United States", "License", "f", "{month}/{day}/{year}", "Letter", "us"),
    "other": Region("Elsewhere", "Licence", "c", "{day}/{month}/{year}", "A4", "si"),
}
DEFAULT = "ca"
# The word before it tells one of Hardpan's own dates from a serial number or a name that looks like one.
STORED_DATE = re.compile(
    r"(?:^|(?<=\b(?:of|on|to|is) )|(?<=\b(?:due|for) )|(?<=\bdated )|(?<=\btested )|(?<=\bcalibrated ))"
    r"(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)(?![\w-])"
)
_CURRENT = ContextVar("region", default=REGIONS[DEFAULT])


def current_region() -> Region:
    return _CURRENT.get()


@contextmanager
def using_region(region: Region) -> Iterator[None]:
    token = _CURRENT.set(region)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def date_text(day: date) -> str:
    """For a person to read. Never store it."""
    return current_region().date_from(*day.isoformat()[:10].split("-"))


def days_text(first: date, last: date) -> str:
    return date_text(last) if first == last else f"{date_text(first)} to {date_text(last)}"


def with_regional_dates(text: str) -> str:
    """A stored date, or a stored sentence of Hardpan's own such as a finding or a citation, for a person to read."""
    region = current_region()
    return text if region is REGIONS[DEFAULT] else STORED_DATE.sub(lambda day: region.date_from(*day.groups()), text)
