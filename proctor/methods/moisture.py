"""A sample's moisture content, by oven drying (after ASTM D2216 and AASHTO T 265)."""

from dataclasses import dataclass

from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import MoistureSample, check_moisture, moisture_content, pan_lines
from labsite.worksheet.sheet import Sheet
from proctor.methods.reported import reported_section, settle


@dataclass(frozen=True, kw_only=True)
class Readings(MoistureSample):
    tared: bool = False
    reported_moisture_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    is_reported = readings.reported_moisture_pct.known and not readings.weighed
    found = BLANK if is_reported else moisture_content(readings, sheet)
    check_moisture(sheet, RESULT.name, settle(sheet, RESULT.name, found, readings.reported_moisture_pct))
    wet, dry = readings.wet_soil_pan_g, readings.dry_soil_pan_g
    for name, mass in (("water_g", wet - dry), ("dry_soil_g", dry - readings.pan_g)):
        # A small sample is weighed to 0.01 g, and its lines must show that.
        if mass.known and mass.rounded(1) != mass.rounded(2):
            sheet.write(name, mass.decimal(2))


RESULT = worked("", "moisture_pct", "Moisture content", 1, "100 D / E", key_result=True)
METHOD = Method(
    key="moisture",
    name="Moisture content",
    title="Moisture content by oven drying",
    readings=Readings,
    work=work,
    sections=(Section("Masses", (*pan_lines("ABCDE"), TARED)), reported_section(RESULT), Section("Result", (RESULT,))),
)
