"""The volume of a hole by sand cone, which ND T 191 and ASTM D1556 find alike."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Line, Section, carried, typed, worked
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import US, convert

CALIBRATION = Section(
    "Sand calibration",
    (
        carried("A", "cone_correction_g", "Cone correction"),
        carried("B", "sand_density_g_cm3", "Bulk density of sand", 3),
        worked("", "sand_density_pcf", "Bulk density, in pcf", optional=True),
        carried("", "sand_age_days", "Age of the calibration", 0),
    ),
)
SAND_LINES: tuple[Line, ...] = (
    typed("C", "apparatus_before_g", "Apparatus and sand, before", unit_by="sand_unit"),
    typed("D", "apparatus_after_g", "Apparatus and sand, after", unit_by="sand_unit"),
    worked("E", "sand_used_g", "Sand used", 1, "C − D", unit_by="sand_unit"),
    worked("F", "cone_sand_g", "Sand in cone and plate", 1, "A", unit_by="sand_unit"),
    worked("G", "hole_sand_g", "Sand in hole", 1, "E − F", unit_by="sand_unit"),
)


@dataclass(frozen=True, kw_only=True)
class Sand:
    cone_correction_g: Exact = BLANK
    sand_density_g_cm3: Exact = BLANK
    sand_age_days: Exact = BLANK
    apparatus_before_g: Exact = BLANK
    apparatus_after_g: Exact = BLANK


def hole_cm3(sand: Sand, sheet: Sheet) -> Exact:
    """Writes lines E to G."""
    sheet.need(sand, "cone_correction_g", "sand_density_g_cm3", "apparatus_before_g", "apparatus_after_g")
    density = sheet.positive("sand_density_g_cm3", sand.sand_density_g_cm3)
    if sheet.units == US:
        sheet.put("sand_density_pcf", convert(density, "g_cm3", "pcf"))
    used = sheet.put_net("sand_used_g", sand.apparatus_before_g - sand.apparatus_after_g, check="apparatus_after_g")
    sheet.put("cone_sand_g", sand.cone_correction_g)
    return sheet.put_net("hole_sand_g", used - sand.cone_correction_g, check="apparatus_after_g") / density
