"""The oversize correction of T 99 and T 180: the peak of the fines, with the rock put back."""

from dataclasses import dataclass, replace

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Correction, Section, carried, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import check_moisture
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.sieves import nominal_mm
from labsite.worksheet.units import water_density_kg_m3
from labsite.worksheet.voids import checked_relative_density
from proctor.methods.peak import MAXIMUM, OPTIMUM, Point

LEAST_PCT, WETTEST_ROCK_PCT = 5, 10
ROCK_RELATIVE_DENSITIES = (Exact(2), Exact("3.3"))
NO_4_SIEVE_MM = Exact("4.75")
# By the sieve in mm: its name, and the most oversize for which the correction holds.
SIEVES = {"4.75": ("No. 4 (4.75 mm)", 40), "9.5": ("⅜ in (9.5 mm)", 25), "19": ("¾ in (19 mm)", 30)}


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


def correct(rock: Oversize, fines: Point, sieve_mm: Exact, sheet: Sheet, most_pct: Exact = BLANK) -> Point:
    """Writes the corrected peak, where there is more than 5 % oversize. Returns the printed peak that counts.

    `most_pct` is a method's own limit, in place of the sieve's.
    """
    share = rock.oversize_pct
    if share >= 100:
        sheet.error(IMPOSSIBLE, f"{sheet.says('oversize_pct', share)}, which leaves no fines.", "oversize_pct")
        return Point()
    if share < 1 and rock.oversize_relative_density.known:
        fact = f"{sheet.says('oversize_pct', share)}, so no correction is made, yet its relative density is given."
        remedy = "Was it given as a fraction? 0.25 is 25 %." if share > 0 else "Type the share, or clear the rest."
        sheet.warn("implausible-oversize", fact, "oversize_pct", remedy)
    elif share.rounded(1) <= LEAST_PCT:
        sheet.note("oversize", f"With {share.text(1)} % oversize (5 % or less) no correction is made.", "oversize_pct")
    if not share.rounded(1) > LEAST_PCT:
        return fines
    _check_share(share, nominal_mm(sieve_mm), sheet, most_pct)
    sheet.need(rock, "oversize_relative_density", "oversize_moisture_pct")
    gravity = checked_relative_density(rock.oversize_relative_density, sheet, "oversize_relative_density")
    _check_rock(gravity, rock.oversize_moisture_pct, fines, sheet)
    volume = (100 - share) / fines.dry_density_kg_m3 + share / (gravity * water_density_kg_m3(sheet.units))
    maximum = sheet.put(f"corrected_{MAXIMUM}", 100 / volume)
    return Point(sheet.put(f"corrected_{OPTIMUM}", with_rock(fines.moisture_pct, rock)), maximum)


def with_rock(fines_moisture_pct: Exact, rock: Oversize) -> Exact:
    """The moisture of the whole."""
    return (fines_moisture_pct * (100 - rock.oversize_pct) + rock.oversize_moisture_pct * rock.oversize_pct) / 100


def sieve_key(sieve_mm: Exact) -> str:
    """Alberta's 5,000 and 20,000 µm sieves stand where the No. 4 and the ¾ in do."""
    return "19" if sieve_mm > 10 else "9.5" if sieve_mm > 5 else "4.75"


def _check_rock(gravity: Exact, moisture_pct: Exact, fines: Point, sheet: Sheet) -> None:
    """Rock that is too light lowers the maximum, and so eases every test."""
    lighter = gravity * water_density_kg_m3(sheet.units) < fines.dry_density_kg_m3
    if lighter or gravity < ROCK_RELATIVE_DENSITIES[0] or gravity > ROCK_RELATIVE_DENSITIES[1]:
        fact = f"{sheet.says('oversize_relative_density', gravity)}. Rock is 2.0 to 3.3, and denser than the fines."
        sheet.warn("implausible-oversize", fact, "oversize_relative_density", "Check it.")
    if moisture_pct > WETTEST_ROCK_PCT:
        fact = f"{sheet.says('oversize_moisture_pct', moisture_pct)}. Rock seldom holds over 10 %."
        sheet.warn("implausible-oversize", fact, "oversize_moisture_pct", "Check it.")


def _check_share(share: Exact, sieve_mm: Exact, sheet: Sheet, most_pct: Exact) -> None:
    """A sieve that is not known matters only where one would allow this share and another would not."""
    sieve, of_the_sieve = SIEVES[sieve_key(sieve_mm)]
    said, most = sheet.says("oversize_pct", share), most_pct.otherwise(Exact(of_the_sieve))
    if share.rounded(1) > most:
        message = f"{said}; the maximum is {most.text(0)} % on the {sieve} sieve."
        sheet.error("too-coarse", f"{message} This soil is too coarse for the method.", "oversize_pct")
    elif not sieve_mm.known and share.rounded(1) > min(limit for _, limit in SIEVES.values()):
        sheet.missing("oversize_sieve_mm", f"{said}, which is too much on some sieves. Say which one held it.")


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, MAXIMUM, OPTIMUM, "oversize_pct")
    maximum = sheet.positive(MAXIMUM, readings.max_dry_density_kg_m3)
    fines = Point(sheet.put(OPTIMUM, readings.optimum_moisture_pct), sheet.put(MAXIMUM, maximum))
    check_moisture(sheet, OPTIMUM, fines.moisture_pct)
    correct(readings, fines, readings.oversize_sieve_mm.otherwise(NO_4_SIEVE_MM), sheet)
    if readings.oversize_pct.rounded(1) <= LEAST_PCT:
        sheet.put(f"corrected_{MAXIMUM}", fines.dry_density_kg_m3)
        sheet.put(f"corrected_{OPTIMUM}", fines.moisture_pct)


ROCK = Correction(
    "rock correction", ("oversize_pct",), ("oversize_relative_density", "oversize_moisture_pct"), measured=True
)
"""Its sieve is no part of it on a curve, where that also says what the soil passed."""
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
    corrections=(ROCK,),
)
SIEVE_CHOICES = tuple((size, name) for size, (name, _) in SIEVES.items())
SIEVE = typed("", "oversize_sieve_mm", "Oversize sieve", 2, choices=SIEVE_CHOICES, optional=True)
WITH_SIEVE = replace(SECTION, lines=(SECTION.lines[0], SIEVE, *SECTION.lines[1:]))
"""For a sheet whose procedure does not fix the sieve."""
FINES = (carried("Df", MAXIMUM, "Maximum dry density", 0, unit_by="units"), carried("wf", OPTIMUM, "Optimum moisture"))
METHOD = Method(
    key="oversize",
    name="Oversize correction",
    title="Oversize correction (T 99, T 180)",
    readings=Readings,
    work=work,
    sections=(Section("Fines", FINES), SECTION),
)
