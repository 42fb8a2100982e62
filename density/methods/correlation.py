"""Paired tests on one soil, which give a gauge's offsets or a microwave's (after ATT-48 and ATT-15 IV).

We have not seen those methods' formulas. The offsets are the difference of the means, and k of the mean moistures.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from labsite.worksheet import voids
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Rows, Section, choice, text, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import check_moisture
from labsite.worksheet.sheet import Sheet

LEAST_PAIRS, FULL_PAIRS = 3, 10
STRAY_KG_M3, STRAY_POINTS = 80, 3
DENSITIES, MOISTURES = (
    ("gauge_wet_density_kg_m3", "true_wet_density_kg_m3"),
    ("quick_moisture_pct", "oven_moisture_pct"),
)


@dataclass(frozen=True)
class Pair:
    tests: str = ""
    gauge_wet_density_kg_m3: Exact = BLANK
    true_wet_density_kg_m3: Exact = BLANK
    quick_moisture_pct: Exact = BLANK
    oven_moisture_pct: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    pairs: tuple[Pair, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    names = [name for name in (*DENSITIES, *MOISTURES) if name in sheet.lines]
    begun = [(n, pair) for n, pair in enumerate(readings.pairs, 1) if any(getattr(pair, name).known for name in names)]
    for number, pair in begun:
        sheet.row(number).need(pair, *names)
        for name in MOISTURES:
            check_moisture(sheet.row(number), name, getattr(pair, name))
    sheet.put("pair_count", Exact(len(begun)))
    if len(begun) < LEAST_PAIRS:
        sheet.missing("oven_moisture_pct", f"A correlation needs at least {LEAST_PAIRS} pairs; ten are usual.")
        return
    if len(begun) < FULL_PAIRS:
        sheet.warn("few-pairs", f"This has {len(begun)} pairs; ten are usual.", "pair_count")
    quick, oven = _means(sheet, begun, MOISTURES, STRAY_POINTS)
    sheet.put("moisture_offset_k", 1000 * (oven - quick) / (100 + quick))
    if DENSITIES[0] in names:
        by_gauge, true = _means(sheet, begun, DENSITIES, STRAY_KG_M3)
        sheet.put("density_offset_kg_m3", true - by_gauge)
        if true < voids.PLAUSIBLE_KG_M3[0] or true > 3000:
            fact = f"The mean wet density is {sheet.show(DENSITIES[1], true)}, which no soil has."
            sheet.warn("implausible-density", fact, "density_unit", "Check the unit.")


def _means(sheet: Sheet, pairs: Sequence[tuple[int, Pair]], names: tuple[str, str], stray: int) -> tuple[Exact, Exact]:
    """One mistyped pair would shift every test on this soil, so each is held to the rest."""
    first, second = (mean(getattr(pair, name) for _, pair in pairs) for name in names)
    for number, pair in pairs:
        gap = getattr(pair, names[1]) - getattr(pair, names[0])
        of_the_rest = ((second - first) * len(pairs) - gap) / (len(pairs) - 1)
        if abs(gap - of_the_rest) > stray:
            fact = (
                f"Its two differ by {sheet.show(names[1], gap)}, and the others by {sheet.show(names[1], of_the_rest)}."
            )
            sheet.row(number).warn("pairs-disagree", fact, names[1], "Check it, or remove it.")
    return first, second


ROWS = Rows("pairs", "pair", offered=5, most=12)
TESTS = text("tests", "Site or test nos.", per_row=True, optional=True)
OVEN = typed("D", "oven_moisture_pct", "Oven moisture", per_row=True)
COUNT = worked("", "pair_count", "Pairs", 0)
K = worked("", "moisture_offset_k", "Moisture offset, k", 1, "1000 (D − C) / (100 + C), of the means", key_result=True)
IN_UNIT: dict[str, Any] = {"unit_by": "density_unit", "per_row": True}
OF_A_GAUGE = Method(
    key="gauge-correlation",
    name="Gauge correlation",
    title="Correlation of a nuclear gauge with direct tests on one soil",
    readings=Readings,
    work=work,
    rows=ROWS,
    sections=(
        Section(
            "Unit", (choice("density_unit", "Densities are in", (("kg_m3", "kg/m³"), ("pcf", "pcf")), default="kg_m3"),)
        ),
        Section(
            "Paired tests, with no offset in the gauge",
            (
                TESTS,
                typed("A", DENSITIES[0], "Wet density by gauge", 0, **IN_UNIT),
                typed("B", DENSITIES[1], "Wet density by balloon or cone", 0, **IN_UNIT),
                typed("C", MOISTURES[0], "Moisture by gauge", per_row=True),
                OVEN,
            ),
        ),
        Section(
            "Offsets",
            (
                COUNT,
                worked(
                    "",
                    "density_offset_kg_m3",
                    "Density offset",
                    0,
                    "B − A, of the means",
                    unit_by="density_unit",
                    key_result=True,
                ),
                K,
            ),
        ),
    ),
)
OF_A_MICROWAVE = Method(
    key="microwave-correlation",
    name="Microwave correlation",
    title="Correlation of a microwave with the oven on one soil",
    readings=Readings,
    work=work,
    rows=ROWS,
    sections=(
        Section("Paired samples", (TESTS, typed("C", MOISTURES[0], "Moisture by microwave", per_row=True), OVEN)),
        Section("Offset", (COUNT, K)),
    ),
)
