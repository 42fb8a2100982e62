"""A sieve analysis: dry or washed, whole or split, or as another lab reported it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.limits import limit, limit_line
from labsite.worksheet.lines import Rows, Section, choice, flag, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.sieves import usual_mm
from proctor.methods.grading import BS_PARTING, D10_EXTENDED, Grading, extended_d10, fractions, passing_at, sizes
from proctor.methods.grading import size_at as size_at
from proctor.methods.reported import PREFIX, reported_section, settle
from proctor.methods.sieve_stack import Sieve as Sieve
from proctor.methods.sieve_stack import Stack, stack_of

MOST_SIEVES, FRACTIONS_ADD_UP_POINTS = 40, 2
MOST_LOST = limit_line("sieve_most_lost_pct", "Sieves and pan add up within", "0.3")
MOST_APART = limit_line("gradings_most_apart_pct", "Two gradings of a sample agree within", "2")
SPLIT, WHOLE = "split", "whole"
USCS, BS = "uscs", "bs"
PRINTED_NOTES = ("coarse-part-unchecked", "d10-extended", "summary-only")


@dataclass(frozen=True)
class Readings:
    dry_mass_g: Exact = BLANK
    """Before washing."""
    split_size_mm: Exact = BLANK
    split_dry_mass_g: Exact = BLANK
    """Of the part that was taken from what passed the split, before any washing of its own."""
    washed_dry_mass_g: Exact = BLANK
    """Of that part, unless `washed_part` says that the whole was washed."""
    sieves: tuple[Sieve, ...] = ()
    pan_g: Exact = BLANK
    sieve_most_lost_pct: Exact = BLANK
    washed_part: str = ""
    passing_split_g: Exact = BLANK
    cumulative: bool = False
    """Each retained mass includes those above it. The total starts again below a split."""
    reported_cobbles_pct: Exact = BLANK
    reported_gravel_pct: Exact = BLANK
    reported_sand_pct: Exact = BLANK
    reported_fines_pct: Exact = BLANK
    reported_parted_at: str = ""
    gradings_most_apart_pct: Exact = BLANK


def _sum_up(readings: Readings, sheet: Sheet, as_typed: Grading) -> None:
    grading = [(usual_mm(size), passing) for size, passing in as_typed]
    for name, share in fractions(grading).items():
        reported = BLANK if readings.reported_parted_at == BS else getattr(readings, PREFIX + name)
        if share.known:
            settle(sheet, name, share, reported)
    if readings.reported_parted_at == BS:
        _compare_bs_fractions(readings, sheet, grading)
    for name, size in sizes(grading, d10 := extended_d10(grading)).items():
        sheet.put(name, size)
    if d10.known:
        sheet.note("d10-extended", D10_EXTENDED, "d10_mm")


def _compare_bs_fractions(readings: Readings, sheet: Sheet, grading: Grading) -> None:
    below_2, fines = (passing_at(grading, size) for size in BS_PARTING[1:])
    for name, found in (("reported_fines_pct", fines), ("reported_sand_pct", below_2 - fines)):
        if abs((said := getattr(readings, name)) - found) > FRACTIONS_ADD_UP_POINTS:
            fact = f"{sheet.says(name, said)}, but the sieves give {found.text(1)} %. The sieves are used."
            sheet.warn("gradings-disagree", fact, name, "Ask the other lab which is right.")
            return


def work(readings: Readings, sheet: Sheet, sum_up: Callable[[Readings, Sheet, Grading], None] = _sum_up) -> None:
    summary = {line.name: getattr(readings, PREFIX + line.name) for line in FRACTIONS}
    has_sieves = any(each.retained_g.known or each.reported_passing_pct.known for each in readings.sieves)
    if any(share.known for share in summary.values()) and not has_sieves:
        return _as_summary(readings, summary, sheet)
    is_reported = any(sieve.reported_passing_pct.known for sieve in readings.sieves)
    stack = stack_of(readings.sieves, sheet, "reported_passing_pct" if is_reported else "retained_g")
    grading = _as_reported(stack, sheet) if is_reported else _by_mass(readings, stack, sheet)
    for (number, sieve), (_, passing) in zip(stack, grading, strict=True):
        _judge(sheet.row(number), sieve, sheet.row(number).put("passing_pct", passing))
    if grading and all(passing.known for _, passing in grading):
        sum_up(readings, sheet, grading)
    return None


def _as_summary(readings: Readings, shares: dict[str, Exact], sheet: Sheet) -> None:
    total = sum((sheet.put(name, share).otherwise(Exact(0)) for name, share in shares.items()), Exact(0))
    said = f"The reported fractions add up to {total.text(1)} %."
    if total > 100 + FRACTIONS_ADD_UP_POINTS:
        sheet.error(IMPOSSIBLE, f"{said} Check them.", "reported_fines_pct")
    elif total < 100 - FRACTIONS_ADD_UP_POINTS and all(shares[line.name].known for line in FRACTIONS[1:]):
        sheet.warn("mass-check", said, "reported_fines_pct", "Check them, and whether there were cobbles.")
    if readings.reported_parted_at != USCS:
        parted = "are parted at 2 and 0.063 mm" if readings.reported_parted_at else "name no sizes"
        message = f"These are the fractions as reported. They {parted}, so they give no classification or oversize."
        sheet.note("summary-only", message, "reported_parted_at")


def _as_reported(stack: Stack, sheet: Sheet) -> Grading:
    above = Exact(100)
    for number, sieve in stack:
        if sieve.retained_g.known:
            sheet.row(number).error(CONFLICTING, "Give the masses or what was reported, not both.", "retained_g")
        if (passing := sieve.reported_passing_pct) > above:
            said = f"{passing.text(1)} % passes {float(sieve.size_mm):g} mm, more than {above.text(1)} %"
            limited_by = "" if above == 100 else " on a larger sieve"
            sheet.row(number).error(IMPOSSIBLE, f"{said}{limited_by}.", "reported_passing_pct")
        above = passing
    return [(sieve.size_mm, sieve.reported_passing_pct) for _, sieve in stack]


def _by_mass(readings: Readings, stack: Stack, sheet: Sheet) -> Grading:
    sheet.need(readings, "dry_mass_g", "pan_g")
    split, dry = usual_mm(readings.split_size_mm), sheet.positive("dry_mass_g", readings.dry_mass_g)
    if split.known or readings.split_dry_mass_g.known or readings.passing_split_g.known:
        sheet.need(readings, "split_size_mm", "split_dry_mass_g")
    if split.known and not any(usual_mm(sieve.size_mm) == split for _, sieve in stack):
        sheet.error(CONFLICTING, f"{sheet.says('split_size_mm', split)}, and no sieve has that size.", "split_size_mm")
        split = BLANK
    coarse = [each for each in stack if not usual_mm(each[1].size_mm) < split]
    totals = _running_totals(readings, coarse, dry, sheet)
    grading = [(size, 100 * (dry - total) / dry) for size, total in totals]
    held = totals[-1][1] if totals else Exact(0)
    if not split.known:
        _check_mass(readings, sheet, _washed(readings, dry, sheet), held)
        return grading
    part = sheet.positive("split_dry_mass_g", readings.split_dry_mass_g)
    if is_whole := readings.washed_part == WHOLE:
        sheet.need(readings, "washed_dry_mass_g")
    # What was washed out of the whole is fines, and is in neither part.
    both_parts = _washed(readings, dry, sheet) if is_whole else dry
    fine_part = _check_split(readings, sheet, both_parts, held)
    totals = _running_totals(readings, stack[len(coarse) :], part, sheet)
    _check_mass(
        readings, sheet, part if is_whole else _washed(readings, part, sheet), totals[-1][1] if totals else Exact(0)
    )
    return grading + [(size, 100 * (dry - held - total * fine_part / part) / dry) for size, total in totals]


def _running_totals(readings: Readings, stack: Stack, mass: Exact, sheet: Sheet) -> list[tuple[Exact, Exact]]:
    """Gives each size, with all that is retained down to it."""
    totals, so_far = [], Exact(0)
    for number, sieve in stack:
        before, so_far = so_far, sieve.retained_g if readings.cumulative else so_far + sieve.retained_g
        if so_far < before or so_far > mass:
            fact = "More is retained so far than the sample weighs." if so_far > mass else "The total has fallen."
            remedy = f"If they are {'not ' * readings.cumulative}running totals, change “{CUMULATIVE.label}”."
            sheet.row(number).error(IMPOSSIBLE, f"{fact} Check the masses. {remedy}", "retained_g")
            so_far = BLANK
        totals.append((sieve.size_mm, so_far))
    return totals


def _washed(readings: Readings, dry: Exact, sheet: Sheet) -> Exact:
    """Gives the mass that went on to the sieves."""
    if not readings.washed_dry_mass_g > dry:
        return readings.washed_dry_mass_g.otherwise(dry)
    may_be_whole = readings.split_size_mm.known and readings.washed_dry_mass_g <= readings.dry_mass_g
    advice = "If the whole was washed before the split, say so." if may_be_whole else "Are the two swapped?"
    sheet.error(IMPOSSIBLE, f"It is heavier after washing than before. {advice}", "washed_dry_mass_g")
    return BLANK


def _check_split(readings: Readings, sheet: Sheet, both_parts: Exact, coarse: Exact) -> Exact:
    """Gives the mass of all that passed the split."""
    passed = both_parts - coarse
    if passed < 0 or readings.split_dry_mass_g > passed * Exact("1.02"):
        message = f"{sheet.says('split_dry_mass_g', readings.split_dry_mass_g)}, more than all that passed the split."
        sheet.warn("mass-check", message, "split_dry_mass_g", "Check it, and the coarse sieves.")
    if not readings.passing_split_g.known:
        fact = "What passed the split was not weighed, so the masses on the coarse sieves are unchecked."
        sheet.note("coarse-part-unchecked", fact, "passing_split_g")
    weighed = coarse + readings.passing_split_g
    _check_gap(readings, sheet, "split_gap_pct", "The coarse sieves and what passed the split", weighed, both_parts)
    if not passed < 0:
        return passed
    sheet.error(IMPOSSIBLE, "The coarse sieves hold more than the washed sample weighs.", "washed_dry_mass_g")
    return BLANK


def _check_mass(readings: Readings, sheet: Sheet, sieved: Exact, held: Exact) -> None:
    """With running totals, the pan's figure may be the last of them or the pan's own."""
    pan = readings.pan_g
    is_total = readings.cumulative and pan >= held and abs(pan - sieved) < abs(held + pan - sieved)
    _check_gap(readings, sheet, "mass_gap_pct", "The sieves and pan", pan if is_total else held + pan, sieved)


def _check_gap(readings: Readings, sheet: Sheet, name: str, what: str, weighed: Exact, sieved: Exact) -> None:
    if (gap := sheet.put(name, 100 * abs(weighed - sieved) / sieved)) > limit(readings, MOST_LOST):
        fact = f"{what} hold {weighed.text(1)} g of the {sieved.text(1)} g sieved: {gap.text(2)} % out."
        sheet.warn("mass-check", fact, "pan_g" if name == "mass_gap_pct" else "passing_split_g", "Weigh them again.")


def _judge(column: Sheet, sieve: Sieve, passing: Exact) -> None:
    least, most = sieve.least_passing_pct, sieve.most_passing_pct
    if least > most:
        column.error(CONFLICTING, "The envelope's minimum is over its maximum.", "least_passing_pct")
    elif passing < least or passing > most:
        side = f"under the {least.text(1)} % minimum" if passing < least else f"over the {most.text(1)} % maximum"
        column.warn(
            "outside-envelope", f"{passing.text(1)} % passes {float(sieve.size_mm):g} mm, {side}.", "passing_pct"
        )


def _sum_up_in_edition_1(readings: Readings, sheet: Sheet, grading: Grading) -> None:
    """It counted cobbles as gravel, took 4.76 mm for a sieve of its own, and extended no curve."""
    no_4, fines = (passing_at(grading, size).rounded(1) for size in ("4.75", "0.075"))
    shares = {"gravel_pct": 100 - no_4, "sand_pct": no_4 - fines, "fines_pct": fines}
    for name, figure in (shares | sizes(grading)).items():
        sheet.put(name, figure)


CUMULATIVE = flag("cumulative", "Retained masses are cumulative", sticky=True)
FRACTIONS = (
    worked("", "cobbles_pct", "Cobbles", key_result=True, optional=True),
    *(worked("", f"{name}_pct", name.title(), key_result=True) for name in ("gravel", "sand", "fines")),
)
WASHED_PARTS = ((SPLIT, "The part taken"), (WHOLE, "The whole, before the split"))
PARTINGS = ((USCS, "4.75 and 0.075 mm (USCS)"), (BS, "2 and 0.063 mm (BS, AGS4)"))
_SHEET = Method(
    key="sieve",
    name="Sieve analysis",
    title="Particle sizes by sieving",
    readings=Readings,
    work=work,
    rows=Rows("sieves", "sieve", offered=8, most=MOST_SIEVES),
    sections=(
        Section(
            "Masses",
            (
                typed("A", "dry_mass_g", "Dry mass, before any washing"),
                typed("", "washed_dry_mass_g", "Dry mass after washing", optional=True),
                CUMULATIVE,
                typed("", "pan_g", "Mass in the pan"),
                worked("", "mass_gap_pct", "Sieves and pan are out by", 2),
                MOST_LOST,
                MOST_APART,
            ),
        ),
        Section(
            "Split sample",
            (
                typed("", "split_size_mm", "Split on this sieve", 2, optional=True, is_sieve=True),
                typed("", "passing_split_g", "Dry mass of all that passed the split", optional=True),
                typed("", "split_dry_mass_g", "Dry mass of the part taken, before washing", optional=True),
                choice("washed_part", "What was washed", WASHED_PARTS, optional=True, hint="Blank: the part taken."),
                worked("", "split_gap_pct", "Coarse and passing parts are out by", 2, optional=True),
            ),
            folded=True,
        ),
        Section(
            "Sieves",
            (
                typed("", "size_mm", "Opening", 3, per_row=True, is_sieve=True),
                typed("B", "retained_g", "Retained", per_row=True, exported_as="Retained on this sieve"),
                worked("", "passing_pct", "Passing", 1, per_row=True),
            ),
        ),
        Section(
            "Percent passing from another lab",
            (typed("", "reported_passing_pct", "Reported passing", per_row=True, optional=True),),
            folded=True,
        ),
        replace(
            reported_section(*FRACTIONS, more=(choice("reported_parted_at", "Parted at", PARTINGS, optional=True),)),
            title="Fractions from another lab",
        ),
        Section(
            "Gradation limits",
            (
                typed(
                    "", "least_passing_pct", "Minimum passing", exported_as="Least passing", per_row=True, optional=True
                ),
                typed(
                    "", "most_passing_pct", "Maximum passing", exported_as="Most passing", per_row=True, optional=True
                ),
            ),
            folded=True,
        ),
        Section(
            "Result",
            (
                *FRACTIONS,
                *(worked("", f"d{share}_mm", f"D{share}", 3, optional=True) for share in (10, 30, 60)),
                worked("Cu", "cu", "Uniformity", 1, "D60 / D10", optional=True),
                worked("Cc", "cc", "Curvature", 2, "D30² / (D10 × D60)", optional=True),
            ),
        ),
    ),
)
METHOD = replace(_SHEET, earlier=replace(_SHEET, work=partial(work, sum_up=_sum_up_in_edition_1)))
