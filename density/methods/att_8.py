"""ATT-8: in-place density by the rubber balloon, on form MAT 6-23. Letters follow its Figure 3."""

from dataclasses import dataclass, field

from density.methods import compaction
from density.methods.drying import MICROWAVE_LINES, MICROWAVE_OFFSET, Dried, dried_moisture
from equipment.methods.cylinder_chart import CYLINDER_UNITS, MOST_ROWS, ChartRow, actual_volume, falling_rows
from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.lines import Section, Source, carried, choice, flag, text, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis, pan_lines
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI

CM3_PER_FT3 = 28_317  # 3.2 step 27
ROCK_G_CM3 = Exact("2.6")  # 3.4.1 step 10
MOST_ROCKS_PCT, LEAST_PASSING_PCT = 7, 70
# Table 1: maximum particle size in µm, least hole in cm³.
LEAST_HOLES = (
    ("5000", "1150"),
    ("10000", "1350"),
    ("12500", "1450"),
    ("16000", "1600"),
    ("20000", "1750"),
    ("25000", "1950"),
    ("40000", "3050"),
)


@dataclass(frozen=True)
class Material:
    label: str
    coarse: bool
    """Tested under 3.4.2 rather than 3.4.1."""
    least_sample_g: int
    open_pan: bool

    @property
    def mold_mm(self) -> int:
        return 152 if self.coarse else 102


MATERIALS = {
    "fine-grained": Material("Fine-grained soil", coarse=False, least_sample_g=250, open_pan=False),
    "sand-cement": Material("Sand-base cement", coarse=False, least_sample_g=1000, open_pan=True),
    "contaminated-subgrade": Material("Contaminated subgrade", coarse=True, least_sample_g=500, open_pan=False),
    "granular-base": Material("Granular base", coarse=True, least_sample_g=1000, open_pan=True),
}


@dataclass(frozen=True, kw_only=True)
class Readings(Dried, compaction.Comparison):
    material: str = ""
    max_particle_size_um: Exact = BLANK
    asphalt_contaminated: bool = False
    cylinder_chart: tuple[ChartRow, ...] = field(default=(), metadata={"most": MOST_ROWS})
    cylinder_unit: str = "cm3"
    gauge_reading: Exact = BLANK
    initial_reading: Exact = BLANK
    final_reading: Exact = BLANK
    container_number: str = ""
    soil_rocks_container_g: Exact = BLANK
    rocks_g: Exact = BLANK
    passing_20000_g: Exact = BLANK
    container_g: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "material", "initial_reading", "final_reading", "soil_rocks_container_g")
    sheet.need(readings, "rocks_g", "container_g")
    material = MATERIALS.get(readings.material)
    hole = _hole_volume(readings, sheet)
    rocks_pct, wet_density = _wet_density(readings, sheet, hole)
    if material:
        _check_material(readings, sheet, material, hole, rocks_pct)
        _check_drying(readings, sheet, material)
    moisture = dried_moisture(readings, sheet, least_wet_g=Exact(material.least_sample_g if material else None))
    dry_density = dry_basis(wet_density, moisture)
    sheet.put("dry_density_kg_m3", dry_density)
    compaction.compare(readings, sheet, dry_density, moisture)


def _hole_volume(readings: Readings, sheet: Sheet) -> Exact:
    chart = readings.cylinder_chart
    if len(chart) < 2:
        sheet.missing("volutester", "Lines D and E need a volutester with a cylinder chart.")
        return BLANK
    if falling := falling_rows(chart):
        sheet.error(
            IMPOSSIBLE, f"Row {falling[0]} of the cylinder chart does not rise. Correct the chart.", "volutester"
        )
        return BLANK
    volumes = []
    for name, result in (("final_reading", "final_volume_cm3"), ("initial_reading", "initial_volume_cm3")):
        reading = getattr(readings, name)
        volume = actual_volume(chart, reading)
        if reading.known and not volume.known:
            sheet.error(
                "outside-chart",
                f"{sheet.says(name, reading)}, but the cylinder's chart runs from "
                f"{sheet.digits(name, chart[0].scale_reading)} to {sheet.show(name, chart[-1].scale_reading)}. "
                "Check the reading and the cylinder number.",
                name,
            )
        # Read off the chart to a whole cm³: the only rounded values that are carried on.
        volumes.append(sheet.put(result, volume * (CM3_PER_FT3 if readings.cylinder_unit == "ft3" else 1)))
    return sheet.put_net("hole_volume_cm3", volumes[0] - volumes[1], check="final_reading")


def _wet_density(readings: Readings, sheet: Sheet, hole: Exact) -> tuple[Exact, Exact]:
    total = readings.soil_rocks_container_g - readings.container_g
    if total <= 0 and not readings.rocks_g.known:
        message = f"{sheet.says('soil_rocks_container_g', readings.soil_rocks_container_g)}, no more than line J."
        sheet.error(IMPOSSIBLE, f"{message} Check both.", "soil_rocks_container_g")
    rocks_pct = 100 * readings.rocks_g / total if total > 0 else BLANK
    sheet.put("rocks_pct", rocks_pct)
    soil_container = readings.soil_rocks_container_g - readings.rocks_g
    sheet.put("wet_soil_container_g", soil_container)
    wet_soil = sheet.put_net("wet_soil_g", soil_container - readings.container_g, check="soil_rocks_container_g")
    rock_volume = readings.rocks_g / ROCK_G_CM3
    sheet.put("rock_volume_cm3", rock_volume)
    wet_density = 1000 * wet_soil / sheet.put_net("corrected_volume_cm3", hole - rock_volume, check="rocks_g")
    sheet.put("wet_density_kg_m3", wet_density)
    return rocks_pct, wet_density


def _check_material(readings: Readings, sheet: Sheet, material: Material, hole: Exact, rocks_pct: Exact) -> None:
    least_hole = Exact(LEAST_HOLES[0][1])
    if material.coarse:
        sheet.need(readings, "max_particle_size_um")
        (by_size,) = compaction.table_row(sheet, "max_particle_size_um", readings.max_particle_size_um, LEAST_HOLES)
        least_hole = by_size.otherwise(least_hole)
        _check_passing(readings, sheet, rocks_pct)
    elif rocks_pct.rounded(1) > MOST_ROCKS_PCT:
        sheet.error(
            "wrong-procedure",
            f"Rocks are {rocks_pct.text(1)} % of the sample; ATT-8 3.4.1 allows 7.0 %. Put them back, and test it as "
            "contaminated subgrade or granular base (3.4.2).",
            "rocks_g",
        )
    compaction.check_hole(sheet, "hole_volume_cm3", hole, least_hole)
    if readings.curve_mold_mm.known and readings.curve_mold_mm != material.mold_mm:
        sheet.error(
            "wrong-curve",
            f"This curve was made in the {readings.curve_mold_mm.text(0)} mm mold, but {material.label.lower()} is "
            f"compared with the {material.mold_mm} mm mold (ATT-8 3.7). Choose another curve.",
            "curve",
        )


def _check_passing(readings: Readings, sheet: Sheet, rocks_pct: Exact) -> None:
    total, weighed = readings.soil_rocks_container_g - readings.container_g, readings.passing_20000_g
    if weighed > total:
        message = f"{sheet.says('passing_20000_g', weighed)}, more than the whole sample (G − J). Check it."
        sheet.error(IMPOSSIBLE, message, "passing_20000_g")
        return
    if weighed + readings.rocks_g > total:
        message = (
            f"{sheet.says('passing_20000_g', weighed)} and line H is {sheet.show('rocks_g', readings.rocks_g)}, which "
            f"together are more than the sample's {sheet.show('rocks_g', total)} (G − J). Weigh both again."
        )
        sheet.error(CONFLICTING, message, "passing_20000_g")
    passing = sheet.put("passing_pct", 100 * weighed / total if weighed.known else 100 - rocks_pct)
    if passing < LEAST_PASSING_PCT:
        sheet.error(
            "too-coarse",
            f"Only {passing.text(1)} % passes the 20,000 µm sieve; ATT-8 3.4.2 needs 70 %. Stop this test.",
            "passing_20000_g" if weighed.known else "rocks_g",
        )


def _check_drying(readings: Readings, sheet: Sheet, material: Material) -> None:
    if readings.drying == "microwave" and readings.asphalt_contaminated and not readings.own_one_point:
        message = "ATT-8 3.5 step 4 forbids the microwave on soil with asphalt in it."
        sheet.warn("wrong-drying", message, "drying", "Use the oven, or a one-point.")
    elif material.open_pan and readings.drying not in ("", "open-pan"):
        sheet.warn("wrong-drying", f"{material.label} is dried in an open pan (ATT-8 3.5 step 4).", "drying")


COARSE = ("material", *(key for key, material in MATERIALS.items() if material.coarse))
SIZES = tuple((size, f"{int(size):,} µm") for size, _ in LEAST_HOLES)
DRYING = (("oven", "Oven"), ("microwave", "Microwave"), ("open-pan", "Open pan"))
MATERIAL_CHOICES = tuple((key, material.label) for key, material in MATERIALS.items())

METHOD = Method(
    key="ATT-8",
    name="Balloon test (ATT-8)",
    title="ATT-8, Density, In-Place Balloon Method",
    form="MAT 6-23",
    units=SI,
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Material",
            (
                choice("material", "Material", MATERIAL_CHOICES, default="fine-grained", sticky=True, clause="3.4"),
                typed("", "max_particle_size_um", "Maximum particle size", 0, choices=SIZES, sticky=True, when=COARSE),
                flag("asphalt_contaminated", "Contaminated with asphalt", sticky=True, when=COARSE),
                choice("cylinder_unit", "Cylinder graduated in", CYLINDER_UNITS, source=Source.CARRIED, setting=True),
            ),
        ),
        Section(
            "Volume of hole (balloon method)",
            (
                carried("A", "gauge_reading", "Calibrated pressure gauge reading", clause="3.1 step 3"),
                typed("B", "initial_reading", "Initial cylinder scale reading", 0, unit_by="cylinder_unit"),
                typed("C", "final_reading", "Final cylinder scale reading", 0, unit_by="cylinder_unit"),
                worked("D", "final_volume_cm3", "Final corr. reading from chart", 0, clause="3.2 step 25"),
                worked("E", "initial_volume_cm3", "Initial corr. reading from chart", 0, clause="3.2 step 26"),
                worked("F", "hole_volume_cm3", "Volume of hole", 0, "D − E", clause="3.2 step 27"),
            ),
        ),
        Section(
            "Wet density",
            (
                typed("G", "soil_rocks_container_g", "Weight of wet soil + rocks + container", clause="3.4.1 step 1"),
                typed("H", "rocks_g", "Weight of rocks from hole", hint="Type 0 for none.", clause="3.4.1 step 9"),
                worked("", "rocks_pct", "% rocks", 1, "100 H / (G − J)", clause="3.4.1 step 6"),
                typed(
                    "", "passing_20000_g", "Weight passing 20,000 µm", when=COARSE, optional=True, hint="If weighed."
                ),
                worked("", "passing_pct", "% passing 20,000 µm", when=COARSE, clause="3.4.2 step 5"),
                worked("I", "wet_soil_container_g", "Weight of wet soil + container", 1, "G − H"),
                text("container_number", "Container no.", optional=True),
                typed(
                    "J",
                    "container_g",
                    "Weight of container",
                    tare_of="container_number",
                    is_tare=True,
                    clause="3.1 step 4",
                ),
                worked("K", "wet_soil_g", "Weight of wet soil", 1, "I − J", clause="3.4.1 step 14"),
                worked("L", "rock_volume_cm3", "Volume of rocks from hole", 1, "H / 2.6", clause="3.4.1 step 10"),
                worked("M", "corrected_volume_cm3", "Corrected volume", 1, "F − L", clause="3.4.1 step 12"),
                worked("N", "wet_density_kg_m3", "Wet density", 0, "1000 K / M", clause="3.4.1 step 15"),
            ),
        ),
        Section(
            "Moisture content and dry density",
            (
                choice("drying", "Dried by", DRYING, default="oven", sticky=True, clause="3.5 step 4"),
                *pan_lines("OPQRS", clause="3.5"),
                TARED,
                *MICROWAVE_LINES,
                worked("T", "moisture_pct", "Moisture content", 1, "100 R / S", clause="3.5 step 8"),
                compaction.dry_density_line("AA", "100 N / (100 + T)", "3.6"),
            ),
            corrections=(MICROWAVE_OFFSET,),
        ),
        compaction.compaction_section("BB", "CC", "DD", dry="AA", clause="3.7"),
    ),
)
