"""The nuclear gauge's field test."""

from dataclasses import dataclass, replace

from density.methods import compaction
from density.methods.gauge_checks import (  # noqa: F401 (programs know them from here)
    CALIBRATION,
    COUNTS_AVERAGED,
    STANDARD_COUNT,
    TOLERANCES,
    Certificate,
    Count,
    work_certificate,
    work_count,
)
from density.methods.gauge_figures import DRY, FIGURES, PERCENT, WATER, WET, wet_and_percent
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Correction, Line, Section, Shape, carried, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis, with_offset
from labsite.worksheet.sheet import Sheet
from proctor.methods.oversize import with_rock

PROBE_REACH_MM, SHALLOWER_MM = (25, 305), 51
READINGS_AGREE_KG_M3, MOISTURES_AGREE_POINTS = 50, 4
MODES = (("direct", "Direct transmission"), ("backscatter", "Backscatter"))
TO_APPLY, IN_GAUGE = "to-apply", "in-gauge"
WHERE = ((TO_APPLY, "Not in the gauge: apply them"), (IN_GAUGE, "Already in the gauge's figures"))
SOIL_OFFSETS = Correction(
    "offsets",
    ("density_offset_kg_m3", "moisture_offset_k"),
    answer="offsets_are",
    asked_again_by=("gauge", "curve", "area"),
    carried=True,
)
TRENCH_OFFSETS = Correction(
    "trench offsets",
    ("trench_density_offset_kg_m3", "trench_water_offset_kg_m3"),
    answer="trench_offsets_are",
    asked_again_by=("gauge", "area"),
)
"""They are not carried: the next test may be out of the trench, where they would raise its dry density."""
OVEN = Correction(
    "oven moisture",
    ("oven_moisture_pct",),
    answer="oven_moisture_of",
    measured=True,
    replaces=("adjusted_moisture_pct", PERCENT),
)
OFFSETS = {each.answer: each.figures for each in (SOIL_OFFSETS, TRENCH_OFFSETS)}
"""By the line that says whether they are already in the gauge."""
LARGEST_OFFSET = 100
"""In kg/m³, and as k."""


@dataclass(frozen=True, kw_only=True)
class Readings(compaction.WithRock):
    gauge_model: str = ""
    gauge_serial_number: str = ""
    density_count: Exact = BLANK
    moisture_count: Exact = BLANK
    mode: str = ""
    probe_depth_mm: Exact = BLANK
    wet_density_kg_m3: Exact = BLANK
    gauge_dry_density_kg_m3: Exact = BLANK
    gauge_water_kg_m3: Exact = BLANK
    gauge_moisture_pct: Exact = BLANK
    moisture_pct: Exact = BLANK
    """Another name for the gauge's."""
    second_wet_density_kg_m3: Exact = BLANK
    second_gauge_dry_density_kg_m3: Exact = BLANK
    second_gauge_water_kg_m3: Exact = BLANK
    second_gauge_moisture_pct: Exact = BLANK
    density_offset_kg_m3: Exact = BLANK
    moisture_offset_k: Exact = BLANK
    offsets_are: str = ""
    trench_density_offset_kg_m3: Exact = BLANK
    trench_water_offset_kg_m3: Exact = BLANK
    trench_offsets_are: str = ""
    oven_moisture_pct: Exact = BLANK
    oven_moisture_of: str = ""


def work(readings: Readings, sheet: Sheet) -> None:
    _check_probe(readings, sheet)
    first = {name: getattr(readings, name) for name in FIGURES}
    as_read = wet_and_percent(first | {PERCENT: first[PERCENT].otherwise(readings.moisture_pct)}, sheet)
    wet, by_gauge = _offset(readings, sheet, *_averaged(readings, sheet, *as_read))
    if wet.known and by_gauge.known and (wet, by_gauge) != as_read:
        wet = sheet.put_net("adjusted_wet_density_kg_m3", wet, check=WET)
        sheet.put("adjusted_moisture_pct", by_gauge)
    moisture = _by_oven(readings, sheet, by_gauge) if readings.oven_moisture_pct.known else by_gauge
    sheet.put("moisture_pct", moisture)
    compaction.compare(readings, sheet, sheet.put("dry_density_kg_m3", dry_basis(wet, moisture)), moisture)


def _check_probe(readings: Readings, sheet: Sheet) -> None:
    if readings.mode == "direct":
        sheet.need(readings, "probe_depth_mm")
        depth = sheet.printed("probe_depth_mm", readings.probe_depth_mm)
        if depth < PROBE_REACH_MM[0] or depth > PROBE_REACH_MM[1]:
            fact = f"{sheet.says('probe_depth_mm', depth)}; a probe reaches from 25 to 305 mm (1 to 12 in)."
            sheet.warn("implausible-depth", fact, "probe_depth_mm", "Check the unit.")


def _averaged(readings: Readings, sheet: Sheet, wet: Exact, percent: Exact) -> tuple[Exact, Exact]:
    second = {f"second_{name}": getattr(readings, f"second_{name}") for name in FIGURES}
    if not any(figure.known for figure in second.values()):
        return wet, percent
    wet_again, percent_again = wet_and_percent(second, sheet)
    gap = abs(sheet.printed(WET, wet) - sheet.printed(WET, wet_again))
    if gap > sheet.printed(WET, Exact(READINGS_AGREE_KG_M3)) or abs(percent - percent_again) > MOISTURES_AGREE_POINTS:
        apart = f"{sheet.show(WET, gap)} and {abs(percent - percent_again).text(1)} points of moisture apart"
        sheet.warn("readings-disagree", f"The two readings are {apart}.", f"second_{WET}", "Seat the gauge again.")
    return (wet + wet_again) / 2, (percent + percent_again) / 2


def _offset(readings: Readings, sheet: Sheet, wet: Exact, percent: Exact) -> tuple[Exact, Exact]:
    """The trench's first, since a correlation is made in the open."""

    def to_apply(said_by: str) -> list[Exact]:
        offsets = {name: getattr(readings, name) for name in OFFSETS[said_by]}
        for name, offset in offsets.items():
            if abs(offset) > LARGEST_OFFSET:
                fact = f"{sheet.says(name, offset)}, which is more than a soil or a trench explains."
                sheet.warn("implausible-offset", fact, name, "Check it and its unit.")
        given = [name for name, offset in offsets.items() if offset.known]
        if given and getattr(readings, said_by) == TO_APPLY and all(offsets[name] == 0 for name in given):
            fact = f"{sheet.lines[given[0]].title} is zero, yet the sheet says to apply it."
            sheet.warn("implausible-offset", fact, given[0], "Type the offset, or clear it and its answer.")
        return [
            Exact(0) if getattr(readings, said_by) == IN_GAUGE else each.otherwise(Exact(0))
            for each in offsets.values()
        ]

    (trench_density, trench_water), (density, k) = to_apply("trench_offsets_are"), to_apply("offsets_are")
    if trench_density != 0 or trench_water != 0:
        water, wet = wet - dry_basis(wet, percent) + trench_water, wet + trench_density
        percent = 100 * water / (wet - water)
    percent = with_offset(percent, k)
    if percent < 0:
        sheet.error(IMPOSSIBLE, "The offsets leave less than no moisture. Check them.", "moisture_offset_k")
        percent = BLANK
    return wet + density, percent


def _by_oven(readings: Readings, sheet: Sheet, by_gauge: Exact) -> Exact:
    """Of the whole soil."""
    moisture = readings.oven_moisture_pct
    if readings.oven_moisture_of == "fines":
        sheet.need(readings, "oversize_pct", "oversize_moisture_pct")
        moisture = with_rock(moisture, readings)
    if abs(moisture.rounded(1) - by_gauge.rounded(1)) > MOISTURES_AGREE_POINTS:
        fact = f"The oven gives {moisture.text(1)} % moisture, over 4 points from the gauge's {by_gauge.text(1)} %."
        sheet.warn("moistures-disagree", fact, "oven_moisture_pct", "Check both.")
    return moisture


def _density(letter: str, name: str, label: str, hint: str = "", **more: bool) -> Line:
    return typed(letter, name, label, 0, unit_by="units", hint=hint, **more)


SHOWN = (
    _density("A", WET, "Wet density"),
    typed("B", PERCENT, "Gauge moisture", hint="Its %M, not its M.", also_called=("moisture",)),
    _density("", DRY, "Gauge dry density", "Its DD. Any two will do.", optional=True),
    _density("", WATER, "Gauge water", "Its M.", optional=True),
)
SECOND = tuple(
    replace(
        line,
        name=f"second_{line.name}",
        label=f"Second {line.label.lower()}",
        letter="",
        hint="",
        optional=True,
        also_called=(),
    )
    for line in SHOWN
)
OFFSET_LINES = (
    _density("", "density_offset_kg_m3", "Density offset", "Added to wet density.", signed=True, optional=True),
    typed("", "moisture_offset_k", "Moisture offset, k", signed=True, optional=True),
    choice("offsets_are", "These offsets are", WHERE, optional=True),
    _density("", "trench_density_offset_kg_m3", "Trench density offset", "Added.", signed=True, optional=True),
    _density("", "trench_water_offset_kg_m3", "Trench water offset", "Added to water.", signed=True, optional=True),
    choice("trench_offsets_are", "The trench offsets are", WHERE, optional=True),
)
METHOD = Method(
    key="nuclear",
    name="Nuclear gauge test",
    title="In-place density and moisture by nuclear gauge",
    citations=("ASTM D6938", "AASHTO T 310", "ATT-11"),
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Gauge and standard counts",
            (
                carried("", "gauge_model", "Gauge model", shape=Shape.TEXT, optional=True),
                carried("", "gauge_serial_number", "Gauge serial no.", shape=Shape.TEXT, optional=True),
                carried("", "density_count", "Density standard count", 0, optional=True),
                carried("", "moisture_count", "Moisture standard count", 0, optional=True),
            ),
            folded=True,
        ),
        Section(
            "Gauge readings",
            (
                choice("mode", "Mode", MODES, default="direct", sticky=True),
                typed("", "probe_depth_mm", "Probe depth", 0, unit_by="units", sticky=True, when=("mode", "direct")),
                *SHOWN,
            ),
        ),
        Section("Second reading, to be averaged", SECOND, folded=True),
        Section("Offsets", OFFSET_LINES, folded=True, corrections=(SOIL_OFFSETS, TRENCH_OFFSETS)),
        Section(
            "Moisture content and dry density",
            (
                worked(
                    "A′",
                    "adjusted_wet_density_kg_m3",
                    "Wet density, averaged and offset",
                    0,
                    unit_by="units",
                    optional=True,
                ),
                worked("B′", "adjusted_moisture_pct", "Gauge moisture, averaged and offset", optional=True),
                typed("C", "oven_moisture_pct", "Oven moisture", optional=True, hint="If dried: it replaces B."),
                choice(
                    "oven_moisture_of",
                    "Oven sample is",
                    (("whole", "The whole soil"), ("fines", "The fines alone")),
                    optional=True,
                ),
                worked("D", "moisture_pct", "Moisture content", 1, "C, or else B′ or B"),
                compaction.dry_density_line("E", "100 (A′ or A) / (100 + D)"),
            ),
            corrections=(OVEN,),
        ),
        *compaction.closing_sections("F", "G", "H", dry="E"),
    ),
)
