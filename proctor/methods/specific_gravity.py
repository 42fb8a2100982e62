"""The specific gravity of a soil's solids, by flask (after ASTM D854 and AASHTO T 100)."""

from dataclasses import dataclass

from equipment.methods.vessel import checked_water_density, water_density_g_cm3
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import THERMOMETER, Section, temperature, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.voids import checked_relative_density
from proctor.methods.reported import reported_section, settle

WATER_AT_20_G_CM3 = water_density_g_cm3(Exact(20))
USUAL = (Exact("2.3"), Exact("3.1"))
MASSES = ("dry_soil_g", "flask_water_g", "flask_soil_water_g")


@dataclass(frozen=True)
class Readings:
    dry_soil_g: Exact = BLANK
    flask_water_g: Exact = BLANK
    flask_soil_water_g: Exact = BLANK
    water_temperature_c: Exact = BLANK
    reported_specific_gravity: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    if not readings.reported_specific_gravity.known or any(getattr(readings, name).known for name in MASSES):
        sheet.need(readings, *MASSES, "water_temperature_c")
    soil = sheet.positive("dry_soil_g", readings.dry_soil_g)
    displaced = soil + readings.flask_water_g - readings.flask_soil_water_g
    displaced = sheet.put_net("displaced_water_g", displaced, check="flask_soil_water_g")
    factor = checked_water_density(readings.water_temperature_c, sheet) / WATER_AT_20_G_CM3
    sheet.put("temperature_factor", factor)
    gravity = settle(sheet, RESULT.name, factor * soil / displaced, readings.reported_specific_gravity)
    gravity = checked_relative_density(gravity, sheet, RESULT.name)
    if gravity < USUAL[0] or gravity > USUAL[1]:
        fact = f"{sheet.says(RESULT.name, gravity)}. That of a mineral soil is 2.3 to 3.1."
        sheet.warn("implausible-gravity", fact, RESULT.name, "Check the masses, and that the air was boiled out.")


RESULT = worked("", "specific_gravity", "Specific gravity", 3, "K × A / E, at 20 °C", key_result=True)
METHOD = Method(
    key="specific-gravity",
    name="Specific gravity",
    title="Specific gravity of soil solids, by flask",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Flask",
            (
                typed("A", "dry_soil_g", "Dry soil", 2),
                typed("B", "flask_water_g", "Flask and water", 2, hint="At the test's temperature."),
                typed("C", "flask_soil_water_g", "Flask, soil and water", 2),
                THERMOMETER,
                temperature("D", "water_temperature_c", "Water temperature"),
                worked("E", "displaced_water_g", "Water displaced", 2, "A + B − C"),
                worked("K", "temperature_factor", "Temperature coefficient", 5),
            ),
        ),
        reported_section(RESULT),
        Section("Result", (RESULT,)),
    ),
)
