"""A zero-air-voids table (ATT-23 3.6, Table 1)."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Rows, Section, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.voids import checked_relative_density, zav_density


@dataclass(frozen=True)
class Readings:
    relative_density: Exact = BLANK
    moistures_pct: tuple[Exact, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "relative_density")
    if not readings.moistures_pct:
        sheet.missing("moistures_pct", "The list of moisture contents is missing.")
    gravity = checked_relative_density(readings.relative_density, sheet)
    for number, moisture in enumerate(readings.moistures_pct, 1):
        row = sheet.row(number)
        row.put("moisture_pct", moisture)
        row.put("dry_density_kg_m3", zav_density(moisture, gravity, sheet.units))


METHOD = Method(
    key="zav",
    name="Zero air voids table",
    title="Zero air voids table (ATT-23 3.6)",
    readings=Readings,
    work=work,
    rows=Rows("rows", "row", offered=0, most=100),
    sections=(
        Section(
            "Zero air voids",
            (
                typed("", "relative_density", "Relative density", 2),
                worked("", "moisture_pct", "Moisture content", per_row=True),
                worked("", "dry_density_kg_m3", "Dry density", 0, "water / (1/RD + w)", unit_by="units", per_row=True),
            ),
        ),
    ),
)
