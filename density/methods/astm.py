"""ASTM's sand cone, balloon and drive cylinder, in either system of units.

Each finds a volume and a wet mass in its own way, and the rest is the same. They carry full precision, and take percent
compaction from the printed dry density.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from density.methods import compaction, sand_cone
from density.methods.drying import MICROWAVE_LINES, MICROWAVE_OFFSET, Dried, dried_moisture
from density.methods.north_dakota import moisture_lines, unit_line
from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.limits import limit, limit_line
from labsite.worksheet.lines import Line, Section, carried, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet
from proctor.methods.oversize import LEAST_PCT

DRYING = (("oven", "Oven"), ("microwave", "Microwave"), ("open-pan", "Direct heat"))
SIZE_NAMES = ("½ in (12.5 mm)", "1 in (25 mm)", "1½ in (37.5 mm)")
HOLE = "hole_volume_cm3"


def _least_holes(key: str, rows: dict[str, str]) -> dict[str, Line]:
    """By the largest particle, in mm."""
    return {
        size: limit_line(f"{key.lower()}_least_hole_{number}_cm3", f"{key}: minimum hole for {name}", least)
        for number, (name, (size, least)) in enumerate(zip(SIZE_NAMES, rows.items(), strict=True), 1)
    }


SAND_HOLES = _least_holes("D1556", {"12.7": "1415", "25.4": "2125", "38": "2830"})
BALLOON_HOLES = _least_holes("D2167", {"12.5": "1420", "25": "2120", "37.5": "2840"})


@dataclass(frozen=True, kw_only=True)
class FromAHole(Dried, compaction.WithRock):
    max_particle_size_mm: Exact = BLANK
    wet_soil_g: Exact = BLANK


@dataclass(frozen=True, kw_only=True)
class SandReadings(FromAHole, sand_cone.Sand):
    d1556_least_hole_1_cm3: Exact = BLANK
    d1556_least_hole_2_cm3: Exact = BLANK
    d1556_least_hole_3_cm3: Exact = BLANK


@dataclass(frozen=True, kw_only=True)
class BalloonReadings(FromAHole):
    gauge_reading: Exact = BLANK
    initial_reading_cm3: Exact = BLANK
    final_reading_cm3: Exact = BLANK
    d2167_least_hole_1_cm3: Exact = BLANK
    d2167_least_hole_2_cm3: Exact = BLANK
    d2167_least_hole_3_cm3: Exact = BLANK


@dataclass(frozen=True, kw_only=True)
class CylinderReadings(Dried, compaction.WithRock):
    cylinder_volume_cm3: Exact = BLANK
    cylinder_g: Exact = BLANK
    soil_cylinder_g: Exact = BLANK


def work_sand_cone(readings: SandReadings, sheet: Sheet) -> None:
    hole = sheet.put_net(HOLE, sand_cone.hole_cm3(readings, sheet), check="apparatus_after_g")
    _from_a_hole(readings, sheet, hole, SAND_HOLES)


def work_balloon(readings: BalloonReadings, sheet: Sheet) -> None:
    sheet.need(readings, "initial_reading_cm3", "final_reading_cm3")
    hole = sheet.put_net(HOLE, readings.final_reading_cm3 - readings.initial_reading_cm3, check="final_reading_cm3")
    _from_a_hole(readings, sheet, hole, BALLOON_HOLES)


def work_drive_cylinder(readings: CylinderReadings, sheet: Sheet) -> None:
    sheet.need(readings, "cylinder_volume_cm3", "soil_cylinder_g", "cylinder_g")
    wet_soil = sheet.put_net("wet_soil_g", readings.soil_cylinder_g - readings.cylinder_g, check="soil_cylinder_g")
    if readings.oversize_pct.rounded(1) > LEAST_PCT:
        fact = f"{sheet.says('oversize_pct', readings.oversize_pct)}, but a drive cylinder is for soil with no gravel."
        sheet.warn("gravel-in-cylinder", fact, "oversize_pct", "Use the sand cone or the gauge.")
    _finish(readings, sheet, wet_soil, sheet.positive("cylinder_volume_cm3", readings.cylinder_volume_cm3))


def _from_a_hole(readings: FromAHole, sheet: Sheet, hole_cm3: Exact, least_holes: dict[str, Line]) -> None:
    """With no particle size given, the hole must suit the smallest."""
    sheet.need(readings, "wet_soil_g")
    table = [(size, str(limit(readings, line).fraction)) for size, line in least_holes.items()]
    (least,) = compaction.table_row(sheet, "max_particle_size_mm", readings.max_particle_size_mm, table)
    compaction.check_hole(sheet, HOLE, hole_cm3, sheet.printed(HOLE, least.otherwise(Exact(table[0][1]))))
    _finish(readings, sheet, sheet.positive("wet_soil_g", readings.wet_soil_g), hole_cm3)


def _finish(readings: Any, sheet: Sheet, wet_soil_g: Exact, volume_cm3: Exact) -> None:
    wet_density = 1000 * wet_soil_g / volume_cm3
    sheet.put("wet_density_kg_m3", wet_density)
    moisture = dried_moisture(readings, sheet, dry_line="dry_sample_g")
    compaction.compare(readings, sheet, sheet.put("dry_density_kg_m3", dry_basis(wet_density, moisture)), moisture)


def _hole_lines(least_holes: dict[str, Line]) -> tuple[Line, ...]:
    sizes = tuple(zip(least_holes, SIZE_NAMES, strict=True))
    size = typed("", "max_particle_size_mm", "Maximum particle size", choices=sizes, sticky=True, default=sizes[0][0])
    return size, *least_holes.values()


def _method(
    key: str, name: str, title: str, readings: type, work: Callable, sections: tuple[Section, ...], **more: Any
) -> Method:
    """The method's own sections end with the volume as line H, and the wet soil as line I."""
    moisture = (
        worked("J", "wet_density_kg_m3", "Wet density", 0, "I / H", unit_by="units"),
        choice("drying", "Dried by", DRYING, default="oven", sticky=True),
        *moisture_lines("KLMNO"),
        TARED,
        *MICROWAVE_LINES,
        worked("P", "moisture_pct", "Moisture content", 1, "100 N / O"),
        compaction.dry_density_line("Q", "100 J / (100 + P)"),
    )
    dried = Section("Moisture content and dry density", moisture, corrections=(MICROWAVE_OFFSET,))
    closing = (dried, *compaction.closing_sections(*"RST", dry="Q"))
    return Method(
        key, name, title, readings, work, (*sections, *closing), opt_in=True, cited_by_default=f"ASTM {key}", **more
    )


SOIL_UNIT = unit_line("soil_unit", "Soil is weighed in", "g")
WET_SOIL = Section("Wet soil", (SOIL_UNIT, typed("I", "wet_soil_g", "Wet soil from hole, net", unit_by="soil_unit")))
SAND = (*_hole_lines(SAND_HOLES), unit_line("sand_unit", "Apparatus is weighed in", "g"), *sand_cone.SAND_LINES)
D1556 = _method(
    "D1556",
    "Sand cone test",
    "In-place density by the sand cone",
    SandReadings,
    work_sand_cone,
    (
        sand_cone.CALIBRATION,
        Section("Volume of hole", (*SAND, worked("H", HOLE, "Volume of hole", 0, "G / B", unit_by="units"))),
        WET_SOIL,
    ),
    citations=("ASTM D1556", "AASHTO T 191"),
)
BALLOON = (
    *_hole_lines(BALLOON_HOLES),
    carried("E", "gauge_reading", "Calibrated pressure"),
    typed("F", "initial_reading_cm3", "Initial reading", 0, unit_by="units"),
    typed("G", "final_reading_cm3", "Final reading", 0, unit_by="units"),
    worked("H", HOLE, "Volume of hole", 0, "G − F", unit_by="units"),
)
D2167 = _method(
    "D2167",
    "Balloon test (ASTM)",
    "In-place density by the rubber balloon",
    BalloonReadings,
    work_balloon,
    (Section("Volume of hole", BALLOON), WET_SOIL),
)
CYLINDER = (
    SOIL_UNIT,
    typed("F", "soil_cylinder_g", "Cylinder and wet soil", unit_by="soil_unit"),
    typed("G", "cylinder_g", "Cylinder, empty", unit_by="soil_unit", is_tare=True),
    carried("H", "cylinder_volume_cm3", "Volume of cylinder", 0, unit_by="units"),
    worked("I", "wet_soil_g", "Wet soil", 1, "F − G", unit_by="soil_unit"),
)
D2937 = _method(
    "D2937",
    "Drive cylinder test",
    "In-place density by the drive cylinder",
    CylinderReadings,
    work_drive_cylinder,
    (Section("Cylinder", CYLINDER),),
)
