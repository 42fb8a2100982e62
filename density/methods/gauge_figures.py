"""A gauge shows four figures: wet density, dry density, water (M) and percent moisture. Any two give the rest."""

from labsite.worksheet.exact import BLANK, Exact, last_digit
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.moisture import dry_basis
from labsite.worksheet.sheet import Sheet

WET, DRY, WATER, PERCENT = "wet_density_kg_m3", "gauge_dry_density_kg_m3", "gauge_water_kg_m3", "gauge_moisture_pct"
FIGURES = (WET, DRY, WATER, PERCENT)
AGREE_KG_M3 = 3


def wet_and_percent(given: dict[str, Exact], sheet: Sheet) -> tuple[Exact, Exact]:
    """From the two figures that fix them best. Any others must agree. `given` is by line, in the order of `FIGURES`."""
    (wet_line, dry_line, water_line, percent_line), (given_wet, given_dry, water, percent) = given, given.values()
    wet, dry = sheet.positive(wet_line, given_wet), sheet.positive(dry_line, given_dry)
    if sum(each.known for each in given.values()) < 2:
        for name, figure in ((wet_line, given_wet.otherwise(given_dry)), (percent_line, percent.otherwise(water))):
            if not figure.known:
                sheet.missing(name)
        return wet, percent
    if dry > wet or water >= wet:
        name = dry_line if dry > wet else water_line
        message = f"{sheet.says(name, given[name])}, but the wet density is {sheet.show(wet_line, wet)}."
        sheet.error(IMPOSSIBLE, message, name)
        return BLANK, BLANK
    if percent == 0 and not (given_wet.known or given_dry.known):
        sheet.missing(wet_line)
    percent = percent.otherwise(100 * water / (wet - water)).otherwise(100 * (wet - dry) / dry)
    percent = percent.otherwise(100 * water / dry)
    if not given_wet.known:
        wet = sheet.positive(wet_line, (dry if given_dry.known else 100 * water / percent) * (100 + percent) / 100)
        sheet.put(wet_line, wet)
    if not given[percent_line].known:
        sheet.put(percent_line, percent)
    worked = dry_basis(wet, percent)
    coarsest = max(Exact(AGREE_KG_M3), (worked - dry_basis(wet, percent + last_digit(percent) / 2)).otherwise(Exact(0)))
    _check_agreement(sheet, dry_line, dry, worked, coarsest)
    _check_agreement(sheet, water_line, water, wet - worked, coarsest)
    return wet, percent


def _check_agreement(sheet: Sheet, name: str, given: Exact, worked: Exact, allowed: Exact) -> None:
    gap = abs(sheet.printed(name, given) - sheet.printed(name, worked))
    if gap > sheet.printed(name, max(allowed, last_digit(given))):
        message = (
            f"{sheet.says(name, given)}, but the other figures give {sheet.show(name, worked)}. "
            "Read the gauge again: was its M taken for its %M?"
        )
        sheet.error(CONFLICTING, message, name)
