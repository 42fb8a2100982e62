"""ND D 2167: in-place density by the rubber balloon, with the data of SFN 2454."""

from dataclasses import dataclass

from density.methods import compaction, north_dakota
from density.methods.drying import MICROWAVE_LINES, MICROWAVE_OFFSET, Dried, dried_moisture
from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.lines import Section, carried, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import US

# Maximum particle size in mm, least hole in ft³. These are North Dakota's, smaller than ASTM's.
LEAST_HOLES = (("12.5", "0.025"), ("25", "0.03"), ("37.5", "0.035"))


@dataclass(frozen=True, kw_only=True)
class Readings(Dried, compaction.WithRock):
    max_particle_size_mm: Exact = BLANK
    gauge_reading: Exact = BLANK
    initial_reading_ft3: Exact = BLANK
    final_reading_ft3: Exact = BLANK
    wet_soil_lb: Exact = BLANK
    speedy_moisture_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "max_particle_size_mm", "initial_reading_ft3", "final_reading_ft3", "wet_soil_lb")
    (least_hole,) = compaction.table_row(sheet, "max_particle_size_mm", readings.max_particle_size_mm, LEAST_HOLES)
    hole = readings.final_reading_ft3 - readings.initial_reading_ft3
    hole = sheet.put_net("hole_volume_ft3", hole, check="final_reading_ft3")
    compaction.check_hole(sheet, "hole_volume_ft3", hole, least_hole)
    wet_density = north_dakota.recorded_wet_soil_lb(readings.wet_soil_lb, sheet) / hole
    sheet.put("wet_density_pcf", wet_density)
    if readings.speedy_moisture_pct.known or (readings.drying == "speedy" and not readings.moisture_pct.known):
        sheet.need(readings, "speedy_moisture_pct")
        moisture = sheet.put("moisture_pct", readings.speedy_moisture_pct)
        if readings.drying in dict(north_dakota.DRYING):
            message = f"A Speedy moisture is given, but the sample was dried in the {readings.drying}. Keep one."
            sheet.error(CONFLICTING, message, "speedy_moisture_pct")
    else:
        moisture = dried_moisture(readings, sheet, dry_line="dry_sample_g").rounded(1)
    north_dakota.finish(readings, sheet, dry_basis(wet_density, moisture), moisture)


DRYING = (*north_dakota.DRYING, ("speedy", "Speedy (T 217)"))
METHOD = Method(
    key="ND-D-2167",
    name="Balloon test (D 2167)",
    title="ND D 2167, Density of Soil In Place by the Rubber-Balloon Method",
    form="Carries the data of SFN 2454",
    units=US,
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Volume of hole (balloon method)",
            (
                north_dakota.size_line(LEAST_HOLES),
                carried("A", "gauge_reading", "Calibrated pressure"),
                typed("B", "initial_reading_ft3", "Initial reading", 5),
                typed("C", "final_reading_ft3", "Final reading", 5),
                worked("D", "hole_volume_ft3", "Volume of hole", 5, "C − B"),
            ),
        ),
        Section(
            "Wet density",
            (*north_dakota.wet_soil_lines("E", "F"), worked("G", "wet_density_pcf", "Wet density", 1, "F / D")),
        ),
        Section(
            "Moisture content and dry density",
            (
                choice("drying", "Moisture by", DRYING, default="oven", sticky=True),
                *north_dakota.moisture_lines("HIJKL", when=("drying", "oven", "microwave")),
                typed("M", "speedy_moisture_pct", "Speedy moisture, of dry mass", when=("drying", "speedy")),
                TARED,
                *MICROWAVE_LINES,
                worked("N", "moisture_pct", "Moisture content", 1, "100 K / L, or M"),
                compaction.dry_density_line("O", "100 G / (100 + N)"),
            ),
            corrections=(MICROWAVE_OFFSET,),
        ),
        *compaction.closing_sections("P", "Q", "R", dry="O"),
    ),
)
