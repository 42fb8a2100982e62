"""The oversize correction of T 99 and T 180: the peak of the fines, with the rock put back."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Section, carried, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import water_density_kg_m3
from labsite.worksheet.voids import checked_relative_density
from proctor.methods.peak import MAXIMUM, OPTIMUM, Point

LEAST_PCT = 5
NO_4_SIEVE_MM = Exact("4.75")


@dataclass(frozen=True, kw_only=True)
class Oversize:
    oversize_pct: Exact = BLANK
    oversize_sieve_mm: Exact = BLANK
    oversize_relative_density: Exact = BLANK
    oversize_moisture_pct: Exact = BLANK


@dataclass(frozen=True, kw_only=True)
class Readings(Oversize):
    max_dry_density_kg_m3: Exact = BLANK
    optimum_moisture_pct: Exact = BLANK


def correct(rock: Oversize, fines: Point, sieve_mm: Exact, sheet: Sheet) -> None:
    """Writes the corrected peak, where there is more than 5 % oversize."""
    share = rock.oversize_pct
    if share >= 100:
        sheet.error(IMPOSSIBLE, f"{sheet.says('oversize_pct', share)}, which leaves no fines.", "oversize_pct")
        return
    if share.rounded(1) <= LEAST_PCT:
        sheet.note("oversize", f"With {share.text(1)} % oversize (5 % or less) no correction is made.", "oversize_pct")
    if not share.rounded(1) > LEAST_PCT:
        return
    most, sieve = (30, "¾ in (19 mm)") if sieve_mm > 5 else (40, "No. 4 (4.75 mm)")
    if share.rounded(1) > most:
        message = f"{sheet.says('oversize_pct', share)}; the correction holds up to {most} % on the {sieve} sieve."
        sheet.error("too-coarse", f"{message} This soil is too coarse for the method.", "oversize_pct")
    sheet.need(rock, "oversize_relative_density", "oversize_moisture_pct")
    gravity = checked_relative_density(rock.oversize_relative_density, sheet, "oversize_relative_density")
    volume = (100 - share) / fines.dry_density_kg_m3 + share / (gravity * water_density_kg_m3(sheet.units))
    sheet.put(f"corrected_{MAXIMUM}", 100 / volume)
    sheet.put(f"corrected_{OPTIMUM}", (fines.moisture_pct * (100 - share) + rock.oversize_moisture_pct * share) / 100)


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, MAXIMUM, OPTIMUM, "oversize_pct")
    maximum = sheet.positive(MAXIMUM, readings.max_dry_density_kg_m3)
    fines = Point(sheet.put(OPTIMUM, readings.optimum_moisture_pct), sheet.put(MAXIMUM, maximum))
    correct(readings, fines, readings.oversize_sieve_mm.otherwise(NO_4_SIEVE_MM), sheet)
    if readings.oversize_pct.rounded(1) <= LEAST_PCT:
        sheet.put(f"corrected_{MAXIMUM}", fines.dry_density_kg_m3)
        sheet.put(f"corrected_{OPTIMUM}", fines.moisture_pct)


SECTION = Section(
    "Oversize correction",
    (
        typed("Pc", "oversize_pct", "Oversize, by dry mass", optional=True),
        typed("Gsb", "oversize_relative_density", "Bulk relative density of oversize", 2, optional=True),
        typed("wc", "oversize_moisture_pct", "Moisture of oversize", optional=True),
        worked("", f"corrected_{MAXIMUM}", "Corrected maximum", 0, unit_by="units", optional=True, key_result=True),
        worked("", f"corrected_{OPTIMUM}", "Corrected optimum", optional=True, key_result=True),
    ),
    folded=True,
)
FINES = (carried("Df", MAXIMUM, "Maximum dry density", 0, unit_by="units"), carried("wf", OPTIMUM, "Optimum moisture"))
METHOD = Method(
    key="oversize",
    name="Oversize correction",
    title="Oversize correction (T 99, T 180)",
    readings=Readings,
    work=work,
    sections=(Section("Fines", FINES), SECTION),
)
