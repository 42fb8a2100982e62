"""The compacted runs of a moisture-density test: lines A to N of MAT 6-22 (ATT-23 3.4)."""

from dataclasses import dataclass
from typing import Any

from equipment.methods.mold_volume import LARGE, MOLD_SIZES, SMALL, mold_size
from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Rows, Section, carried, text, typed, worked
from labsite.worksheet.moisture import MoistureSample, dry_basis, moisture_content
from labsite.worksheet.sheet import Sheet
from proctor.methods import peak
from proctor.methods.peak import Point

MOST_RUNS = 10
LEAST_SAMPLE_G = Exact(250)
MOST_RETAINED_PCT, MOST_COARSE_PCT = 7, 30
BLOWS = {SMALL: 25, LARGE: 56}


@dataclass(frozen=True, kw_only=True)
class Run(MoistureSample):
    soil_mold_g: Exact = BLANK
    water_added_g: Exact = BLANK
    left_out: str = ""
    """The reason why this run does not count."""

    @property
    def begun(self) -> bool:
        return (
            self.soil_mold_g.known or self.wet_soil_pan_g.known or self.dry_soil_pan_g.known or self.moisture_pct.known
        )


@dataclass(frozen=True, kw_only=True)
class Compaction(peak.Soil):
    mold_diameter_mm: Exact = BLANK
    mold_volume_cm3: Exact = BLANK
    mold_g: Exact = BLANK
    runs: tuple[Run, ...] = ()
    tared: bool = False


@dataclass(frozen=True)
class WorkedRun:
    number: int
    wet_density_kg_m3: Exact
    point: Point
    counts: bool


def work_runs(test: Compaction, sheet: Sheet, gravity: Exact, least_sample_g: Exact) -> list[WorkedRun]:
    sheet.need(test, "mold_volume_cm3", "mold_g")
    volume = sheet.positive("mold_volume_cm3", test.mold_volume_cm3)
    if len(test.runs) > MOST_RUNS:
        sheet.error("too-many-runs", f"There are {len(test.runs)} runs; a sheet holds {MOST_RUNS}. Remove some.")
    worked_runs = []
    for number, run in enumerate(test.runs, 1):
        column = sheet.row(number, quiet=bool(run.left_out))
        if not run.begun:
            continue
        column.need(run, "soil_mold_g")
        wet_soil = column.put_net("wet_soil_g", run.soil_mold_g - test.mold_g, check="soil_mold_g")
        wet_density = 1000 * wet_soil / volume
        moisture = moisture_content(run, column, least_wet_g=least_sample_g)
        point = Point(moisture, dry_basis(wet_density, moisture))
        column.put("dry_density_kg_m3", point.dry_density_kg_m3)
        peak.check_point(column, point, gravity, "moisture_pct", "dry_density_kg_m3")
        worked_runs.append(WorkedRun(number, column.put("wet_density_kg_m3", wet_density), point, not run.left_out))
        if run.left_out:
            sheet.note("run-left-out", f"Run {number} is left out of the curve: {run.left_out}")
    return worked_runs


def counted_points(runs: list[WorkedRun]) -> list[Point]:
    return [run.point for run in runs if run.counts and run.point.known]


def work_curve(test: Compaction, sheet: Sheet, least_sample_g: Exact) -> tuple[list[WorkedRun], Point]:
    """The runs and the printed peak of a full curve."""
    gravity = peak.relative_density(test, sheet)
    runs = work_runs(test, sheet, gravity, least_sample_g)
    points, found = counted_points(runs), Point()
    if problem := peak.why_no_peak(points, sheet):
        sheet.error("no-peak", problem, peak.MAXIMUM)
    else:
        found = peak.fitted_peak(points, sheet)
    return runs, peak.settle_peak(sheet, points, found, peak.given_peak(test.peak, sheet), gravity)


def check_mold(test: Compaction, sheet: Sheet, needed_mm: int, why: str) -> None:
    size = mold_size(test.mold_diameter_mm, sheet)
    if size and size != needed_mm:
        names = dict(MOLD_SIZES)
        sheet.error("wrong-mold", f"This mold is {names[str(size)]}, but {why} needs {names[str(needed_mm)]}.", "mold")


def retained_share(sheet: Sheet, sample_g: Exact, retained_g: Exact, *, typed_on: str, line: str) -> Exact:
    """The printed percentage held on a sieve (ATT-23 3.2 step 6)."""
    if retained_g.known and not sample_g.known:
        sheet.missing("sample_g")
    if retained_g > sample_g:
        sheet.error(
            IMPOSSIBLE, f"{sheet.says(typed_on, retained_g)}, more than the whole sample. Check both.", typed_on
        )
    return sheet.put(line, 100 * retained_g / (sheet.positive("sample_g", sample_g) if retained_g.known else BLANK))


def check_fine_enough(sheet: Sheet, sample_g: Exact, retained_g: Exact) -> None:
    if sample_g.known and not retained_g.known:
        sheet.missing("retained_5000_g")
    retained = retained_share(sheet, sample_g, retained_g, typed_on="retained_5000_g", line="retained_pct")
    if retained > MOST_RETAINED_PCT:
        sheet.error(
            "wrong-procedure",
            f"{retained.text(1)} % is retained on the 5,000 µm sieve; the 102 mm mold allows 7.0 %. "
            "Use the 152 mm mold (ATT-19).",
            "retained_5000_g",
        )


def check_not_too_coarse(sheet: Sheet, sample_g: Exact, retained_g: Exact) -> None:
    retained = retained_share(sheet, sample_g, retained_g, typed_on="retained_20000_g", line="retained_20000_pct")
    if retained > MOST_COARSE_PCT:
        message = f"{retained.text(1)} % is retained on the 20,000 µm sieve; ATT-20 3.1 allows 30 %. Stop this test."
        sheet.error("too-coarse", message, "retained_20000_g")


ROWS = Rows("runs", "run", offered=5, most=MOST_RUNS)
MOLD_SIZE = carried("", "mold_diameter_mm", "Mold size", 0, choices=MOLD_SIZES)
SAMPLE = typed("", "sample_g", "Wt. of total sample", optional=True, clause="ATT-23 3.2 step 3")
OVERSIZE_CHECK = Section(
    "Oversize check",
    (
        SAMPLE,
        typed("", "retained_5000_g", "Wt. retained on 5,000 µm", optional=True, clause="ATT-23 3.2 step 5"),
        worked("", "retained_pct", "Retained on 5,000 µm", 1, optional=True, clause="ATT-23 3.2 step 6"),
    ),
)
RETAINED_20000 = (
    typed("", "retained_20000_g", "Wt. retained on 20,000 µm", optional=True),
    worked("", "retained_20000_pct", "Retained on 20,000 µm", optional=True),
)
HAND_PEAK = Section(
    "Peak set by hand",
    (*peak.GIVEN_PEAK_LINES, text("peak_reason", "Peak set by hand, because", optional=True)),
    folded=True,
)
RESULT = Section("Result", peak.RESULT_LINES)


def run_sections(*, mass_by: str = "", pan_by: str = "") -> tuple[Section, Section]:
    """`mass_by` and `pan_by` name the readings that hold each balance's unit, where the method lets it vary."""
    mass: dict[str, Any] = {"unit_by": mass_by, "per_row": True}
    pan: dict[str, Any] = {"unit_by": pan_by, "per_row": True}
    empty_mold = "empty_mold" if mass_by else ""
    density = {"unit_by": "units", "per_row": True}
    return (
        Section(
            "Density",
            (
                carried("A", "mold_volume_cm3", "Volume of mold", 0, unit_by="units", clause="ATT-23 3.3 step 1"),
                typed("B", "soil_mold_g", "Wt. of wet sample + mold", clause="ATT-23 3.3 step 17", **mass),
                typed(
                    "C",
                    "mold_g",
                    "Wt. of mold",
                    unit_by=mass_by,
                    stored_as=empty_mold,
                    is_tare=True,
                    hint="Blank: as calibrated.",
                ),
                worked("D", "wet_soil_g", "Wt. of wet sample", 1, "B − C", clause="ATT-23 3.4 step 1", **mass),
                worked("E", "wet_density_kg_m3", "Wet density", 0, "D / A" if mass_by else "1000 D / A", **density),
                worked("F", "dry_density_kg_m3", "Dry density", 0, "100 E / (100 + N)", **density),
            ),
        ),
        Section(
            "Moisture content",
            (
                typed("G", "water_added_g", "Moisture added", 0, per_row=True, clause="ATT-23 3.2 step 15"),
                text("pan_number", "Container no.", letter="H", per_row=True),
                typed("I", "wet_soil_pan_g", "Wt. of wet sample + tare", clause="ATT-23 3.3 step 20", **pan),
                typed("J", "dry_soil_pan_g", "Wt. of dry sample + tare", clause="ATT-23 3.4 step 3", **pan),
                typed(
                    "K",
                    "pan_g",
                    "Tare of container",
                    tare_of="pan_number",
                    is_tare=True,
                    clause="ATT-23 3.3 step 18",
                    **pan,
                ),
                worked("L", "water_g", "Wt. of water", 1, "I − J", clause="ATT-23 3.4 step 4", **pan),
                worked("M", "dry_soil_g", "Wt. of dry soil", 1, "J − K", clause="ATT-23 3.4 step 5", **pan),
                worked("N", "moisture_pct", "Moisture content", 1, "100 L / M", per_row=True),
                text("left_out", "Left out, because", per_row=True, optional=True),
                TARED,
            ),
        ),
    )
