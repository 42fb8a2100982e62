"""From the points of a curve to its maximum dry density and optimum moisture (ATT-23 3.5 to 3.7)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from labsite.worksheet import voids
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Shape, choice, typed, worked
from labsite.worksheet.moisture import check_moisture
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import convert
from proctor.methods.fit import fit_curve

MAXIMUM, OPTIMUM = "max_dry_density_kg_m3", "optimum_moisture_pct"
MOST_ABOVE_KG_M3, MOST_BELOW_KG_M3 = 25, 10
SECOND_PEAK_WITHIN_PCT, LEAST_DIP_KG_M3 = 2, 10


@dataclass(frozen=True)
class Point:
    moisture_pct: Exact = BLANK
    dry_density_kg_m3: Exact = BLANK

    @property
    def known(self) -> bool:
        return self.moisture_pct.known and self.dry_density_kg_m3.known


@dataclass(frozen=True)
class Peak:
    max_dry_density_kg_m3: Exact = BLANK
    optimum_moisture_pct: Exact = BLANK
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Soil:
    soil_class: str = ""
    relative_density: Exact = BLANK
    peak: Peak = Peak()
    """Set by hand, or reported by another lab."""
    relative_density_measured: bool = False
    """It is that of the sample's specific gravity test."""


def relative_density(soil: Soil, sheet: Sheet) -> Exact:
    assumed = Exact(voids.RELATIVE_DENSITIES.get(soil.soil_class)).otherwise(voids.USUAL_RELATIVE_DENSITY)
    value = voids.checked_relative_density(soil.relative_density, sheet).otherwise(assumed).rounded(3)
    sheet.write("relative_density_used", value.decimal(2 if value.rounded(2) == value else 3))
    if soil.relative_density.rounded(3) != value:
        sheet.assumed.add("relative_density")
    basis = "measured" if soil.relative_density_measured else "given"
    sheet.results["relative_density_basis"] = "assumed" if "relative_density" in sheet.assumed else basis
    return value


def check_point(sheet: Sheet, point: Point, gravity: Exact, moisture_line: str, density_line: str) -> None:
    check_moisture(sheet, moisture_line, point.moisture_pct)
    assumed = "relative_density" in sheet.assumed
    voids.check_dry_density(sheet, density_line, point.dry_density_kg_m3, point.moisture_pct, gravity, assumed=assumed)


def distinct_points(points: Sequence[Point]) -> list[Point]:
    """Driest first, with points of the same printed moisture averaged."""
    groups = defaultdict(list)
    for point in points:
        groups[point.moisture_pct.decimal(1)].append(point)
    return [
        Point(mean(point.moisture_pct for point in group), mean(point.dry_density_kg_m3 for point in group))
        for _, group in sorted(groups.items())
    ]


def why_no_peak(points: Sequence[Point], sheet: Sheet) -> str:
    """Empty where the points bracket a peak."""
    densities = [sheet.printed(MAXIMUM, point.dry_density_kg_m3) for point in distinct_points(points)]
    if len(densities) < 3:
        return f"A curve needs three points of different moisture; this has {len(densities)}."
    for side, end, rest in (("drier", densities[0], densities[1:]), ("wetter", densities[-1], densities[:-1])):
        if all(end > other for other in rest):
            return (
                f"The {side[:-1]}st point is the densest ({sheet.show(MAXIMUM, end)}), so the peak is not "
                f"bracketed. It needs a {side} point."
            )
    if all(densities[0] > other for other in densities[1:-1]) and densities[0] == densities[-1]:
        return "The driest and wettest points are the densest, so the points make a valley. Check their readings."
    return ""


def fitted_peak(points: Sequence[Point], sheet: Sheet) -> Point:
    fit = fit_curve([(float(point.moisture_pct), float(point.dry_density_kg_m3)) for point in distinct_points(points)])
    per_kg_m3 = float(convert(Exact(1), "kg_m3", sheet.lines[MAXIMUM].shown_in or "kg_m3"))
    sheet.trace = [(round(x, 3), round(y * per_kg_m3, 2)) for x, y in fit.trace]
    # Nine decimals drop the float's noise, so that a peak on a true half is rounded as one.
    return Point(Exact(f"{fit.moisture:.9f}"), Exact(f"{fit.density:.9f}"))


def given_peak(peak: Peak, sheet: Sheet) -> Point:
    point = Point(peak.optimum_moisture_pct, sheet.positive(f"peak_{MAXIMUM}", peak.max_dry_density_kg_m3))
    if peak.max_dry_density_kg_m3.known != peak.optimum_moisture_pct.known:
        sheet.missing(f"peak_{OPTIMUM}" if peak.max_dry_density_kg_m3.known else f"peak_{MAXIMUM}")
    return point


def settle_peak(sheet: Sheet, points: Sequence[Point], found: Point, given: Point, gravity: Exact) -> Point:
    """Writes the peak that counts, a given one before the one found, and checks it. Returns it as printed."""
    if given.known:
        sheet.put(f"fitted_{MAXIMUM}", found.dry_density_kg_m3)
        sheet.put(f"fitted_{OPTIMUM}", found.moisture_pct)
    chosen = given if given.known else found
    peak = Point(sheet.put(OPTIMUM, chosen.moisture_pct), sheet.put(MAXIMUM, chosen.dry_density_kg_m3))
    check_point(sheet, peak, gravity, OPTIMUM, MAXIMUM)
    saturation = voids.saturation_pct(peak.moisture_pct, peak.dry_density_kg_m3, gravity, sheet.units)
    saturation = sheet.put("saturation_pct", saturation)
    if saturation < 80 or saturation > 90:
        sheet.note(
            "saturation-unusual",
            f"Saturation at optimum is {saturation.text(1)} %; 80 to 90 % is usual.",
            "saturation_pct",
            "Check the relative density.",
        )
    if points:
        _check_against_points(sheet, points, peak)
        _check_one_peak(sheet, points)
    return peak


def _check_one_peak(sheet: Sheet, points: Sequence[Point]) -> None:
    """Neighbours of one height count as one point, so a flat second top is a peak too."""
    printed = [(sheet.printed(MAXIMUM, each.dry_density_kg_m3), each.moisture_pct) for each in distinct_points(points)]
    steps = [next(level) for _, level in groupby(printed, key=lambda pair: pair[0])]
    heights = [height for height, _ in steps]
    top = heights.index(max(heights))
    for index in range(1, len(steps) - 1):
        height, dip = heights[index], min(heights[min(index, top) : max(index, top) + 1])
        is_peak = heights[index - 1] < height > heights[index + 1]
        is_near = 100 * (heights[top] - height) <= SECOND_PEAK_WITHIN_PCT * heights[top]
        if is_peak and is_near and height - dip > sheet.printed(MAXIMUM, Exact(LEAST_DIP_KG_M3)):
            both = (f"{sheet.show(MAXIMUM, heights[at])} at {steps[at][1].text(1)} %" for at in sorted((index, top)))
            fact = f"The points make two peaks, {' and '.join(both)}, with a dip to {sheet.show(MAXIMUM, dip)} between."
            sheet.warn("two-peaks", fact, MAXIMUM, "Check the points, and which optimum the fill is to be held to.")
            return


def _check_against_points(sheet: Sheet, points: Sequence[Point], peak: Point) -> None:
    top = max(sheet.printed(MAXIMUM, point.dry_density_kg_m3) for point in points)
    gap = peak.dry_density_kg_m3 - top
    side, limit = ("above", MOST_ABOVE_KG_M3) if gap > 0 else ("below", MOST_BELOW_KG_M3)
    if abs(gap) > sheet.printed(MAXIMUM, Exact(limit)):
        sheet.warn(
            "peak-far-from-points",
            f"{sheet.says(MAXIMUM, peak.dry_density_kg_m3)}, {sheet.show(MAXIMUM, abs(gap))} {side} the top point; "
            f"the limit is {sheet.show(MAXIMUM, limit)}.",
            MAXIMUM,
            "Check the peak, or add a point near optimum.",
        )
    moistures = [point.moisture_pct.rounded(1) for point in points]
    if len(points) > 2 and (peak.moisture_pct < min(moistures) or peak.moisture_pct > max(moistures)):
        sheet.warn(
            "peak-far-from-points",
            f"{sheet.says(OPTIMUM, peak.moisture_pct)}, outside the points' {min(moistures).text(1)} to "
            f"{max(moistures).text(1)} %.",
            OPTIMUM,
            "Check the peak.",
        )


SOIL_LINES = (
    choice("soil_class", "Estimated soil classification", voids.SOIL_CLASSES, clause="ATT-23 3.6 step 1"),
    typed(
        "",
        "relative_density",
        "Relative density",
        2,
        hint="Blank: the sample's, or assumed.",
        optional=True,
        on_paper=False,
    ),
)
GIVEN_PEAK_LINES = (
    typed("", f"peak_{MAXIMUM}", "Given maximum dry density", 0, unit_by="units", optional=True, on_paper=False),
    typed("", f"peak_{OPTIMUM}", "Given optimum moisture", optional=True, on_paper=False),
)
RESULT_LINES = (
    worked("", MAXIMUM, "Maximum dry density", 0, unit_by="units", clause="ATT-23 3.5 step 4", key_result=True),
    worked("", OPTIMUM, "Optimum moisture", clause="ATT-23 3.5 step 4", key_result=True),
    worked("", f"fitted_{MAXIMUM}", "Fitted maximum", 0, unit_by="units", optional=True),
    worked("", f"fitted_{OPTIMUM}", "Fitted optimum", optional=True),
    worked("", "saturation_pct", "Degree of saturation", clause="ATT-23 3.7"),
    worked("", "relative_density_used", "Soil relative density", 2, clause="ATT-23 3.6 step 2"),
    worked("", "relative_density_basis", "Source of relative density", shape=Shape.TEXT),
)
