"""The volume of a mold or a calibration container: by water filling, by its dimensions, or from a certificate."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import THERMOMETER, Section, temperature, typed, worked
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import CM3_PER_FT3

PI = Exact("3.14159265358979323846")
WATER = ("empty_g", "filled_g", "water_temperature_c")
DIMENSIONS = ("inside_diameter_mm", "height_mm")


@dataclass(frozen=True, kw_only=True)
class Vessel:
    empty_g: Exact = BLANK
    filled_g: Exact = BLANK
    water_temperature_c: Exact = BLANK
    inside_diameter_mm: Exact = BLANK
    height_mm: Exact = BLANK
    certified_volume_cm3: Exact = BLANK


def water_density_g_cm3(celsius: Exact) -> Exact:
    """Air-free water from 0 to 40 °C, by the CIPM formula (Tanaka and others, 2001)."""
    from_densest = celsius - Exact("3.983035")
    expansion = from_densest * from_densest * (celsius + Exact("301.797"))
    return Exact("0.999974950") * (1 - expansion / (Exact("522528.9") * (celsius + Exact("69.34881"))))


def checked_water_density(celsius: Exact, sheet: Sheet) -> Exact:
    """Gives it in g/cm³, or blank with a finding on the line `water_temperature_c`."""
    if celsius > 40 or celsius < 0:
        name, is_hot = "water_temperature_c", celsius > 40
        limit = f"{'maximum' if is_hot else 'minimum'} is {sheet.show(name, 40 if is_hot else 0)}"
        other = "°C" if sheet.lines[name].shown_in else "°F"
        sheet.error(IMPOSSIBLE, f"{sheet.says(name, celsius)}; the {limit}. Is it in {other}?", name)
        return BLANK
    return water_density_g_cm3(celsius)


def vessel_volume(vessel: Vessel, sheet: Sheet) -> Exact:
    """Writes the volume lines. Water filling counts before dimensions, and dimensions before a certificate."""
    volumes = []
    if any(getattr(vessel, name).known for name in WATER):
        volumes.append(_by_water(vessel, sheet))
    if any(getattr(vessel, name).known for name in DIMENSIONS):
        sheet.need(vessel, *DIMENSIONS)
        volume = PI * vessel.inside_diameter_mm * vessel.inside_diameter_mm * vessel.height_mm / 4000
        volumes.append(sheet.put_net("measured_volume_cm3", volume, check="height_mm"))
    if vessel.certified_volume_cm3.known:
        volumes.append(sheet.positive("certified_volume_cm3", vessel.certified_volume_cm3))
    if not volumes:
        sheet.missing("filled_g", "The volume is missing. Fill with water, measure, or type the certified volume.")
        return BLANK
    printed = sheet.put("volume_cm3", volumes[0])
    sheet.put("volume_ft3", printed / CM3_PER_FT3)
    for other in volumes[1:]:
        if 100 * abs(other.rounded(0) - printed) > printed:
            message = f"The volumes {printed.text(0)} and {other.text(0)} cm³ differ by more than 1 %."
            sheet.warn("volumes-disagree", message, "volume_cm3", "Check both.")
    return printed


def _by_water(vessel: Vessel, sheet: Sheet) -> Exact:
    sheet.need(vessel, *WATER)
    water = sheet.put_net("water_g", vessel.filled_g - vessel.empty_g, check="filled_g")
    density = checked_water_density(vessel.water_temperature_c, sheet)
    sheet.put("water_density_g_cm3", density)
    return sheet.put_net("filled_volume_cm3", water / density, check="filled_g")


SECTIONS = (
    Section(
        "Volume by water filling",
        (
            typed("A", "empty_g", "Empty, with cover plates", optional=True),
            typed("B", "filled_g", "Filled with water, with cover plates", optional=True),
            THERMOMETER,
            temperature("C", "water_temperature_c", "Water temperature", optional=True),
            worked("D", "water_g", "Mass of water", 1, "B − A", optional=True),
            worked("E", "water_density_g_cm3", "Density of water at C", 5, optional=True),
            worked("F", "filled_volume_cm3", "Volume by water", 0, "D / E", optional=True),
        ),
    ),
    Section(
        "Volume by dimensions, or from a certificate",
        (
            typed("G", "inside_diameter_mm", "Mean inside diameter", optional=True),
            typed("H", "height_mm", "Mean inside height", optional=True),
            worked("I", "measured_volume_cm3", "Volume by dimensions", 0, "π G² H / 4000", optional=True),
            typed("J", "certified_volume_cm3", "Certified volume", 0, optional=True),
        ),
    ),
)
VOLUME_LINES = (
    worked("K", "volume_cm3", "Volume", 0, "by water, else by dimensions, else as certified", key_result=True),
    worked("", "volume_ft3", "Volume in cubic feet", 5),
)
