"""ND T 191: in-place density by the sand cone, with the data of SFN 59725."""

from dataclasses import dataclass

from density.methods import compaction, north_dakota, sand_cone
from density.methods.drying import MICROWAVE_LINES, MICROWAVE_OFFSET, Dried, dried_moisture
from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, choice, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import US, convert

# Maximum particle size in mm, least hole in ft³, least moisture sample in g.
LEAST = (("4.75", "0.025", "100"), ("12.5", "0.050", "250"), ("25", "0.075", "500"), ("50", "0.100", "1000"))


@dataclass(frozen=True, kw_only=True)
class Readings(Dried, sand_cone.Sand, compaction.WithRock):
    max_particle_size_mm: Exact = BLANK
    wet_soil_lb: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "max_particle_size_mm")
    least_hole, least_sample = compaction.table_row(sheet, "max_particle_size_mm", readings.max_particle_size_mm, LEAST)
    hole = convert(sand_cone.hole_cm3(readings, sheet), "cm3", "ft3").rounded(4)
    sheet.need(readings, "wet_soil_lb")
    hole = sheet.put_net("hole_volume_ft3", hole, check="apparatus_after_g")
    compaction.check_hole(sheet, "hole_volume_ft3", hole, least_hole)
    wet_soil = north_dakota.recorded_wet_soil_lb(readings.wet_soil_lb, sheet)
    moisture = dried_moisture(readings, sheet, least_wet_g=least_sample, dry_line="dry_sample_g").rounded(1)
    dry_soil = sheet.put("dry_soil_lb", dry_basis(wet_soil, moisture))
    north_dakota.finish(readings, sheet, dry_soil / hole, moisture)


METHOD = Method(
    key="ND-T-191",
    name="Sand cone test (T 191)",
    title="ND T 191, Density of Soil In-Place by the Sand Cone Method",
    form="Carries the data of SFN 59725",
    units=US,
    readings=Readings,
    work=work,
    sections=(
        sand_cone.CALIBRATION,
        Section(
            "Volume of hole (sand cone method)",
            (
                north_dakota.size_line(LEAST),
                north_dakota.unit_line("sand_unit", "Apparatus is weighed in", "lb"),
                *sand_cone.SAND_LINES,
                worked("H", "hole_volume_ft3", "Volume of hole", 4, "G / B, converted to ft³"),
            ),
        ),
        Section("Wet soil", north_dakota.wet_soil_lines("I", "J")),
        Section(
            "Moisture content and dry density",
            (
                choice("drying", "Dried by", north_dakota.DRYING, default="oven", sticky=True),
                *north_dakota.moisture_lines("KLMNO"),
                TARED,
                *MICROWAVE_LINES,
                worked("P", "moisture_pct", "Moisture content", 1, "100 N / O"),
                worked("Q", "dry_soil_lb", "Dry soil from hole", 2, "100 J / (100 + P)"),
                compaction.dry_density_line("R", "Q / H"),
            ),
            corrections=(MICROWAVE_OFFSET,),
        ),
        *compaction.closing_sections("S", "T", "U", dry="R"),
    ),
)
