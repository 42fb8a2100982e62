"""A sieve's mean opening against its nominal size. The methods give no tolerance, so the lab sets it."""

from dataclasses import dataclass

from equipment.methods.tolerance import check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Rows, Section, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

TOLERANCE = limit_line("sieve_tolerance_pct", "Sieve opening tolerance", "3")


@dataclass(frozen=True)
class Opening:
    opening_mm: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    nominal_opening_mm: Exact = BLANK
    openings: tuple[Opening, ...] = ()
    sieve_tolerance_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "nominal_opening_mm")
    nominal = sheet.positive("nominal_opening_mm", readings.nominal_opening_mm)
    measured = [each.opening_mm for each in readings.openings if each.opening_mm.known]
    if not measured:
        sheet.missing("opening_mm")
    average = sheet.put("mean_opening_mm", mean(measured))
    tolerance = sheet.put("tolerance_mm", nominal * limit(readings, TOLERANCE) / 100)
    check_tolerance(sheet, "mean_opening_mm", average, nominal, tolerance)


METHOD = Method(
    key="sieve-check",
    name="Sieve check",
    title="Check of a sieve's openings (ATT-23 hint 6)",
    readings=Readings,
    work=work,
    rows=Rows("openings", "opening", offered=5, most=10),
    sections=(
        Section("Sieve", (typed("", "nominal_opening_mm", "Nominal opening", 2, hint="5,000 µm is 5 mm."),)),
        Section("Openings", (typed("", "opening_mm", "Measured opening", 2, per_row=True),)),
        Section(
            "Result",
            (
                worked("", "mean_opening_mm", "Mean opening", 2, key_result=True),
                worked("", "tolerance_mm", "Tolerance, ±", 2),
                TOLERANCE,
            ),
        ),
    ),
)
