"""Moisture content from three pan weights, and the dry density that follows from it."""

from dataclasses import dataclass
from typing import Any

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.lines import Line, text, typed, worked
from labsite.worksheet.sheet import Sheet

PAN_WEIGHTS = ("wet_soil_pan_g", "dry_soil_pan_g", "pan_g")
LEAST_PLAUSIBLE_PCT = 1


@dataclass(frozen=True, kw_only=True)
class MoistureSample:
    wet_soil_pan_g: Exact = BLANK
    dry_soil_pan_g: Exact = BLANK
    pan_g: Exact = BLANK
    moisture_pct: Exact = BLANK
    """Stands for the three weights, as a percentage of dry mass."""
    pan_number: str = ""

    @property
    def weighed(self) -> bool:
        return any(getattr(self, name).known for name in PAN_WEIGHTS)


def moisture_content(
    sample: MoistureSample, sheet: Sheet, *, least_wet_g: Exact = BLANK, dry_line: str = "dry_soil_g"
) -> Exact:
    """Writes the water, dry soil and moisture lines. Returns the unrounded moisture, in % of dry mass."""
    if sample.moisture_pct.known and not sample.weighed:
        sheet.put("moisture_pct", sample.moisture_pct)
        return sample.moisture_pct
    moisture = weigh_moisture(sample, sheet, least_wet_g=least_wet_g, dry_line=dry_line)
    printed = sheet.put("moisture_pct", moisture)
    if abs(printed - sample.moisture_pct.rounded(1)) > 0:
        sheet.error(
            CONFLICTING,
            f"The pan weights give {printed.text(1)} % moisture, but {sample.moisture_pct.text(1)} % is also given. "
            "Keep one of the two.",
            "wet_soil_pan_g",
        )
    return moisture


def weigh_moisture(sample: MoistureSample, sheet: Sheet, *, least_wet_g: Exact, dry_line: str) -> Exact:
    sheet.need(sample, *PAN_WEIGHTS)
    water = sample.wet_soil_pan_g - sample.dry_soil_pan_g
    sheet.put("water_g", water)
    if water < 0:
        sheet.error(
            IMPOSSIBLE,
            f"{sheet.says('dry_soil_pan_g', sample.dry_soil_pan_g)}, heavier than the wet "
            f"{sheet.show('wet_soil_pan_g', sample.wet_soil_pan_g)}. Are the two swapped?",
            "dry_soil_pan_g",
        )
        water = BLANK
    dry_soil = sheet.put_net(dry_line, sample.dry_soil_pan_g - sample.pan_g, check="dry_soil_pan_g")
    wet_soil = (sample.wet_soil_pan_g - sample.pan_g).rounded(1)
    if wet_soil <= 0:
        sheet.error(
            IMPOSSIBLE,
            f"{sheet.says('wet_soil_pan_g', sample.wet_soil_pan_g)}, no more than the pan alone. Check both.",
            "wet_soil_pan_g",
        )
    elif wet_soil < least_wet_g:
        sheet.warn(
            "moisture-sample-too-small",
            f"The wet moisture sample is {wet_soil.text(1)} g; the method asks for {least_wet_g.text(0)} g.",
            "wet_soil_pan_g",
            "Take a larger sample.",
        )
    return 100 * water / dry_soil


def check_moisture(sheet: Sheet, name: str, moisture_pct: Exact) -> None:
    """No soil is compacted this dry, and 0.125 for 12.5 % makes a wet density pass for a dry one."""
    if moisture_pct.rounded(1) < LEAST_PLAUSIBLE_PCT:
        fact = f"{sheet.says(name, moisture_pct)}, under 1 %."
        sheet.warn("implausible-moisture", fact, name, "Was it given as a fraction? 0.125 is 12.5 %.")


def with_offset(moisture_pct: Exact, k: Exact) -> Exact:
    """k is 1000 × (oven − other) / (100 + other), from paired tests. Blank for none."""
    return moisture_pct + k.otherwise(Exact(0)) * (100 + moisture_pct) / 1000


def dry_basis(wet: Exact, moisture_pct: Exact) -> Exact:
    """The dry mass or density of a wet one (ATT-8 3.6)."""
    return 100 * wet / (100 + moisture_pct)


def pan_lines(letters: str, *, dry_line: str = "dry_soil_g", unit_by: str = "", **more: Any) -> tuple[Line, ...]:
    """A field sheet's pan: its number, then five lines with these letters."""
    wet, dry, pan, water, soil = list(letters)
    weight = more | {"unit_by": unit_by}
    return (
        text("pan_number", "Pan no.", **(more | {"optional": True})),
        typed(wet, "wet_soil_pan_g", "Weight of wet soil + pan", **weight),
        typed(dry, "dry_soil_pan_g", "Weight of dry soil + pan", **weight),
        typed(pan, "pan_g", "Weight of pan", tare_of="pan_number", is_tare=True, **weight),
        worked(water, "water_g", "Weight of water", 1, f"{wet} − {dry}", **weight),
        worked(soil, dry_line, "Weight of dry soil", 1, f"{dry} − {pan}", **weight),
    )
