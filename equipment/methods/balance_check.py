"""A balance against test weights: within 0.01 % of the load (ATT-8 2.0), or one step of its display if that is more."""

from dataclasses import dataclass
from typing import Any

from equipment.methods.tolerance import check_tolerance
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Rows, Section, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import BALANCE_UNITS


@dataclass(frozen=True)
class Load:
    test_weight_g: Exact = BLANK
    shown_g: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    readability_g: Exact = BLANK
    loads: tuple[Load, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "readability_g")
    errors = []
    for number, load in enumerate(readings.loads, 1):
        column = sheet.row(number)
        if load.test_weight_g.known or load.shown_g.known:
            column.need(load, "test_weight_g", "shown_g")
            share = column.positive("test_weight_g", load.test_weight_g) / 10_000
            tolerance = column.put("tolerance_g", share if share > readings.readability_g else readings.readability_g)
            errors.append(column.put("error_g", load.shown_g - load.test_weight_g))
            check_tolerance(column, "error_g", errors[-1], Exact(0), tolerance)
    if not errors:
        sheet.missing("test_weight_g", "The test weights are missing.")
    sheet.put("largest_error_g", max((abs(error) for error in errors if error.known), default=BLANK))


MASS: dict[str, Any] = {"unit_by": "mass_unit", "per_row": True}
METHOD = Method(
    key="balance-check",
    name="Balance calibration",
    title="Balance calibration (ATT-8 2.0, ATT-23 2.0)",
    readings=Readings,
    work=work,
    rows=Rows("loads", "load", offered=3, most=8),
    sections=(
        Section(
            "Balance",
            (
                choice("mass_unit", "Balance reads", BALANCE_UNITS, default="g"),
                typed("", "readability_g", "One step of the display", unit_by="mass_unit", hint="Such as 0.1."),
            ),
        ),
        Section(
            "Loads",
            (
                typed("A", "test_weight_g", "Test weight", **MASS),
                typed("B", "shown_g", "Balance shows", **MASS),
                worked("C", "error_g", "Error", 2, "B − A", **MASS),
                worked("", "tolerance_g", "Tolerance, ±", 2, **MASS),
            ),
        ),
        Section("Result", (worked("", "largest_error_g", "Largest error", 2, unit_by="mass_unit", key_result=True),)),
    ),
)
