"""A rammer's mass, face and drop (ATT-23 2.0 and hint 5)."""

from dataclasses import dataclass

from equipment.methods.tolerance import check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, Shape, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

# Mass in kg, drop in mm.
RAMMERS = {"standard": ("2.5", "305"), "modified": ("4.54", "457")}
MASS_TOLERANCE_KG, FACE_MM, FACE_TOLERANCE_MM = "0.01", "50.80", "0.13"
DROP_TOLERANCE = limit_line("drop_tolerance_mm", "Rammer drop tolerance", "2")


@dataclass(frozen=True)
class Readings:
    effort: str = ""
    mass_kg: Exact = BLANK
    face_diameter_mm: Exact = BLANK
    drop_mm: Exact = BLANK
    drop_tolerance_mm: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "effort", "mass_kg", "face_diameter_mm", "drop_mm")
    if readings.effort not in RAMMERS:
        return
    mass, drop = RAMMERS[readings.effort]
    for name, nominal, tolerance in (
        ("mass_kg", Exact(mass), Exact(MASS_TOLERANCE_KG)),
        ("face_diameter_mm", Exact(FACE_MM), Exact(FACE_TOLERANCE_MM)),
        ("drop_mm", Exact(drop), limit(readings, DROP_TOLERANCE)),
    ):
        sheet.results[f"{name}_allowed"] = f"{sheet.digits(name, nominal)} ± {sheet.show(name, tolerance)}"
        check_tolerance(sheet, name, getattr(readings, name), nominal, tolerance)


EFFORTS = tuple((key, f"{key.capitalize()}: {mass} kg, {drop} mm") for key, (mass, drop) in RAMMERS.items())
METHOD = Method(
    key="rammer-check",
    name="Rammer calibration",
    title="Proctor rammer calibration (ATT-23 2.0)",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Rammer",
            (
                choice("effort", "Type", EFFORTS, default="standard"),
                typed("A", "mass_kg", "Mass of the falling weight", 3, key_result=True),
                worked("", "mass_kg_allowed", "Allowed mass", shape=Shape.TEXT),
                typed("B", "face_diameter_mm", "Face diameter", 2),
                worked("", "face_diameter_mm_allowed", "Allowed diameter", shape=Shape.TEXT),
                typed("C", "drop_mm", "Drop", key_result=True),
                worked("", "drop_mm_allowed", "Allowed drop", shape=Shape.TEXT),
                DROP_TOLERANCE,
            ),
        ),
    ),
)
