"""Zero air voids and saturation (ATT-23 3.6, 3.7), and the checks that every dry density gets."""

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import water_density_kg_m3

USUAL_RELATIVE_DENSITY = Exact("2.70")
# The middle of each range in ATT-23 3.6.
RELATIVE_DENSITIES = {
    **dict.fromkeys(("GW", "GP", "GM", "GC", "SW", "SP", "SM", "SC", "ML"), "2.65"),
    **{"MH": "2.68", "CL": "2.71", "CI": "2.735", "CH": "2.775"},
    **dict.fromkeys(("OL", "OH", "Pt"), "1.60"),
}
SOIL_CLASSES = tuple((symbol, symbol) for symbol in RELATIVE_DENSITIES)
PLAUSIBLE_KG_M3 = (800, 2600)


def checked_relative_density(given: Exact, sheet: Sheet, name: str = "relative_density") -> Exact:
    if given <= 1 or given > 6:
        message = f"A relative density of {given.text(2)} is not that of a soil. Most are near 2.70; it has no unit."
        sheet.error(IMPOSSIBLE, message, name)
        return BLANK
    return given


def zav_density(moisture_pct: Exact, relative_density: Exact, units: str) -> Exact:
    """In kg/m³."""
    return water_density_kg_m3(units) / (1 / relative_density + moisture_pct / 100)


def saturation_pct(moisture_pct: Exact, dry_density_kg_m3: Exact, relative_density: Exact, units: str) -> Exact:
    """Blank where the density leaves no voids at all."""
    dry = dry_density_kg_m3 / water_density_kg_m3(units)
    return moisture_pct * dry * relative_density / (relative_density - dry) if dry < relative_density else BLANK


def check_dry_density(
    sheet: Sheet, name: str, density: Exact, moisture_pct: Exact, relative_density: Exact, *, assumed: bool = False
) -> None:
    density, moisture_pct = sheet.printed(name, density), moisture_pct.rounded(1)
    ceiling = sheet.printed(name, zav_density(moisture_pct, relative_density, sheet.units))
    if density >= ceiling:
        sheet.warn(
            "above-zav",
            f"{sheet.says(name, density)}, on or above the zero-air-voids line: {sheet.show(name, ceiling)} at "
            f"{moisture_pct.text(1)} % and {'an assumed' if assumed else 'a'} relative density of "
            f"{relative_density_text(relative_density)}.",
            name,
            f"Check the readings, and {'measure' if assumed else 'check'} the relative density.",
        )
    low, high = (sheet.printed(name, Exact(limit)) for limit in PLAUSIBLE_KG_M3)
    if density < low or density > high:
        sheet.warn(
            "implausible-density",
            f"{sheet.says(name, density)}, outside {sheet.digits(name, low)} to {sheet.show(name, high)}.",
            name,
            "Is a unit or the volume wrong?",
        )


def relative_density_text(value: Exact) -> str:
    return value.text(3).removesuffix("0")
