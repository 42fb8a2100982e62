"""ATT-19: the curve of soil with rock in it, in the 152 mm mold. It shares ATT-23's arithmetic."""

from dataclasses import dataclass

from equipment.methods.mold_volume import LARGE
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI
from proctor.methods import peak, runs


@dataclass(frozen=True, kw_only=True)
class Readings(runs.Compaction):
    sample_g: Exact = BLANK
    retained_5000_g: Exact = BLANK
    retained_20000_g: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    runs.check_mold(readings, sheet, LARGE, "ATT-19")
    runs.retained_share(
        sheet, readings.sample_g, readings.retained_5000_g, typed_on="retained_5000_g", line="retained_pct"
    )
    runs.check_not_too_coarse(sheet, readings.sample_g, readings.retained_20000_g)
    runs.work_curve(readings, sheet, runs.LEAST_SAMPLE_G)
    sheet.advice.append(f"3 layers, {runs.BLOWS[LARGE]} blows each, with the 2.5 kg rammer (ATT-8 3.7).")


METHOD = Method(
    key="ATT-19",
    name="Proctor, 152 mm (ATT-19)",
    title="ATT-19, Moisture-Density Relation, +5,000 µm Material",
    units=SI,
    readings=Readings,
    work=work,
    rows=runs.ROWS,
    sections=(
        Section("Soil", (*peak.SOIL_LINES, runs.MOLD_SIZE)),
        Section("Oversize check", (*runs.OVERSIZE_CHECK.lines, *runs.RETAINED_20000)),
        *runs.run_sections(),
        runs.HAND_PEAK,
        runs.RESULT,
    ),
)
