"""Units, named by the ending that they give a reading's name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from labsite.worksheet.exact import Exact

SI, US = "si", "us"
GRAMS_PER_POUND = Exact("453.59237")
CM3_PER_FT3 = Exact("28316.846592")


@dataclass(frozen=True)
class Unit:
    key: str
    symbol: str
    dimension: str
    size: Exact
    places: int
    """The decimals that a line takes when it is shown in this unit rather than its own."""
    offset: int = 0
    """What it reads at the zero of its dimension, as a Fahrenheit thermometer reads 32."""


UNITS = {
    unit.key: unit
    for unit in (
        Unit("g", "g", "mass", Exact(1), 1),
        Unit("kg", "kg", "mass", Exact(1000), 4),
        Unit("lb", "lb", "mass", GRAMS_PER_POUND, 3),
        Unit("kg_m3", "kg/m³", "density", Exact(1), 0),
        Unit("g_cm3", "g/cm³", "density", Exact(1000), 3),
        Unit("pcf", "pcf", "density", 1000 * GRAMS_PER_POUND / CM3_PER_FT3, 1),
        Unit("cm3", "cm³", "volume", Exact(1), 0),
        Unit("ft3", "ft³", "volume", CM3_PER_FT3, 5),
        Unit("um", "µm", "length", Exact("0.001"), 0),
        Unit("mm", "mm", "length", Exact(1), 1),
        Unit("in", "in", "length", Exact("25.4"), 0),
        Unit("m", "m", "level", Exact(1), 2),
        Unit("ft", "ft", "level", Exact("0.3048"), 1),
        Unit("m2", "m²", "surface", Exact(1), 0),
        Unit("ft2", "ft²", "surface", Exact("0.09290304"), 0),
        Unit("m3", "m³", "earthwork", Exact(1), 0),
        Unit("yd3", "yd³", "earthwork", Exact("0.764554857984"), 0),
        Unit("bq", "Bq", "activity", Exact(1), 0),
        Unit("pct", "%", "share", Exact(1), 1),
        Unit("c", "°C", "temperature", Exact(1), 1),
        Unit("f", "°F", "temperature", Exact(5) / 9, 1, offset=32),
        Unit("min", "min", "time", Exact(1), 0),
        Unit("days", "days", "age", Exact(1), 0),
    )
}
US_UNITS = {"density": "pcf", "volume": "ft3", "length": "in", "level": "ft", "surface": "ft2", "earthwork": "yd3"}
BALANCE_UNITS = (("g", "grams"), ("lb", "pounds"))


@cache
def split_name(name: str) -> tuple[str, Unit | None]:
    """`wet_soil_g` is the stem `wet_soil` in grams."""
    for key in sorted(UNITS, key=len, reverse=True):
        if name.endswith(f"_{key}"):
            return name[: -len(key) - 1], UNITS[key]
    return name, None


def convert(value: Exact, source: str, target: str) -> Exact:
    if source != target and (UNITS[source].offset or UNITS[target].offset):
        return convert_difference(value - UNITS[source].offset, source, target) + UNITS[target].offset
    return convert_difference(value, source, target)


def convert_difference(value: Exact, source: str, target: str) -> Exact:
    """Of two readings. It is the same as `convert`, except for temperatures."""
    return value if source == target else value * UNITS[source].size / UNITS[target].size


def site_units(units: Mapping[str, str]) -> str:
    """Those of a sheet's project, for its stations and levels. An agency's form may have others of its own."""
    return units.get("site", units["units"])


def density_unit(units: str) -> str:
    return "pcf" if units == US else "kg_m3"


def water_density_kg_m3(units: str) -> Exact:
    """The round figure that the sheets use: 1000 kg/m³, or 62.4 pcf on US sheets."""
    return convert(Exact("62.4"), "pcf", "kg_m3") if units == US else Exact(1000)
