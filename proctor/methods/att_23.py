"""ATT-23: the five-point curve of minus 5,000 µm soil, in the 102 mm mold."""

from dataclasses import dataclass

from equipment.methods.mold_volume import SMALL
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI
from proctor.methods import peak, runs

# ATT-23 3.2 step 17
SOAKING_HOURS = {
    **dict.fromkeys(("MH", "CI", "CH", "OH", "Pt"), 12),
    **dict.fromkeys(("CL", "ML", "OL", "GC", "SC"), 3),
    **dict.fromkeys(("GM", "SM"), 1),
    **dict.fromkeys(("GW", "GP", "SW", "SP"), 0),
}


@dataclass(frozen=True, kw_only=True)
class Readings(runs.Compaction):
    sample_g: Exact = BLANK
    retained_5000_g: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    runs.check_mold(readings, sheet, SMALL, "ATT-23")
    runs.check_fine_enough(sheet, readings.sample_g, readings.retained_5000_g)
    worked_runs, top = runs.work_curve(readings, sheet, runs.LEAST_SAMPLE_G)
    if top.known:
        _check_balance(sheet, runs.counted_points(worked_runs), top.moisture_pct)
    _advise(sheet, readings.soil_class, {run.number: run.wet_density_kg_m3 for run in worked_runs})


def _check_balance(sheet: Sheet, points: list[peak.Point], optimum: Exact) -> None:
    moistures = [point.moisture_pct.rounded(1) for point in points]
    counts = {"dry": sum(each < optimum for each in moistures), "wet": sum(each > optimum for each in moistures)}
    for side, count in counts.items():
        if count < 2:
            sheet.warn(
                "unbalanced-points",
                f"{'Only one run is' if count else 'No run is'} on the {side} side of the {optimum.text(1)} % "
                f"optimum; ATT-23 3.3 step 23 asks for two.",
                peak.OPTIMUM,
                f"Add a run on the {side} side.",
            )


def _advise(sheet: Sheet, soil_class: str, wet_densities: dict[int, Exact]) -> None:
    sheet.advice.append(
        "Start about 4 % below optimum, with 2,250 g of soil for each run. Add 40, 80, 120 and 160 g of water to "
        "runs 1 to 4, and hold run 5 back (3.2 steps 11 to 15)."
    )
    hours = SOAKING_HOURS.get(soil_class)
    if hours is None:
        sheet.advice.append("Choose the soil class to see how long the runs must soak.")
    elif hours:
        sheet.advice.append(f"{soil_class} soaks, covered, for at least {hours} h before compaction (3.2 step 17).")
    else:
        sheet.advice.append(f"{soil_class} needs no soaking time (3.2 step 17).")
    third, fourth = wet_densities.get(3, BLANK), wet_densities.get(4, BLANK)
    if 5 in wet_densities:
        return
    if fourth > third:
        sheet.advice.append("Run 4 is denser than run 3: add 200 g of water to run 5 and let it soak (3.3 step 23).")
    elif fourth <= third:
        sheet.advice.append("Run 4 is no denser than run 3: compact run 5 with no water added (3.3 step 23).")


METHOD = Method(
    key="ATT-23",
    name="Proctor (ATT-23)",
    title="ATT-23, Moisture-Density Relation, Standard Compaction, −5,000 µm Material",
    form="MAT 6-22",
    units=SI,
    readings=Readings,
    work=work,
    rows=runs.ROWS,
    sections=(
        Section("Soil", (*peak.SOIL_LINES, runs.MOLD_SIZE)),
        runs.OVERSIZE_CHECK,
        *runs.run_sections(),
        runs.HAND_PEAK,
        runs.RESULT,
    ),
)
