"""ND T 191: in-place density by the sand cone, with the data of SFN 59725."""

from dataclasses import dataclass

from density.methods import compaction, north_dakota
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, carried, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import MoistureSample, dry_basis, moisture_content
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import US, convert

# Maximum particle size in mm, least hole in ft³, least moisture sample in g.
LEAST = (("4.75", "0.025", "100"), ("12.5", "0.050", "250"), ("25", "0.075", "500"), ("50", "0.100", "1000"))


@dataclass(frozen=True, kw_only=True)
class Readings(MoistureSample, compaction.Comparison):
    max_particle_size_mm: Exact = BLANK
    cone_correction_g: Exact = BLANK
    sand_density_g_cm3: Exact = BLANK
    sand_age_days: Exact = BLANK
    apparatus_before_g: Exact = BLANK
    apparatus_after_g: Exact = BLANK
    wet_soil_lb: Exact = BLANK
    drying: str = ""


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "max_particle_size_mm", "cone_correction_g", "sand_density_g_cm3")
    sheet.need(readings, "apparatus_before_g", "apparatus_after_g", "wet_soil_lb")
    least_hole, least_sample = compaction.table_row(sheet, "max_particle_size_mm", readings.max_particle_size_mm, LEAST)
    sand_density = sheet.positive("sand_density_g_cm3", readings.sand_density_g_cm3)
    sheet.put("sand_density_pcf", convert(sand_density, "g_cm3", "pcf"))
    used = sheet.put_net(
        "sand_used_g", readings.apparatus_before_g - readings.apparatus_after_g, check="apparatus_after_g"
    )
    sheet.put("cone_sand_g", readings.cone_correction_g)
    in_hole = sheet.put_net("hole_sand_g", used - readings.cone_correction_g, check="apparatus_after_g")
    hole = convert(in_hole / sand_density, "cm3", "ft3").rounded(4)
    hole = sheet.put_net("hole_volume_ft3", hole, check="apparatus_after_g")
    compaction.check_hole(sheet, "hole_volume_ft3", hole, least_hole)
    wet_soil = north_dakota.recorded_wet_soil_lb(readings.wet_soil_lb, sheet)
    moisture = moisture_content(readings, sheet, least_wet_g=least_sample, dry_line="dry_sample_g").rounded(1)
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
        Section(
            "Sand calibration",
            (
                carried("A", "cone_correction_g", "Cone correction"),
                carried("B", "sand_density_g_cm3", "Bulk density of sand", 3),
                worked("", "sand_density_pcf", "Bulk density, in pcf"),
                carried("", "sand_age_days", "Age of the calibration", 0),
            ),
        ),
        Section(
            "Volume of hole (sand cone method)",
            (
                north_dakota.size_line(LEAST),
                north_dakota.unit_line("sand_unit", "Apparatus is weighed in", "lb"),
                typed("C", "apparatus_before_g", "Apparatus and sand, before", unit_by="sand_unit"),
                typed("D", "apparatus_after_g", "Apparatus and sand, after", unit_by="sand_unit"),
                worked("E", "sand_used_g", "Sand used", 1, "C − D", unit_by="sand_unit"),
                worked("F", "cone_sand_g", "Sand in cone and plate", 1, "A", unit_by="sand_unit"),
                worked("G", "hole_sand_g", "Sand in hole", 1, "E − F", unit_by="sand_unit"),
                worked("H", "hole_volume_ft3", "Volume of hole", 4, "G / B, converted to ft³"),
            ),
        ),
        Section("Wet soil", north_dakota.wet_soil_lines("I", "J")),
        Section(
            "Moisture content and dry density",
            (
                choice("drying", "Dried by", north_dakota.DRYING, default="oven", sticky=True),
                *north_dakota.moisture_lines("KLMNO"),
                worked("P", "moisture_pct", "Moisture content", 1, "100 N / O"),
                worked("Q", "dry_soil_lb", "Dry soil from hole", 2, "100 J / (100 + P)"),
                compaction.dry_density_line("R", "Q / H"),
            ),
        ),
        compaction.compaction_section("S", "T", "U", dry="R"),
    ),
)
