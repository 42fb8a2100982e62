"""The bulk specific gravity and absorption of a sample's rock (after AASHTO T 85 and ASTM C127)."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Section, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.voids import checked_relative_density
from proctor.methods.oversize import ROCK_RELATIVE_DENSITIES, WETTEST_ROCK_PCT
from proctor.methods.reported import reported_section, settle

MASSES = ("dry_g", "surface_dry_g", "in_water_g")
LIGHTEST_SOLIDS = Exact("2.4")


@dataclass(frozen=True)
class Readings:
    dry_g: Exact = BLANK
    surface_dry_g: Exact = BLANK
    in_water_g: Exact = BLANK
    reported_bulk_specific_gravity: Exact = BLANK
    reported_absorption_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    if not readings.reported_bulk_specific_gravity.known or any(getattr(readings, name).known for name in MASSES):
        sheet.need(readings, *MASSES)
    dry, soaked = sheet.positive("dry_g", readings.dry_g), readings.surface_dry_g
    if dry > soaked:
        sheet.error(IMPOSSIBLE, "It is heavier oven-dry than surface-dry. Are the two swapped?", "surface_dry_g")
        dry = BLANK
    elif readings.in_water_g >= dry:
        sheet.error(IMPOSSIBLE, "It is no lighter in water than oven-dry. Take off the basket's mass.", "in_water_g")
        dry = BLANK
    bulk = settle(sheet, BULK.name, dry / (soaked - readings.in_water_g), readings.reported_bulk_specific_gravity)
    bulk = checked_relative_density(bulk, sheet, BULK.name)
    absorption = settle(sheet, ABSORPTION.name, 100 * (soaked - dry) / dry, readings.reported_absorption_pct)
    solids = (1 / (1 / bulk - absorption / 100)).rounded(3)
    if bulk < ROCK_RELATIVE_DENSITIES[0] or bulk > ROCK_RELATIVE_DENSITIES[1]:
        fact = f"{sheet.says(BULK.name, bulk)}. That of rock is 2.0 to 3.3."
        sheet.warn("implausible-gravity", fact, BULK.name, "Check the masses.")
    elif bulk < LIGHTEST_SOLIDS and not absorption.known:
        fact = f"{sheet.says(BULK.name, bulk)}. Only porous rock is under 2.4, and no absorption is given."
        sheet.warn("implausible-gravity", fact, BULK.name, "Check it, and give the absorption.")
    elif solids > 0 and solids < LIGHTEST_SOLIDS:
        # Light rock is porous. A low gravity with little absorption is a slip, and it eases every field test.
        fact = f"Without its pores, this rock has a specific gravity of {solids.text(3)}. It is seldom under 2.4."
        sheet.warn("implausible-gravity", fact, BULK.name, "Check the mass in water, or the reported gravity.")
    if absorption > WETTEST_ROCK_PCT:
        fact = f"{sheet.says(ABSORPTION.name, absorption)}. Rock seldom holds over 10 %."
        sheet.warn("implausible-gravity", fact, ABSORPTION.name, "Check the masses.")


BULK = worked("", "bulk_specific_gravity", "Bulk specific gravity", 3, "A / (B − C)", key_result=True)
ABSORPTION = worked("", "absorption_pct", "Absorption", 1, "100 (B − A) / A", key_result=True)
METHOD = Method(
    key="rock-gravity",
    name="Rock gravity",
    title="Bulk specific gravity and absorption of coarse particles",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Masses",
            (
                typed("A", "dry_g", "Oven-dry"),
                typed("B", "surface_dry_g", "Saturated, surface-dry"),
                typed("C", "in_water_g", "In water", hint="Without the basket."),
            ),
        ),
        reported_section(BULK, ABSORPTION),
        Section("Result", (BULK, ABSORPTION)),
    ),
)
