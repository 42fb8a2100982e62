"""The liquid and plastic limits."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.limits import limit, limit_line
from labsite.worksheet.lines import Rows, Section, choice, flag, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import MoistureSample, check_moisture, moisture_content, pan_lines
from labsite.worksheet.sheet import Sheet
from proctor.methods.reported import reported_section

LIQUID, PLASTIC, NON_PLASTIC = "liquid", "plastic", "NP"
BLOWS = 25
USUAL_BLOWS = {False: (20, 30), True: (15, 35)}
"""By whether there are enough trials for a line."""
PLASTIC_TRIALS_AGREE_POINTS = 3
MOST_OVER_LIQUID_LIMIT = 10
OVEN_DRIED = "oven_dried_liquid_limit"
USUAL_RATIOS = (Exact("0.3"), Exact("1.1"))
"""Of the oven-dried liquid limit to the liquid limit."""
INDEXES_AGREE_POINTS = 1
"""Another lab may subtract before it rounds."""
MOST_APART = limit_line("one_point_limits_most_apart_pct", "One-point liquid limits agree within", "1")
MOST_OFF_LINE = limit_line("trial_most_off_line_pct", "A liquid limit trial is on the flow line within", "2")
LiquidTrial = tuple[Sheet, Exact, Exact]
"""Its column, its blows and its moisture."""


@dataclass(frozen=True, kw_only=True)
class Trial(MoistureSample):
    limit: str = ""
    blows: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    trials: tuple[Trial, ...] = ()
    non_plastic: bool = False
    """A limit could not be found."""
    reported_liquid_limit: Exact = BLANK
    reported_plastic_limit: Exact = BLANK
    tared: bool = False
    reported_plasticity_index: Exact = BLANK
    oven_dried_liquid_limit: Exact = BLANK
    one_point_limits_most_apart_pct: Exact = BLANK
    trial_most_off_line_pct: Exact = BLANK


def _as_meant(readings: Readings, sheet: Sheet) -> Readings:
    """Files write a limit that could not be found as 0, and some give the index in place of the plastic limit."""
    liquid, plastic = readings.reported_liquid_limit, readings.reported_plastic_limit
    index, has_trials = readings.reported_plasticity_index, any(trial.limit == PLASTIC for trial in readings.trials)
    is_non_plastic = readings.non_plastic or (index == 0 and not (plastic > 0 or has_trials))
    for name, figure in (("reported_liquid_limit", liquid), ("reported_plastic_limit", plastic)):
        if figure == 0 and not is_non_plastic:
            message = (
                f"{sheet.says(name, figure)}, which no soil has. If it could not be found, select “{NOT_FOUND.label}”."
            )
            sheet.error(IMPOSSIBLE, message, name)
    if not (plastic.known or has_trials or is_non_plastic):
        plastic = liquid - index
        if plastic <= 0:
            sheet.error(CONFLICTING, "The plasticity index is not under the liquid limit.", "reported_plasticity_index")
    liquid, plastic = (figure if figure > 0 else BLANK for figure in (liquid, plastic))
    return replace(readings, reported_liquid_limit=liquid, reported_plastic_limit=plastic, non_plastic=is_non_plastic)


def work(readings: Readings, sheet: Sheet, as_meant: Callable[[Readings, Sheet], Readings] = _as_meant) -> None:
    readings = as_meant(readings, sheet)
    liquid, plastic = _trials(readings, sheet)
    reported = readings.reported_liquid_limit, readings.reported_plastic_limit
    if (liquid and reported[0].known) or (plastic and reported[1].known):
        sheet.error(CONFLICTING, "Give a limit's trials or what was reported, not both.", "reported_liquid_limit")
    high = sheet.put("liquid_limit", _liquid_limit(readings, liquid, sheet).otherwise(reported[0]))
    low = sheet.put("plastic_limit", mean(plastic).otherwise(reported[1]))
    if plastic and low.known and max(plastic) - min(plastic) > PLASTIC_TRIALS_AGREE_POINTS:
        sheet.warn(
            "trials-disagree", "The plastic limit's trials are over 3 points apart.", "plastic_limit", "Repeat them."
        )
    _index(readings, sheet, high, low, has_liquid=bool(liquid or high.known), has_plastic=bool(plastic or low.known))
    _check_reported_index(readings, sheet, high, low)
    _oven_dried(readings.oven_dried_liquid_limit, sheet, high, has_liquid=bool(liquid or high.known))


def _oven_dried(oven_dried: Exact, sheet: Sheet, high: Exact, *, has_liquid: bool) -> None:
    ratio = sheet.put("liquid_limit_ratio", sheet.positive(OVEN_DRIED, oven_dried).rounded(0) / high)
    if ratio < USUAL_RATIOS[0] or ratio > USUAL_RATIOS[1]:
        fact = f"{sheet.says(OVEN_DRIED, oven_dried)}, but the liquid limit is {high.text(0)}."
        sheet.warn(
            "implausible-limits", fact, OVEN_DRIED, "Check both. This line is the limit itself, and not a ratio."
        )
    elif oven_dried.known and not has_liquid:
        fact = "There is no liquid limit to compare with the oven-dried one, so that is not used."
        sheet.warn("implausible-limits", fact, OVEN_DRIED, "Give the liquid limit, or clear this.")


def _trials(readings: Readings, sheet: Sheet) -> tuple[list[LiquidTrial], list[Exact]]:
    liquid, plastic = [], []
    for number, trial in enumerate(readings.trials, 1):
        if not (trial.weighed or trial.moisture_pct.known or trial.blows.known):
            continue
        (column := sheet.row(number)).need(trial, "limit")
        moisture = moisture_content(trial, column)
        check_moisture(column, "moisture_pct", moisture)
        if trial.limit == LIQUID:
            column.need(trial, "blows")
            liquid.append((column, column.positive("blows", trial.blows), moisture))
        elif trial.limit == PLASTIC:
            plastic.append(moisture)
            if trial.blows.known:
                column.error(CONFLICTING, "A plastic limit has no blows. Is this a liquid limit trial?", "blows")
    return liquid, plastic


def _index(readings: Readings, sheet: Sheet, high: Exact, low: Exact, *, has_liquid: bool, has_plastic: bool) -> None:
    if readings.non_plastic and high > low:
        sheet.error(
            CONFLICTING, "Both limits were found, so this soil is plastic. Clear one of the two.", "non_plastic"
        )
    elif high > low:
        sheet.put("plasticity_index", high - low)
        if high - low > Exact("0.9") * (high - 8):
            sheet.warn("above-u-line", "These limits lie above the U-line, where no soil does.", "plasticity_index")
    elif readings.non_plastic or low >= high or has_liquid != has_plastic:
        sheet.results["plasticity_index"] = NON_PLASTIC
        if low - high > MOST_OVER_LIQUID_LIMIT:
            fact = f"The plastic limit is {(low - high).text(0)} points over the liquid limit, and so gives NP."
            sheet.warn("implausible-limits", fact, "plastic_limit", "Is a mass mistyped, or are the two swapped?")
        elif not readings.non_plastic and has_liquid != has_plastic:
            fact = f"It has no {PLASTIC if has_liquid else LIQUID} limit, so it reads as non-plastic."
            sheet.warn("limit-not-found", fact, "non_plastic", "Select this if that limit could not be found.")
    elif not has_liquid:
        sheet.missing("limit", "The trials are missing.")


def _check_reported_index(readings: Readings, sheet: Sheet, high: Exact, low: Exact) -> None:
    theirs = readings.reported_plasticity_index
    ours = Exact(0) if sheet.results.get("plasticity_index") == NON_PLASTIC else high - low
    if abs(theirs.rounded(0) - ours) > INDEXES_AGREE_POINTS:
        found = f"{high.text(0)} − {low.text(0)} is {ours.text(0)}" if ours > 0 else "the limits make it non-plastic"
        message = f"{sheet.says('reported_plasticity_index', theirs)}, but {found}. One of them is wrong."
        sheet.error(CONFLICTING, message, "reported_plasticity_index")


def _liquid_limit(readings: Readings, trials: list[LiquidTrial], sheet: Sheet) -> Exact:
    if not trials or not all(blows.known and moisture.known for _, blows, moisture in trials):
        return BLANK
    counts, moistures = [float(blows) for _, blows, _ in trials], [float(moisture) for _, _, moisture in trials]
    by_line = len(trials) > 2 and len(set(counts)) > 1
    least, most = USUAL_BLOWS[by_line]
    for column, blows, _ in trials:
        if blows < least or blows > most:
            column.warn("blows-unusual", f"It took {blows.text(0)} blows, outside {least} to {most}.", "blows")
    if len(trials) > 2 and (max(counts) < BLOWS or min(counts) > BLOWS):
        fact = f"Every liquid limit trial took {'fewer' if max(counts) < BLOWS else 'more'} than 25 blows."
        sheet.warn("unbalanced-points", fact, "liquid_limit", "Add a trial on the other side of 25.")
    if not by_line:
        each = [w * (n / BLOWS) ** 0.121 for n, w in zip(counts, moistures, strict=True)]
        low, high = (_exact(pick(each)).rounded(1) for pick in (min, max))
        if high - low > (apart := limit(readings, MOST_APART)):
            fact = f"The trials give liquid limits of {low.text(1)} and {high.text(1)}, over {apart.text(1)} apart."
            sheet.warn("trials-disagree", fact, "liquid_limit", "Repeat them.")
        return _exact(statistics.fmean(each))
    line = statistics.linear_regression(logs := [math.log(count / BLOWS) for count in counts], moistures)
    if line.slope > 0:
        sheet.warn("trials-disagree", "The wetter trials took more blows.", "liquid_limit", "Check each one's blows.")
    gaps = [abs(_exact(w - line.intercept - line.slope * x).rounded(1)) for x, w in zip(logs, moistures, strict=True)]
    if (gap := max(gaps)) > (off := limit(readings, MOST_OFF_LINE)):
        fact = f"Its moisture is {gap.text(1)} points off the flow line; the limit is {off.text(1)}."
        trials[gaps.index(gap)][0].warn("trials-disagree", fact, "moisture_pct", "Check its weights and blows.")
    return _exact(line.intercept)


def _exact(figure: float) -> Exact:
    return Exact(f"{figure:.9f}")


def _sections(mass_places: int) -> tuple[Section, ...]:
    trial = (
        choice("limit", "Limit", ((LIQUID, "Liquid"), (PLASTIC, "Plastic")), per_row=True),
        typed("N", "blows", "Blows", 0, per_row=True),
        *(replace(line, places=mass_places) for line in pan_lines("ABCDE", per_row=True)),
        worked("w", "moisture_pct", "Moisture content", 1, "100 D / E", per_row=True),
    )
    oven_dried = (
        typed("", OVEN_DRIED, "Liquid limit after oven drying", 0, optional=True),
        worked("", "liquid_limit_ratio", "Share of the liquid limit", 3, hint="Under 0.75: organic.", optional=True),
    )
    return (
        Section("Trials", (*trial, TARED)),
        reported_section(*RESULTS),
        Section("Organic soil", oven_dried, folded=True),
        Section("Result", (NOT_FOUND, *RESULTS, MOST_APART, MOST_OFF_LINE)),
    )


NOT_FOUND = flag("non_plastic", "A limit could not be found")
RESULTS = (
    worked("LL", "liquid_limit", "Liquid limit", 0, key_result=True),
    worked("PL", "plastic_limit", "Plastic limit", 0, key_result=True),
    worked("PI", "plasticity_index", "Plasticity index", 0, "LL − PL", key_result=True),
)
_SHEET = Method(
    key="atterberg",
    name="Atterberg limits",
    title="Liquid limit, plastic limit and plasticity index",
    readings=Readings,
    work=work,
    rows=Rows("trials", "trial", offered=5, most=10),
    sections=_sections(mass_places=2),
)
# The first edition printed masses to 0.1 g, and took a reported limit of 0 as a limit.
_EDITION_1 = replace(_SHEET, work=partial(work, as_meant=lambda readings, _: readings), sections=_sections(1))
METHOD = replace(_SHEET, earlier=_EDITION_1)
