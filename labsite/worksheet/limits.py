"""Limits that no method fixes, or that we could not confirm, so that the lab may edit them."""

from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, carried


def limit_line(name: str, label: str, default: str) -> Line:
    return carried("", name, label, default=default, setting=True)


def limit(readings: object, line: Line) -> Exact:
    given: Exact = getattr(readings, line.name)
    return given.otherwise(Exact(line.default))
