"""The liquid and plastic limits."""

import math
import statistics
from dataclasses import dataclass

from labsite.worksheet.corrections import TARED
from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.lines import Rows, Section, choice, flag, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.moisture import MoistureSample, check_moisture, moisture_content, pan_lines
from labsite.worksheet.sheet import Sheet

LIQUID, PLASTIC, NON_PLASTIC = "liquid", "plastic", "NP"
BLOWS = 25
USUAL_BLOWS = {False: (20, 30), True: (15, 35)}
"""By whether there are enough trials for a line."""
PLASTIC_TRIALS_AGREE_POINTS = 3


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


def work(readings: Readings, sheet: Sheet) -> None:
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
    reported = readings.reported_liquid_limit, readings.reported_plastic_limit
    if (liquid and reported[0].known) or (plastic and reported[1].known):
        sheet.error(CONFLICTING, "Give a limit's trials or what was reported, not both.", "reported_liquid_limit")
    high = sheet.put("liquid_limit", _liquid_limit(liquid, sheet).otherwise(reported[0]))
    low = sheet.put("plastic_limit", mean(plastic).otherwise(reported[1]))
    has_liquid, has_plastic = bool(liquid or high.known), bool(plastic or low.known)
    if plastic and low.known and max(plastic) - min(plastic) > PLASTIC_TRIALS_AGREE_POINTS:
        sheet.warn(
            "trials-disagree", "The plastic limit's trials are over 3 points apart.", "plastic_limit", "Repeat them."
        )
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
        if not readings.non_plastic and has_liquid != has_plastic:
            fact = f"It has no {PLASTIC if has_liquid else LIQUID} limit, so it reads as non-plastic."
            sheet.warn("limit-not-found", fact, "non_plastic", "Select this if that limit could not be found.")
    elif not has_liquid:
        sheet.missing("limit", "The trials are missing.")


def _liquid_limit(trials: list[tuple[Sheet, Exact, Exact]], sheet: Sheet) -> Exact:
    if not trials or not all(blows.known and moisture.known for _, blows, moisture in trials):
        return BLANK
    counts, moistures = [float(blows) for _, blows, _ in trials], [float(moisture) for _, _, moisture in trials]
    by_line = len(trials) > 2 and len(set(counts)) > 1
    least, most = USUAL_BLOWS[by_line]
    for column, blows, _ in trials:
        if blows < least or blows > most:
            column.warn("blows-unusual", f"It took {blows.text(0)} blows, outside {least} to {most}.", "blows")
    if not by_line:
        found = statistics.fmean(w * (n / BLOWS) ** 0.121 for n, w in zip(counts, moistures, strict=True))
        return Exact(f"{found:.9f}")
    line = statistics.linear_regression([math.log(count / BLOWS) for count in counts], moistures)
    if line.slope > 0:
        sheet.warn("trials-disagree", "The wetter trials took more blows.", "liquid_limit", "Check each one's blows.")
    return Exact(f"{line.intercept:.9f}")


METHOD = Method(
    key="atterberg",
    name="Atterberg limits",
    title="Liquid limit, plastic limit and plasticity index",
    readings=Readings,
    work=work,
    rows=Rows("trials", "trial", offered=5, most=10),
    sections=(
        Section(
            "Trials",
            (
                choice("limit", "Limit", ((LIQUID, "Liquid"), (PLASTIC, "Plastic")), per_row=True),
                typed("N", "blows", "Blows", 0, per_row=True),
                *pan_lines("ABCDE", per_row=True),
                worked("w", "moisture_pct", "Moisture content", 1, "100 D / E", per_row=True),
                TARED,
            ),
        ),
        Section(
            "In place of trials, as another lab reported them",
            tuple(
                typed("", f"reported_{each}_limit", f"Reported {each} limit", 0, optional=True)
                for each in (LIQUID, PLASTIC)
            ),
            folded=True,
        ),
        Section(
            "Result",
            (
                flag("non_plastic", "A limit could not be found"),
                worked("LL", "liquid_limit", "Liquid limit", 0, key_result=True),
                worked("PL", "plastic_limit", "Plastic limit", 0, key_result=True),
                worked("PI", "plasticity_index", "Plasticity index", 0, "LL − PL", key_result=True),
            ),
        ),
    ),
)
