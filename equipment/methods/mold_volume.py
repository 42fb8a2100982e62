"""A Proctor mold's mass and volume, against its tolerance (ATT-23 2.0)."""

from dataclasses import dataclass

from equipment.methods import vessel
from equipment.methods.tolerance import check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Section, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

SMALL, LARGE = 102, 152
MOLD_SIZES = ((str(SMALL), "102 mm (4 in)"), (str(LARGE), "152 mm (6 in)"))


@dataclass(frozen=True, kw_only=True)
class Readings(vessel.Vessel):
    mold_diameter_mm: Exact = BLANK
    mold_g: Exact = BLANK
    large_mold_volume_cm3: Exact = BLANK
    large_mold_tolerance_cm3: Exact = BLANK


def mold_size(diameter_mm: Exact, sheet: Sheet) -> int | None:
    """102 or 152, also from 101.6 and 152.4."""
    for size in (SMALL, LARGE):
        if diameter_mm.rounded(0) == size:
            return size
    if diameter_mm.known:
        sheet.error(IMPOSSIBLE, f"A mold is 102 or 152 mm across, not {diameter_mm.text(1)} mm.", "mold_diameter_mm")
    return None


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "mold_diameter_mm")
    size = mold_size(readings.mold_diameter_mm, sheet)
    sheet.positive("mold_g", readings.mold_g)
    volume = vessel.vessel_volume(readings, sheet)
    if size == SMALL:
        nominal, tolerance = Exact(944), Exact(14)
        check_tolerance(sheet, "inside_diameter_mm", readings.inside_diameter_mm, Exact("101.6"), Exact("0.4"))
        check_tolerance(sheet, "height_mm", readings.height_mm, Exact("116.4"), Exact("0.5"))
    elif size == LARGE:
        nominal, tolerance = limit(readings, LARGE_VOLUME), limit(readings, LARGE_TOLERANCE)
    else:
        return
    nominal, tolerance = sheet.put("nominal_volume_cm3", nominal), sheet.put("tolerance_cm3", tolerance)
    check_tolerance(sheet, "volume_cm3", volume, nominal, tolerance)


LARGE_VOLUME = limit_line("large_mold_volume_cm3", "Volume of a 152 mm mold", "2124")
LARGE_TOLERANCE = limit_line("large_mold_tolerance_cm3", "Tolerance of a 152 mm mold", "25")
METHOD = Method(
    key="mold-volume",
    name="Mold calibration",
    title="Proctor mold calibration (ATT-23 2.0)",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Mold",
            (
                typed("", "mold_diameter_mm", "Size", 0, choices=MOLD_SIZES, default="102"),
                typed("", "mold_g", "Mass of mold and base plate", hint="Without the collar.", clause="ATT-23 3.3"),
            ),
        ),
        *vessel.SECTIONS,
        Section(
            "Result",
            (
                *vessel.VOLUME_LINES,
                worked("", "nominal_volume_cm3", "Nominal volume", 0),
                worked("", "tolerance_cm3", "Tolerance, ±", 0),
                LARGE_VOLUME,
                LARGE_TOLERANCE,
            ),
        ),
    ),
)
