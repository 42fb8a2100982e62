"""The pressure to which a volutester is pumped (ATT-8 3.1 step 2; ND D 2167's calibrated pressure)."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, typed
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet


@dataclass(frozen=True)
class Readings:
    gauge_reading: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "gauge_reading")
    sheet.positive("gauge_reading", readings.gauge_reading)


GAUGE_READING = typed(
    "",
    "gauge_reading",
    "Calibrated pressure gauge reading",
    clause="ATT-8 3.1 step 3",
    hint="As the dial shows it.",
    key_result=True,
)
METHOD = Method(
    key="pressure-gauge",
    name="Pressure gauge calibration",
    title="Volutester pressure gauge calibration (ATT-8S)",
    readings=Readings,
    work=work,
    sections=(Section("Pressure gauge", (GAUGE_READING,)),),
)
