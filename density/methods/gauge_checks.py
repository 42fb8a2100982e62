"""A nuclear gauge's yearly calibration, its daily standard count and its leak test."""

from dataclasses import dataclass

from equipment.methods.tolerance import OUT_OF_TOLERANCE, check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Section, flag, text, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

COUNTS_AVERAGED = 4
NEW_BASELINE = "new-baseline"
# A gauge maker's rule.
TOLERANCES = {
    "density": limit_line("density_count_tolerance_pct", "Density count tolerance", "1"),
    "moisture": limit_line("moisture_count_tolerance_pct", "Moisture count tolerance", "2"),
}
MOST_LEAK = limit_line("most_leak_bq", "Leak test: most removable activity", "185")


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


@dataclass(frozen=True)
class Leak:
    below_detection: bool = False
    """The certificate gives the activity as under its detection limit."""
    removable_activity_bq: Exact = BLANK
    certificate_number: str = ""
    measured_by: str = ""
    most_leak_bq: Exact = BLANK


def work_leak(readings: Leak, sheet: Sheet) -> None:
    sheet.need(readings, "removable_activity_bq", "measured_by")
    found, most = readings.removable_activity_bq, sheet.put("allowed_activity_bq", limit(readings, MOST_LEAK))
    if found > most or (found == most and not readings.below_detection):
        fact = f"{sheet.says('removable_activity_bq', found)}; it must be under {most.text(0)} Bq."
        remedy = "Take the gauge out of use, and tell the radiation safety officer."
        sheet.warn(OUT_OF_TOLERANCE, fact, "removable_activity_bq", remedy)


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
        sheet.note("few-counts", f"This gauge's baseline has fewer than four days of passing counts, so {against}.")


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
WIPE = (
    typed(
        "",
        "removable_activity_bq",
        "Removable activity",
        0,
        key_result=True,
        hint="0.005 µCi is 185 Bq.",
    ),
    flag("below_detection", "Less than this was found"),
    worked("", "allowed_activity_bq", "Must be under", 0),
    text("measured_by", "Measured by"),
    text("certificate_number", "Certificate no.", optional=True),
    MOST_LEAK,
)
LEAK_TEST = Method(
    key="leak-test",
    name="Leak test",
    title="Leak test of a nuclear gauge's sealed sources",
    readings=Leak,
    work=work_leak,
    sections=(Section("Wipe sample", WIPE),),
)
