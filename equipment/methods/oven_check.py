"""A drying oven holds 110 ± 5 °C throughout its chamber (ATT-8 2.0)."""

from dataclasses import dataclass

from equipment.methods.tolerance import check_tolerance
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import THERMOMETER, Rows, Section, temperature, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet


@dataclass(frozen=True)
class Position:
    temperature_c: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    positions: tuple[Position, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    for number, position in enumerate(readings.positions, 1):
        check_tolerance(sheet.row(number), "temperature_c", position.temperature_c, Exact(110), Exact(5))
    measured = [position.temperature_c for position in readings.positions if position.temperature_c.known]
    if not measured:
        sheet.missing("temperature_c")
    sheet.put("lowest_c", min(measured, default=BLANK))
    sheet.put("highest_c", max(measured, default=BLANK))


METHOD = Method(
    key="oven-check",
    name="Oven calibration",
    title="Drying oven calibration (ATT-8 2.0)",
    readings=Readings,
    work=work,
    rows=Rows("positions", "position", offered=3, most=9),
    sections=(
        Section("Thermometer", (THERMOMETER,)),
        Section("Temperatures", (temperature("", "temperature_c", "Temperature", per_row=True),)),
        Section(
            "Result, against 110 ± 5 °C (230 ± 9 °F)",
            (
                worked("", "lowest_c", "Lowest", key_result=True, unit_by=THERMOMETER.name, stored_as="lowest_c"),
                worked("", "highest_c", "Highest", key_result=True, unit_by=THERMOMETER.name, stored_as="highest_c"),
            ),
        ),
    ),
)
