"""The grading curve and the plasticity chart."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from labsite.pdf.figures import draw_svg
from labsite.pdf.reuse import reused
from labsite.records.facts.outcome import Outcome
from labsite.worksheet.sieves import us_sieve
from labsite.worksheet.units import US
from proctor.methods.grading import Grading

if TYPE_CHECKING:
    from matplotlib.axes import Axes


US_TICKS_MM = ("75", "19", "4.75", "0.425", "0.075")
ZONE_LABELS = {
    "CL": ((44, 23), (30, 10)),
    "CH": ((64, 41), (77, 50)),
    "ML": ((44, 5), (33, 1)),
    "MH": ((72, 18), (88, 30)),
}
"""Each zone's label takes its second place where the soil's point would hide it in the first."""


def grading_svg(test: Outcome, grading: Grading, width: float = 7.4, height: float = 3.2) -> str:
    """`test` gives the units and the gradation limits."""

    def along(name: str) -> list[tuple[float, float]]:
        rows = [row for row in test.row_figures if name in row and "size_mm" in row]
        return sorted((float(row["size_mm"]), float(row[name])) for row in rows if row["size_mm"].number > 0)

    points = sorted((float(size), float(passing)) for size, passing in grading if size > 0)
    envelope, is_us = [along("least_passing_pct"), along("most_passing_pct")], test.units["units"] == US

    def draw(axes: Axes) -> None:
        axes.semilogx(*zip(*points, strict=True), "o-", color="black", markersize=4)
        for side in filter(None, envelope):
            axes.plot(*zip(*side, strict=True), "_--", color="#55616d", linewidth=0.8)
        sizes = (min(0.05, points[0][0] / 1.2), max(100, points[-1][0] * 1.2))
        axes.set(xlim=sizes[::-1], ylim=(0, 102), yticks=range(0, 101, 20), xlabel="Opening, mm", ylabel="Passing, %")
        axes.xaxis.set_major_formatter(lambda size, _: f"{size:g}")
        if is_us:
            ticks = [*US_TICKS_MM, *["0.002"] * (sizes[0] < 0.002)]
            axes.set_xticks([float(size) for size in ticks], [us_sieve(size) for size in ticks])
            axes.set_xlabel("Sieve")
            axes.minorticks_off()
        axes.grid(which="major" if is_us else "both")

    drawn = repr((points, envelope, is_us, width, height))
    return reused(drawn, lambda: draw_svg(draw, width, height)) if points else ""


def plasticity_svg(test: Outcome, width: float = 7.4, height: float = 3.2) -> str:
    if "plasticity_index" not in test.figures:
        return ""
    liquid, index = (float(test.figures[name]) for name in ("liquid_limit", "plasticity_index"))
    right, top = max(100, liquid + 10), max(60, index + 10)

    def draw(axes: Axes) -> None:
        axes.plot([4, 25.5, right], [4, 4, 0.73 * (right - 20)], color="black", linewidth=0.9)
        axes.plot([7, 29.6], [7, 7], [50, 50], [0, top], color="black", linewidth=0.6)
        axes.plot([16, right], [7, 0.9 * (right - 8)], ":", color="black", linewidth=0.8)
        for symbol, places in ZONE_LABELS.items():
            place = max(places, key=lambda each: min(math.dist(each, (liquid, index)), 10))
            axes.text(*place, symbol, color="#55616d", ha="center")
        axes.plot([liquid], [index], "o", color="black", markersize=7)
        axes.set(xlim=(0, right), ylim=(0, top), xlabel="Liquid limit", ylabel="Plasticity index")
        axes.grid()

    return reused(repr(("chart", liquid, index, width, height)), lambda: draw_svg(draw, width, height))
