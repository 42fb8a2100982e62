"""The steps that every field method shares: the size of the hole, and the comparison with a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from labsite.worksheet import voids
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Line, Section, Shape, carried, worked
from labsite.worksheet.moisture import check_moisture
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.sieves import nominal_mm
from labsite.worksheet.units import convert, split_name
from proctor.methods import oversize
from proctor.methods.peak import Point

PLAUSIBLE_PCT = (Exact(75), Exact(105))


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What the curve and the project bring to a field sheet. All of it is optional."""

    max_dry_density_kg_m3: Exact = BLANK
    optimum_moisture_pct: Exact = BLANK
    relative_density: Exact = BLANK
    relative_density_assumed: bool = False
    curve_number: str = ""
    curve_mold_mm: Exact = BLANK
    own_one_point: bool = False
    least_plausible_pct: Exact = BLANK
    most_plausible_pct: Exact = BLANK
    whole_percent: bool = False


@dataclass(frozen=True, kw_only=True)
class WithRock(Comparison, oversize.Oversize):
    """For a method that leaves the rock in its result, so that the peak is corrected for this test's own."""

    curve_sieve_mm: Exact = BLANK


def _peak_with_rock(rock: WithRock, sheet: Sheet, fines: Point) -> Point:
    sieve, of_curve = rock.oversize_sieve_mm, rock.curve_sieve_mm
    if rock.oversize_pct.known and sieve.known and of_curve.known:
        here, there = (oversize.SIEVES[oversize.sieve_key(each)][0] for each in (sieve, of_curve))
        if here != there:
            message = f"The curve is of soil that passes the {there} sieve, so weigh the rock on that, not the {here}."
            sheet.error("wrong-sieve", message, "oversize_sieve_mm")
    if rock.oversize_pct > 0 and rock.oversize_moisture_pct == 0:
        fact = (
            f"{sheet.says('oversize_moisture_pct', rock.oversize_moisture_pct)}, but rock in a fill holds some water."
        )
        sheet.warn("implausible-oversize", fact, "oversize_moisture_pct", "Check it.")
    return oversize.correct(rock, fines, sieve.otherwise(of_curve), sheet)


def compare(curve: Comparison, sheet: Sheet, dry_density_kg_m3: Exact, moisture_pct: Exact) -> None:
    """Checks the dry density and writes the percent compaction, against the curve's printed peak."""
    gravity = voids.checked_relative_density(curve.relative_density, sheet).otherwise(voids.USUAL_RELATIVE_DENSITY)
    assumed = curve.relative_density_assumed or not curve.relative_density.known
    voids.check_dry_density(sheet, "dry_density_kg_m3", dry_density_kg_m3, moisture_pct, gravity, assumed=assumed)
    check_moisture(sheet, "moisture_pct", moisture_pct)
    optimum = sheet.put("optimum_moisture_pct", curve.optimum_moisture_pct)
    check_moisture(sheet, "optimum_moisture_pct", optimum)
    maximum = sheet.put("max_dry_density_kg_m3", sheet.positive("max_dry_density_kg_m3", curve.max_dry_density_kg_m3))
    if isinstance(curve, WithRock):
        maximum = _peak_with_rock(curve, sheet, Point(optimum, maximum)).dry_density_kg_m3
    compaction = sheet.put("compaction_pct", 100 * dry_density_kg_m3 / maximum)
    if curve.whole_percent:
        sheet.put("whole_compaction_pct", 100 * dry_density_kg_m3 / maximum)
    least = curve.least_plausible_pct.otherwise(PLAUSIBLE_PCT[0])
    most = curve.most_plausible_pct.otherwise(PLAUSIBLE_PCT[1])
    if compaction < least or compaction > most:
        sheet.warn(
            "compaction-implausible",
            f"{sheet.says('compaction_pct', compaction)}, outside {least.text(1)} to {most.text(1)} %.",
            "compaction_pct",
            "Check the readings, and that the curve is this soil's.",
        )
    if curve.own_one_point:
        sheet.note("one-point", "The percent compaction is based on a one-point test (ATT-20).", "compaction_pct")


def table_row(sheet: Sheet, name: str, size: Exact, table: Sequence[tuple[str, ...]]) -> tuple[Exact, ...]:
    """The limits for a particle size, from rows that start with their size. Between rows, the next row up."""
    if not size.known:
        return (BLANK,) * (len(table[0]) - 1)
    unit = split_name(name)[1]
    size = convert(nominal_mm(convert(size, unit.key, "mm")), "mm", unit.key) if unit else size
    row = next((row for row in table if size <= Exact(row[0])), None)
    if row is None:
        row = table[-1]
        sheet.warn(
            "beyond-table",
            f"{sheet.says(name, size)}, beyond the {sheet.show(name, Exact(row[0]))} at which the method's table "
            "ends. The last row is used.",
            name,
            "Consider another method.",
        )
    return tuple(Exact(limit) for limit in row[1:])


def check_hole(sheet: Sheet, name: str, hole: Exact, least: Exact) -> None:
    if sheet.printed(name, hole) < least:
        sheet.warn(
            "hole-too-small",
            f"{sheet.says(name, hole)}; this material needs at least {sheet.show(name, least)}.",
            name,
            "Dig the hole larger.",
        )


def dry_density_line(letter: str, formula: str, clause: str = "") -> Line:
    return worked(letter, "dry_density_kg_m3", "Dry density", 0, formula, unit_by="units", clause=clause)


ROCK = Section(
    "Rock at this test",
    tuple(line for line in oversize.WITH_SIEVE.lines if line.typed),
    folded=True,
    corrections=(replace(oversize.ROCK, details=(oversize.SIEVE.name, *oversize.ROCK.details)),),
)
CORRECTED = tuple(
    replace(line, key_result=False, label=f"{line.label}, for rock")
    for line in oversize.SECTION.lines
    if not line.typed
)


def closing_sections(optimum: str, maximum: str, compaction: str, *, dry: str) -> tuple[Section, Section]:
    """For a method whose readings are `WithRock`."""
    lines = compaction_section(optimum, maximum, compaction, dry=dry).lines
    letters = {"corrected_max_dry_density_kg_m3": f"{maximum}′", "corrected_optimum_moisture_pct": f"{optimum}′"}
    corrected = (replace(line, letter=letters[line.name]) for line in CORRECTED)
    percent = replace(lines[3], formula=f"100 {dry} / {maximum}, or / {maximum}′ with rock")
    return ROCK, Section("Percent compaction", (*lines[:3], *corrected, percent, *lines[4:]))


def compaction_section(optimum: str, maximum: str, compaction: str, *, dry: str, clause: str = "") -> Section:
    """The arguments are the letters that the form gives these lines, and its dry density."""
    formula = f"100 {dry} / {maximum}"
    return Section(
        "Percent compaction",
        (
            carried("", "curve_number", "Curve no.", shape=Shape.TEXT),
            carried(optimum, "optimum_moisture_pct", "Optimum moisture content", clause=clause),
            carried(maximum, "max_dry_density_kg_m3", "Maximum dry density", 0, unit_by="units", clause=clause),
            worked(compaction, "compaction_pct", "% compaction", 1, formula, clause=clause, key_result=True),
            worked("", "whole_compaction_pct", "% compaction, as judged", 0, optional=True, key_result=True),
        ),
    )
