"""The nuclear gauge: its field test, its yearly calibration and its daily standard count."""

from dataclasses import dataclass

from density.methods import compaction
from density.methods.gauge_figures import DRY, WATER, Figures, wet_and_percent
from equipment.methods.tolerance import check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Section, choice, text, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet

COUNTS_AVERAGED = 4
NEW_BASELINE = "new-baseline"
SHALLOWER_MM, MOISTURES_AGREE_POINTS = 51, 4
PROBE_REACH_MM = (25, 305)
MODES = (("direct", "Direct transmission"), ("backscatter", "Backscatter"))
# A gauge maker's rule.
TOLERANCES = {
    "density": limit_line("density_count_tolerance_pct", "Density count tolerance", "1"),
    "moisture": limit_line("moisture_count_tolerance_pct", "Moisture count tolerance", "2"),
}


@dataclass(frozen=True, kw_only=True)
class Readings(compaction.Comparison):
    mode: str = ""
    probe_depth_mm: Exact = BLANK
    wet_density_kg_m3: Exact = BLANK
    gauge_dry_density_kg_m3: Exact = BLANK
    gauge_water_kg_m3: Exact = BLANK
    gauge_moisture_pct: Exact = BLANK
    moisture_pct: Exact = BLANK
    """Another name for the gauge's."""
    oven_moisture_pct: Exact = BLANK


@dataclass(frozen=True)
class Certificate:
    certificate_number: str = ""
    calibrated_by: str = ""


@dataclass(frozen=True)
class Count:
    density_count: Exact = BLANK
    moisture_count: Exact = BLANK
    earlier_density_counts: tuple[Exact, ...] = ()
    earlier_moisture_counts: tuple[Exact, ...] = ()
    """Oldest first."""
    density_count_tolerance_pct: Exact = BLANK
    moisture_count_tolerance_pct: Exact = BLANK
    new_baseline_reason: str = ""


def work(readings: Readings, sheet: Sheet) -> None:
    if readings.mode == "direct":
        sheet.need(readings, "probe_depth_mm")
    depth = sheet.printed("probe_depth_mm", readings.probe_depth_mm)
    if readings.mode == "direct" and (depth < PROBE_REACH_MM[0] or depth > PROBE_REACH_MM[1]):
        fact = f"{sheet.says('probe_depth_mm', depth)}; a probe reaches from 25 to 305 mm (1 to 12 in)."
        sheet.warn("implausible-depth", fact, "probe_depth_mm", "Check the unit.")
    percent = readings.gauge_moisture_pct.otherwise(readings.moisture_pct)
    given = Figures(readings.wet_density_kg_m3, readings.gauge_dry_density_kg_m3, readings.gauge_water_kg_m3, percent)
    wet_density, by_gauge = wet_and_percent(given, sheet)
    moisture = readings.oven_moisture_pct.otherwise(by_gauge)
    sheet.put("moisture_pct", moisture)
    if abs(moisture.rounded(1) - by_gauge.rounded(1)) > MOISTURES_AGREE_POINTS:
        fact = f"{sheet.says('oven_moisture_pct', moisture)}, over 4 points from the gauge's {by_gauge.text(1)} %."
        sheet.warn("moistures-disagree", fact, "oven_moisture_pct", "Check both.")
    compaction.compare(readings, sheet, sheet.put("dry_density_kg_m3", dry_basis(wet_density, moisture)), moisture)


def work_certificate(readings: Certificate, sheet: Sheet) -> None:
    sheet.need(readings, "certificate_number", "calibrated_by")


def work_count(readings: Count, sheet: Sheet) -> None:
    """A count that starts a new baseline shows its shift from the old one, and is not judged by it."""
    shifts = []
    if readings.moisture_count > readings.density_count > 0:
        fact = f"{sheet.says('moisture_count', readings.moisture_count)}, more than the density count."
        sheet.warn("implausible-count", fact, "moisture_count", "Are the two swapped?")
    for what, tolerance in TOLERANCES.items():
        sheet.need(readings, f"{what}_count")
        count = sheet.positive(f"{what}_count", getattr(readings, f"{what}_count"))
        usual = sheet.put(f"{what}_mean", mean(getattr(readings, f"earlier_{what}_counts")[-COUNTS_AVERAGED:]))
        shift = sheet.put(f"{what}_shift_pct", 100 * (count - usual) / usual)
        allowed = sheet.put(f"{what}_allowed_pct", limit(readings, tolerance))
        shifts += [f"{what} {shift.text(2)} %"] if shift.known else []
        if not readings.new_baseline_reason:
            remedy = "Count again. If the shift holds and has a known cause, start a new baseline; if not, repair it."
            check_tolerance(sheet, f"{what}_shift_pct", shift, Exact(0), allowed, remedy)
    if readings.new_baseline_reason:
        shifted = f" (shift from the old one: {', '.join(shifts)})" if shifts else ""
        fact = f"This count starts a new baseline{shifted}. Reason: {readings.new_baseline_reason.rstrip('.')}."
        sheet.warn(NEW_BASELINE, fact, "new_baseline_reason", "Later counts are judged against it.")
    elif (earlier := len(readings.earlier_density_counts)) < COUNTS_AVERAGED:
        against = f"it is judged against the {earlier} that it has" if earlier else "this one cannot be judged"
        sheet.note("few-counts", f"This gauge's baseline has fewer than four passing counts, so {against}.")


def _count_section(what: str, letters: str) -> Section:
    count, usual, shift = list(letters)
    return Section(
        what.title(),
        (
            typed(count, f"{what}_count", f"{what.title()} standard count", 0, key_result=True),
            worked(usual, f"{what}_mean", f"Mean of the last four passing {what} counts", 2),
            worked(shift, f"{what}_shift_pct", f"{what.title()} shift", 2, f"100 ({count} − {usual}) / {usual}"),
            worked("", f"{what}_allowed_pct", f"Allowed {what} shift, ±", 2),
            TOLERANCES[what],
        ),
    )


METHOD = Method(
    key="nuclear",
    name="Nuclear gauge test",
    title="In-place density and moisture by nuclear gauge",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Gauge readings",
            (
                choice("mode", "Mode", MODES, default="direct", sticky=True),
                typed("", "probe_depth_mm", "Probe depth", 0, unit_by="units", sticky=True, when=("mode", "direct")),
                typed("A", "wet_density_kg_m3", "Wet density", 0, unit_by="units"),
                typed(
                    "B", "gauge_moisture_pct", "Gauge moisture", hint="Its %M, not its M.", also_called=("moisture",)
                ),
                typed("", DRY, "Gauge dry density", 0, unit_by="units", optional=True, hint="Its DD. Any two will do."),
                typed("", WATER, "Gauge water", 0, unit_by="units", optional=True, hint="Its M."),
                typed("C", "oven_moisture_pct", "Oven moisture", optional=True, hint="If dried: it replaces B."),
                worked("D", "moisture_pct", "Moisture content", 1, "C, or else B"),
                compaction.dry_density_line("E", "100 A / (100 + D)"),
            ),
        ),
        compaction.compaction_section("F", "G", "H", dry="E"),
    ),
)
CERTIFICATE = (text("certificate_number", "Certificate no.", key_result=True), text("calibrated_by", "Calibrated by"))
CALIBRATION = Method(
    key="gauge-calibration",
    name="Gauge calibration",
    title="Yearly calibration of a nuclear gauge",
    readings=Certificate,
    work=work_certificate,
    sections=(Section("Certificate", CERTIFICATE),),
)
BASELINE = Section(
    "Start a new baseline",
    (text("new_baseline_reason", "Reason for a new baseline", optional=True, hint="Such as: decay over the winter."),),
    folded=True,
)
STANDARD_COUNT = Method(
    key="standard-count",
    name="Standard count",
    title="Daily standard count of a nuclear gauge",
    readings=Count,
    work=work_count,
    sections=(_count_section("density", "ABC"), _count_section("moisture", "DEF"), BASELINE),
)
