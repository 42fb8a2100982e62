"""ATT-20: a one-point, compacted from the soil of one field test."""

from dataclasses import dataclass
from datetime import UTC, datetime

from equipment.methods.mold_volume import LARGE, SMALL, mold_size
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Line, Rows, Section, Shape, carried, flag, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI
from proctor.methods import peak, runs
from proctor.methods.peak import Point

STEP_PCT = {SMALL: Exact(2), LARGE: Exact("1.5")}  # 3.5.2 step 2, 3.5.1 step 5
EXTRA_SOIL_KG = {SMALL: 2, LARGE: 5}  # 3.2 step 2
CLAYS = ("CL", "CI", "CH", "OH", "GC", "SC")
HOUR = 60


@dataclass(frozen=True, kw_only=True)
class Readings(runs.Compaction):
    field_test: str = ""
    needed_mold_mm: Exact = BLANK
    sample_g: Exact = BLANK
    retained_5000_g: Exact = BLANK
    retained_20000_g: Exact = BLANK
    remaining_wet_soil_g: Exact = BLANK
    lime_treated: bool = False
    dug_at: datetime | None = None
    wetted_at: datetime | None = None
    compacted_at: datetime | None = None


def work(readings: Readings, sheet: Sheet) -> None:
    size = _check_mold(readings, sheet)
    gravity = peak.relative_density(readings, sheet)
    worked_runs = runs.work_runs(readings, sheet, gravity, runs.LEAST_SAMPLE_G)
    points = runs.counted_points(worked_runs)
    if not points:
        sheet.missing("soil_mold_g", "A one-point needs one finished run.")
        found = Point()
    elif peak.why_no_peak(points, sheet):
        found = max(points, key=lambda point: point.dry_density_kg_m3)
        sheet.note(
            "one-point-reads-low",
            "The maximum is the highest run, and no peak is bracketed. The true maximum may be higher, so percent "
            "compaction reads high (ATT-20 3.5).",
            peak.MAXIMUM,
        )
    else:
        found = peak.fitted_peak(points, sheet)
    peak.settle_peak(sheet, points, found, peak.given_peak(readings.peak, sheet), gravity)
    # The soil in the pan is at the moisture of the run made last, whether or not that run counts.
    last = worked_runs[-1].point.moisture_pct if worked_runs else BLANK
    _help_with_next_point(readings, sheet, size, points, last)
    _check_times(readings, sheet)


def _check_mold(readings: Readings, sheet: Sheet) -> int:
    needed = mold_size(readings.needed_mold_mm, sheet)
    if needed:
        runs.check_mold(readings, sheet, needed, "this material (ATT-20 3.1)")
    size = (
        needed or mold_size(readings.mold_diameter_mm, sheet) or (LARGE if readings.mold_volume_cm3 > 1500 else SMALL)
    )
    if size == SMALL:
        runs.check_fine_enough(sheet, readings.sample_g, readings.retained_5000_g)
    runs.check_not_too_coarse(sheet, readings.sample_g, readings.retained_20000_g)
    sheet.put("blows", Exact(runs.BLOWS[size]))
    sheet.advice.append(
        f"Use the {size} mm mold: 3 layers, {runs.BLOWS[size]} blows each. Take {EXTRA_SOIL_KG[size]} kg more soil "
        "from beside the hole, and bring it to about optimum (3.1 to 3.3)."
    )
    return size


def _help_with_next_point(readings: Readings, sheet: Sheet, size: int, points: list[Point], last_pct: Exact) -> None:
    dry_soil = dry_basis(sheet.positive("remaining_wet_soil_g", readings.remaining_wet_soil_g), last_pct)
    sheet.put("remaining_dry_soil_g", dry_soil)
    water = sheet.put("next_water_g", dry_soil * STEP_PCT[size] / 100)
    distinct = peak.distinct_points(points)
    if not points or not peak.why_no_peak(points, sheet):
        return
    if not water.known:
        sheet.advice.append("For an extra point, weigh the remaining soil to see the water to add or dry off (3.5).")
    elif len(distinct) == 1:
        sheet.advice.append(
            f"For an extra point, add {water.text(1)} g of water if it seems dry, or dry that much off."
        )
    else:
        wetter = distinct[-1].dry_density_kg_m3 >= distinct[0].dry_density_kg_m3
        target = distinct[-1].moisture_pct + STEP_PCT[size] if wetter else distinct[0].moisture_pct - STEP_PCT[size]
        change = dry_soil * (target - last_pct) / 100
        sheet.advice.append(
            f"The {'wettest' if wetter else 'driest'} run is the densest: {'add' if change > 0 else 'dry off'} "
            f"{abs(change).text(1)} g of water, for a run at about {target.text(1)} %."
        )


def _minutes(sheet: Sheet, name: str, start: datetime | None, end: datetime | None) -> Exact:
    if not (start and end):
        return BLANK
    start, end = (moment if moment.tzinfo else moment.replace(tzinfo=UTC) for moment in (start, end))
    if end < start:
        sheet.error(IMPOSSIBLE, "The soil cannot be compacted before it is dug or wetted. Check the times.", name)
        return BLANK
    return sheet.put(name, Exact(int((end - start).total_seconds())) / 60)


def _check_times(readings: Readings, sheet: Sheet) -> None:
    since_dug = _minutes(sheet, "since_dug_min", readings.dug_at, readings.compacted_at)
    rested = _minutes(sheet, "rested_min", readings.wetted_at, readings.compacted_at)
    if readings.lime_treated:
        sheet.need(readings, "dug_at", "compacted_at")
        if since_dug > HOUR:
            message = (
                f"Lime-treated soil was compacted {since_dug.text(0)} minutes after the field test; the maximum is 60"
            )
            sheet.warn(
                "lime-delay", f"{message} (ATT-20 hint 4). Its maximum reads low.", "compacted_at", "Test again."
            )
    elif readings.soil_class in CLAYS:
        if readings.wetted_at:
            sheet.need(readings, "compacted_at")
        sheet.advice.append("If water is added to this clay, let it rest an hour before compacting (3.2 step 7).")
        if rested < HOUR:
            message = f"The clay rested {rested.text(0)} minutes after wetting; ATT-20 3.2 step 7 asks for 60."
            sheet.warn("clay-not-rested", message, "compacted_at", "Let it rest, and compact it again.")


METHOD = Method(
    key="ATT-20",
    name="One-point (ATT-20)",
    title="ATT-20, Moisture-Density Relation, One Point",
    units=SI,
    readings=Readings,
    work=work,
    rows=Rows("runs", "run", offered=3, most=runs.MOST_RUNS),
    sections=(
        Section(
            "Soil",
            (
                carried("", "field_test", "Serves only", shape=Shape.TEXT),
                *peak.SOIL_LINES,
                runs.MOLD_SIZE,
                worked("", "blows", "Blows per layer", 0, clause="ATT-20 3.3"),
            ),
        ),
        Section(
            "Times",
            (
                flag("lime_treated", "Treated with lime"),
                Line("dug_at", "Field test dug at", shape=Shape.MOMENT, optional=True),
                Line("wetted_at", "Water added at", shape=Shape.MOMENT, optional=True),
                Line("compacted_at", "Compacted at", shape=Shape.MOMENT, optional=True),
                worked("", "since_dug_min", "From field test to compaction", 0, optional=True),
                worked("", "rested_min", "Rest after wetting", 0, optional=True),
            ),
        ),
        Section("Oversize check", (*runs.OVERSIZE_CHECK.lines, *runs.RETAINED_20000), folded=True),
        *runs.run_sections(),
        Section(
            "Next point",
            (
                typed("", "remaining_wet_soil_g", "Wt. of wet soil for the next point", optional=True),
                worked(
                    "", "remaining_dry_soil_g", "Wt. of dry soil in it", optional=True, clause="ATT-20 3.5.1 step 4"
                ),
                worked("", "next_water_g", "Water to add or dry off", optional=True, clause="ATT-20 3.5"),
            ),
        ),
        runs.HAND_PEAK,
        runs.RESULT,
    ),
)
