"""A volutester's cylinder chart (ATT-8 Figure 4): actual volume against scale reading."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import THERMOMETER, Rows, Section, choice, temperature, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import convert

CYLINDER_UNITS = (("cm3", "cm³"), ("ft3", "ft³"))
# Figure 4's rows lie within 1 cm³ of the line through their neighbours.
ODD_ROW_CM3 = Exact(3)
ODD_ROW_SHARE = Exact("0.02")
MOST_NAMED = 5
MOST_ROWS = 2000


@dataclass(frozen=True)
class ChartRow:
    scale_reading: Exact = BLANK
    actual_volume: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    cylinder_unit: str = "cm3"
    water_temperature_c: Exact = BLANK
    temperature_correction: Exact = BLANK
    rows: tuple[ChartRow, ...] = field(default=(), metadata={"most": MOST_ROWS})


def actual_volume(chart: Sequence[ChartRow], reading: Exact) -> Exact:
    """A straight line between the two nearest rows. Blank beyond the chart, which is never extended."""
    if not chart or not chart[0].scale_reading <= reading <= chart[-1].scale_reading:
        return BLANK
    index = bisect_left(chart, reading, key=lambda row: row.scale_reading)
    return chart[0].actual_volume if index == 0 else _between(chart[index - 1], chart[index], reading)


def _between(low: ChartRow, high: ChartRow, reading: Exact) -> Exact:
    share = (reading - low.scale_reading) / (high.scale_reading - low.scale_reading)
    return low.actual_volume + share * (high.actual_volume - low.actual_volume)


def falling_rows(chart: Sequence[ChartRow]) -> list[int]:
    """The rows, counted from 1, that do not rise above the one before in both columns."""
    return [
        number
        for number, (low, high) in enumerate(pairwise(chart), 2)
        if not (high.scale_reading > low.scale_reading and high.actual_volume > low.actual_volume)
    ]


def work(readings: Readings, sheet: Sheet) -> None:
    chart = readings.rows
    if len(chart) < 2:
        sheet.missing("rows", "The chart needs at least two rows. Paste it, or choose its file.")
        return
    sheet.put("row_count", Exact(len(chart)))
    sheet.put("lowest_reading", chart[0].scale_reading)
    sheet.put("highest_reading", chart[-1].scale_reading)

    def pair(row: ChartRow) -> str:
        return (
            f"{sheet.digits('scale_reading', row.scale_reading)} → {sheet.digits('actual_volume', row.actual_volume)}"
        )

    falling = falling_rows(chart)
    for number in falling[:MOST_NAMED]:
        sheet.error(
            IMPOSSIBLE,
            f"Row {number} ({pair(chart[number - 1])}) does not rise above row {number - 1} "
            f"({pair(chart[number - 2])}). Both columns must rise: correct one of the two rows.",
            "rows",
        )
    if falling:
        return
    unit = readings.cylinder_unit or "cm3"
    if not 100 <= convert(chart[-1].scale_reading, unit, "cm3") <= 50_000:
        message = f"{sheet.says('highest_reading', chart[-1].scale_reading)}. No cylinder is that size."
        sheet.warn("implausible-chart", message, "cylinder_unit", "Check the unit.")
    for number, expected in _odd_rows(chart, convert(ODD_ROW_CM3, "cm3", unit))[:MOST_NAMED]:
        sheet.warn(
            "chart-row-odd",
            f"Row {number} ({pair(chart[number - 1])}) is out of line: its neighbours suggest "
            f"{sheet.show('actual_volume', expected)}.",
            "rows",
            "Check it against the paper chart.",
        )


def doubtful_rows(chart: Sequence[ChartRow], unit: str) -> list[int]:
    """Those that its findings name, counted from 1."""
    odd = falling_rows(chart) or [number for number, _ in _odd_rows(chart, convert(ODD_ROW_CM3, "cm3", unit))]
    return odd[:MOST_NAMED]


def _odd_rows(chart: Sequence[ChartRow], least_gap: Exact) -> list[tuple[int, Exact]]:
    """A mistyped row also pulls its neighbours out of line, so only the worst of a cluster is named."""
    gaps: dict[int, tuple[Exact, Exact]] = {}
    for index in range(1, len(chart) - 1):
        low, row, high = chart[index - 1 : index + 2]
        expected = _between(low, high, row.scale_reading)
        gap = abs(row.actual_volume - expected)
        if gap > least_gap and gap > ODD_ROW_SHARE * (high.scale_reading - low.scale_reading):
            gaps[index + 1] = (gap, expected)
    return [
        (number, expected)
        for number, (gap, expected) in gaps.items()
        if all(gap >= gaps[beside][0] for beside in (number - 1, number + 1) if beside in gaps)
    ]


METHOD = Method(
    key="cylinder-chart",
    name="Cylinder chart",
    title="Volutester cylinder calibration chart (ATT-8 Figure 4)",
    readings=Readings,
    work=work,
    rows=Rows("rows", "row", offered=0, most=MOST_ROWS, pasted=True),
    sections=(
        Section(
            "Cylinder",
            (
                choice("cylinder_unit", "Graduated in", CYLINDER_UNITS, default="cm3"),
                THERMOMETER,
                temperature("", "water_temperature_c", "Water temperature", 0, hint="For the record only."),
                typed("", "temperature_correction", "Temperature correction", 0),
                worked("", "row_count", "Rows in the chart", 0, key_result=True),
                worked("", "lowest_reading", "Lowest scale reading", 0, unit_by="cylinder_unit"),
                worked("", "highest_reading", "Highest scale reading", 0, unit_by="cylinder_unit"),
            ),
        ),
        Section(
            "Chart",
            (
                typed("", "scale_reading", "Scale reading", 0, unit_by="cylinder_unit", per_row=True),
                typed("", "actual_volume", "Actual volume", 0, unit_by="cylinder_unit", per_row=True),
            ),
        ),
    ),
)
