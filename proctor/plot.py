"""The moisture-density plot of ATT-23 3.5 and 3.6. It draws what the outcome holds, and fits nothing itself."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from labsite.pdf.figures import GRID, Link, draw_svg
from labsite.pdf.reuse import reused
from labsite.records.facts.outcome import Figures, Outcome
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import in_us_words
from labsite.worksheet.units import UNITS, US, convert, density_unit
from labsite.worksheet.voids import zav_density
from proctor.methods.peak import MAXIMUM, OPTIMUM

if TYPE_CHECKING:
    from matplotlib.axes import Axes

XY = tuple[float, float]
MOST_COLUMNS, MOST_ROWS = 24, 16
FOOT, LEGEND_ROW = 0.98, 0.16
"""In inches: the room under the plot, which holds three rows of its legend, and that of each further row."""


@dataclass(frozen=True)
class Marks:
    """Field results, drawn on the curve."""

    label: str
    points: tuple[XY, ...]
    marker: str = "D"
    color: str = "#0b5394"


@dataclass(frozen=True)
class CurvePicture:
    units: str
    relative_density: str
    basis: str
    points: tuple[XY, ...]
    left_out: tuple[XY, ...]
    trace: tuple[XY, ...]
    peak: XY | None
    peak_label: str
    fitted: XY | None
    corrected: XY | None = None
    marks: tuple[Marks, ...] = ()
    zone: tuple[float, float, float, float] | None = None
    """What passes: least and most moisture, least and most density. An open side is infinite."""
    zone_label: str = ""
    links: tuple[Link, ...] = ()

    @classmethod
    def of(cls, curve: Outcome, *, supplied: bool) -> CurvePicture:
        figures, trace = curve.figures, curve.stored["trace"]
        rows = zip(curve.row_figures, curve.stored["rows"], strict=True)
        runs = [(_place(row, "moisture_pct", "dry_density_kg_m3"), "left_out" in texts) for row, texts in rows]
        peak, by_hand = place_of(figures), "Peak as supplied" if supplied else "Peak set by hand"
        name = by_hand if place_of(figures, "peak_") else "Peak" if trace else "Highest run"
        return cls(
            units=curve.units["units"],
            relative_density=str(figures["relative_density_used"].number),
            basis="given" if "relative_density" in curve.readings else "assumed",
            points=tuple(point for point, out in runs if point and not out),
            left_out=tuple(point for point, out in runs if point and out),
            trace=tuple((x, y) for x, y in trace),
            peak=peak,
            peak_label=f"{name}: {figures[MAXIMUM].number} at {figures[OPTIMUM].number} %" if peak else "",
            fitted=place_of(figures, "fitted_"),
            corrected=place_of(figures, "corrected_"),
        )

    @property
    def unit(self) -> str:
        return density_unit(self.units)

    def zav(self, moisture: float) -> float:
        density = zav_density(Exact(f"{moisture:.4f}"), Exact(self.relative_density), self.units)
        return float(convert(density, "kg_m3", self.unit))


def _place(figures: Figures, moisture: str, density: str) -> XY | None:
    return (float(figures[moisture]), float(figures[density])) if moisture in figures and density in figures else None


def place_of(figures: Figures, prefix: str = "", unit: str = "") -> XY | None:
    """Of the peak that counts or, by its lines' prefix, of the given, fitted or corrected one."""
    place = _place(figures, prefix + OPTIMUM, prefix + MAXIMUM)
    return (place[0], float(figures.exact(f"{prefix}max_dry_density_{unit}"))) if place and unit else place


def grid(low: float, high: float, finest: float, most: int) -> list[float]:
    """Lines `finest` apart that enclose the range, or 2, 4 (or 5), 10… times as far where there would be too many."""
    for step in _steps(finest):
        first, last = math.floor(low / step), math.ceil(high / step)
        if last - first <= most:
            break
    return [index * step for index in range(first, max(last, first + 1) + 1)]


def _steps(finest: float) -> Iterator[float]:
    for power in range(30):
        for factor in (1, 2, 4) if finest == 25 else (1, 2, 5):
            yield finest * factor * 10**power


def curve_svg(picture: CurvePicture, width: float = 7.4, height: float = 3.9) -> str:
    """Sizes are in inches."""
    places = [*picture.points, *picture.left_out, *picture.trace, *filter(None, [picture.peak, picture.corrected])]
    places += [point for marks in picture.marks for point in marks.points]
    if not places:
        return ""
    finest = 1 if picture.units == US else 25
    moistures, densities = [x for x, _ in places], [y for _, y in places]
    if picture.zone:
        moistures += [edge for edge in picture.zone[:2] if 0 < edge < 100]
        densities.append(picture.zone[2])
    reach = 0.5 if len(picture.points) > 2 else 2
    # Far enough to the wet side for the zero-air-voids line to show.
    wettest, top = max(moistures) + reach, max(densities) + 2 * finest
    while picture.zav(wettest - 1 if wettest > 1 else 0) > top and wettest < max(moistures) + 15:
        wettest += 1
    columns = grid(max(0, min(moistures) - reach), wettest, 1, MOST_COLUMNS)
    margin = finest * (0.4 if len(picture.points) > 2 else 3)
    rows = grid(max(0, min(densities) - margin), max(top, max(densities) + margin), finest, MOST_ROWS)

    ncols = 3 if width > 6 else 2 if width > 5 else 1
    keyed = [picture.zone, picture.points, picture.left_out, picture.fitted, picture.corrected, picture.peak]
    keys = 1 + sum(map(bool, [*keyed, *(marks.points for marks in picture.marks)]))
    foot = FOOT + LEGEND_ROW * max(0, math.ceil(keys / ncols) - 3)

    def draw(axes: Axes) -> None:
        _draw(axes, picture, columns, rows)
        # The labels and the legend keep their distance in inches, whatever the plot's size.
        across, up = 1 / (width - 0.9), 1 / (height - foot)
        on_axes: dict[str, Any] = {"transform": axes.transAxes}
        axes.text(0.5, -0.24 * up, "Moisture content, %", ha="center", va="top", **on_axes)
        symbol = UNITS[picture.unit].symbol
        axes.text(-0.44 * across, 0.5, f"Dry density, {symbol}", ha="right", va="center", rotation=90, **on_axes)
        anchor = (0.5 - 0.2 * across, -0.36 * up)
        axes.legend(
            loc="upper center", bbox_to_anchor=anchor, ncols=ncols, frameon=False, columnspacing=0.9, labelspacing=0.25
        )

    return reused(repr((picture, width, height)), lambda: draw_svg(draw, width, height, foot=foot, links=picture.links))


def _draw(axes: Axes, picture: CurvePicture, columns: list[float], rows: list[float]) -> None:
    def dots(points: tuple[XY, ...], label: str, marker: str, **style: Any) -> None:
        if points:
            axes.plot(*zip(*points, strict=True), linestyle="none", marker=marker, label=label, **style)

    along = [columns[0] + (columns[-1] - columns[0]) * step / 30 for step in range(31)]
    ceiling = [picture.zav(x) for x in along]
    if picture.zone:
        left, right = max(picture.zone[0], columns[0]), min(picture.zone[1], columns[-1])
        span = [left + (right - left) * step / 20 for step in range(21)]
        tops = [max(picture.zone[2], min(picture.zone[3], picture.zav(x), rows[-1])) for x in span]
        style: dict[str, Any] = {"facecolor": "#d5ecd9", "edgecolor": "#146c43", "linewidth": 0.7, "zorder": 0.4}
        axes.fill_between(span, picture.zone[2], tops, label=picture.zone_label, **style)
    assumed = ", assumed" if picture.basis == "assumed" else ""
    label = f"Zero air voids (relative density {picture.relative_density}{assumed})"
    label = in_us_words(label) if picture.unit == "pcf" else label
    axes.plot(along, ceiling, "--", color="black", linewidth=0.9, label=label)
    if picture.trace:
        axes.plot(*zip(*picture.trace, strict=True), color="black", linewidth=1.3)
    dots(picture.points, "Test points", "o", color="black", markersize=5)
    dots(picture.left_out, "Left out", "x", color="black", markersize=6)
    dots((picture.fitted,) if picture.fitted else (), "Fitted peak", "+", color="black", markersize=11)
    dots((picture.corrected,) if picture.corrected else (), "Corrected for oversize", "*", color="black", markersize=10)
    if picture.peak:
        x, y = picture.peak
        axes.plot([columns[0], x, x], [y, y, rows[0]], ":", color="black", linewidth=0.8)
        dots((picture.peak,), picture.peak_label, "^", color="black", markerfacecolor="white", markersize=8)
    for marks in picture.marks:
        dots(
            marks.points,
            marks.label,
            marks.marker,
            color=marks.color,
            markersize=9 if marks.marker in "X^" else 6.5,
            markeredgewidth=0,
        )
    _draw_grid(axes, columns, rows)


def _draw_grid(axes: Axes, columns: list[float], rows: list[float]) -> None:
    """As one line and plain texts, since matplotlib's own ticks take longer to make than the rest of the plot."""
    left, right, bottom, top = columns[0], columns[-1], rows[0], rows[-1]
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.xaxis.set_visible(False)
    axes.yaxis.set_visible(False)
    strokes = [((x, x), (bottom, top)) for x in columns] + [((left, right), (y, y)) for y in rows]
    xs, ys = ([value for stroke in strokes for value in (*stroke[axis], math.nan)] for axis in (0, 1))
    axes.plot(xs, ys, color=GRID, linewidth=0.4, zorder=0.5)
    for x in columns:
        axes.text(x, -0.03, f"{x:.0f}", ha="center", va="top", transform=axes.get_xaxis_transform())
    for y in rows:
        axes.text(-0.008, y, f"{y:.0f}", ha="right", va="center_baseline", transform=axes.get_yaxis_transform())
