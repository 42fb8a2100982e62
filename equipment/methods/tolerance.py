"""A measured value against its tolerance."""

from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, carried
from labsite.worksheet.sheet import Sheet

OUT_OF_TOLERANCE = "out-of-tolerance"
REMEDY = "Measure again; if it holds, repair or retire the item."


def check_tolerance(
    sheet: Sheet, name: str, value: Exact, nominal: Exact, tolerance: Exact, remedy: str = REMEDY
) -> None:
    if abs(sheet.printed(name, value) - nominal) > tolerance:
        sheet.warn(
            OUT_OF_TOLERANCE,
            f"{sheet.says(name, value)}, outside {sheet.digits(name, nominal)} ± {sheet.show(name, tolerance)}.",
            name,
            remedy,
        )


def limit_line(name: str, label: str, default: str) -> Line:
    """A limit that no method fixes, so the lab may edit it."""
    return carried("", name, label, default=default, setting=True)


def limit(readings: object, line: Line) -> Exact:
    given: Exact = getattr(readings, line.name)
    return given.otherwise(Exact(line.default))
