"""A gauge shows four figures: wet density, dry density, water (M) and percent moisture. Any two give the rest."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet

WET, DRY, WATER, PERCENT = "wet_density_kg_m3", "gauge_dry_density_kg_m3", "gauge_water_kg_m3", "gauge_moisture_pct"
AGREE_KG_M3 = 3


@dataclass(frozen=True)
class Figures:
    wet: Exact = BLANK
    dry: Exact = BLANK
    water: Exact = BLANK
    percent: Exact = BLANK


def wet_and_percent(given: Figures, sheet: Sheet) -> tuple[Exact, Exact]:
    """From the two figures that fix them best. Any others must agree."""
    wet, dry = sheet.positive(WET, given.wet), sheet.positive(DRY, given.dry)
    water, percent = given.water, given.percent
    if sum(each.known for each in vars(given).values()) < 2:
        for name, figure in ((WET, given.wet.otherwise(given.dry)), (PERCENT, percent.otherwise(water))):
            if not figure.known:
                sheet.missing(name)
        return wet, percent
    if dry > wet or water >= wet:
        name, figure = (DRY, dry) if dry > wet else (WATER, water)
        sheet.error(IMPOSSIBLE, f"{sheet.says(name, figure)}, but the wet density is {sheet.show(WET, wet)}.", name)
        return BLANK, BLANK
    if percent == 0 and not (given.wet.known or given.dry.known):
        sheet.missing(WET)
    percent = percent.otherwise(100 * water / (wet - water)).otherwise(100 * (wet - dry) / dry)
    percent = percent.otherwise(100 * water / dry)
    if not given.wet.known:
        wet = (dry if given.dry.known else 100 * water / percent) * (100 + percent) / 100
        wet = sheet.positive(WET, wet)
        sheet.put(WET, wet)
    if not given.percent.known:
        sheet.put(PERCENT, percent)
    _check_agreement(sheet, {DRY: (dry, dry_basis(wet, percent)), WATER: (water, wet - dry_basis(wet, percent))})
    return wet, percent


def _check_agreement(sheet: Sheet, given_and_worked: dict[str, tuple[Exact, Exact]]) -> None:
    for name, (given, worked) in given_and_worked.items():
        if abs(sheet.printed(name, given) - sheet.printed(name, worked)) > sheet.printed(name, Exact(AGREE_KG_M3)):
            message = (
                f"{sheet.says(name, given)}, but the other figures give {sheet.show(name, worked)}. "
                "Read the gauge again: was its M taken for its %M?"
            )
            sheet.error(CONFLICTING, message, name)
