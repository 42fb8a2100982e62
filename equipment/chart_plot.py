"""A cylinder chart's picture. It plots the correction, where a slip of a few cm³ stands out as a spike."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from labsite.pdf.figures import draw_svg
from labsite.worksheet.units import UNITS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def chart_svg(outcome: dict[str, Any]) -> str:
    readings = [float(row["scale_reading"]) for row in outcome["rows"]]
    corrections = [float(row["actual_volume"]) - float(row["scale_reading"]) for row in outcome["rows"]]
    named = (re.match(r"Row (\d+)", found["message"]) for found in outcome["findings"])
    doubtful = [int(match[1]) - 1 for match in named if match]
    symbol = UNITS[outcome["units"].get("cylinder_unit", "cm3")].symbol

    def draw(axes: Axes) -> None:
        axes.plot(readings, corrections, color="black", linewidth=0.9)
        for index in doubtful:
            place = (readings[index], corrections[index])
            axes.plot(*place, "o", markersize=10, markerfacecolor="none", color="#b02a37")
            axes.annotate(f"row {index + 1}", place, (8, 0), textcoords="offset points", va="center")
        axes.set(xlabel=f"Scale reading, {symbol}", ylabel=f"Actual − scale, {symbol}")
        axes.grid()

    return draw_svg(draw, height=1.9) if len(readings) > 1 else ""
