"""A curve from another lab: points already reduced, its reported peak, or both."""

from dataclasses import dataclass

from equipment.methods.mold_volume import MOLD_SIZES
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Rows, Section, choice, typed
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from proctor.methods import effort, oversize, peak
from proctor.methods.peak import Point


@dataclass(frozen=True, kw_only=True)
class Readings(peak.Soil, oversize.Oversize):
    effort: str = ""
    mold_diameter_mm: Exact = BLANK
    points: tuple[Point, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    gravity = peak.relative_density(readings, sheet)
    points = []
    for number, point in enumerate(readings.points, 1):
        if point.moisture_pct.known or point.dry_density_kg_m3.known:
            column = sheet.row(number)
            column.need(point, "moisture_pct", "dry_density_kg_m3")
            density = column.positive("dry_density_kg_m3", point.dry_density_kg_m3)
            peak.check_point(column, Point(point.moisture_pct, density), gravity, "moisture_pct", "dry_density_kg_m3")
            column.put("moisture_pct", point.moisture_pct)
            column.put("dry_density_kg_m3", density)
            points.append(Point(point.moisture_pct, density))
    points = [point for point in points if point.known]
    given, found = peak.given_peak(readings.peak, sheet), Point()
    problem = peak.why_no_peak(points, sheet)
    if not problem:
        found = peak.fitted_peak(points, sheet)
    elif not given.known:
        sheet.error("no-peak", f"{problem} Or type the peak that the other lab reported.", peak.MAXIMUM)
    elif points:
        sheet.warn("no-peak", f"{problem} The reported peak cannot be checked against these points.", peak.MAXIMUM)
    top = peak.settle_peak(sheet, points, found, given, gravity)
    oversize.correct(readings, top, readings.oversize_sieve_mm, sheet)


METHOD = Method(
    key="curve",
    name="Supplied curve",
    title="Moisture-density relation, as supplied",
    readings=Readings,
    work=work,
    rows=Rows("points", "point", offered=5, most=20),
    sections=(
        Section(
            "Soil",
            (
                *peak.SOIL_LINES,
                choice("effort", "Compactive effort", effort.EFFORTS, hint=effort.HINT, also_called=("effort",)),
                typed("", "mold_diameter_mm", "Mold size", 0, choices=MOLD_SIZES),
            ),
        ),
        Section("Peak as reported", peak.GIVEN_PEAK_LINES),
        Section(
            "Points, if reported",
            (
                typed("", "moisture_pct", "Moisture content", per_row=True),
                typed("", "dry_density_kg_m3", "Dry density", 0, unit_by="units", per_row=True),
            ),
        ),
        Section("Result", peak.RESULT_LINES),
        oversize.WITH_SIEVE,
    ),
)
