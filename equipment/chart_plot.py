"""A cylinder chart's picture. It plots the correction, where a slip of a few cm³ stands out as a spike."""

from __future__ import annotations

from typing import TYPE_CHECKING

from equipment.methods.cylinder_chart import ChartRow, doubtful_rows
from labsite.pdf.figures import draw_svg
from labsite.records.facts.outcome import Outcome
from labsite.worksheet.units import UNITS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def chart_svg(chart: Outcome) -> str:
    rows = [ChartRow(row.exact("scale_reading"), row.exact("actual_volume")) for row in chart.row_figures]
    readings = [float(row.scale_reading) for row in rows]
    corrections = [float(row.actual_volume - row.scale_reading) for row in rows]
    unit = chart.units.get("cylinder_unit", "cm3")
    doubtful, symbol = [number - 1 for number in doubtful_rows(rows, unit)], UNITS[unit].symbol

    def draw(axes: Axes) -> None:
        axes.plot(readings, corrections, color="black", linewidth=0.9)
        for index in doubtful:
            place = (readings[index], corrections[index])
            axes.plot(*place, "o", markersize=10, markerfacecolor="none", color="#b3202c")
            axes.annotate(f"row {index + 1}", place, (8, 0), textcoords="offset points", va="center")
        axes.set(xlabel=f"Scale reading, {symbol}", ylabel=f"Actual − scale, {symbol}")
        axes.grid()

    return draw_svg(draw, height=1.9) if len(readings) > 1 else ""
