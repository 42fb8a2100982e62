"""A measured value against its tolerance."""

from labsite.worksheet.exact import Exact
from labsite.worksheet.limits import limit as limit
from labsite.worksheet.limits import limit_line as limit_line
from labsite.worksheet.sheet import Sheet

OUT_OF_TOLERANCE = "out-of-tolerance"
REMEDY = "Measure again; if it holds, repair or retire the item."


def check_tolerance(
    sheet: Sheet, name: str, value: Exact, nominal: Exact, tolerance: Exact, remedy: str = REMEDY
) -> None:
    if abs(sheet.printed(name, value) - nominal) > tolerance:
        allowed = f"{sheet.digits(name, nominal)} ± {sheet.show_difference(name, tolerance)}"
        sheet.warn(OUT_OF_TOLERANCE, f"{sheet.says(name, value)}, outside {allowed}.", name, remedy)
