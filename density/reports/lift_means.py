"""Where a mean is required, a daily report says how each of its lifts stands, and a book names those that fail."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from density.coverage.counting import LotCoverage, ProjectCoverage
from density.coverage.spots import Spot
from density.methods.coverage import COMPLETE, FAILED, MEAN_TOO_LOW, UNKNOWN, figure_text
from density.methods.place import level_words
from labsite.history.columns import plain
from labsite.records.models import Record, State
from labsite.reports import snapshot
from labsite.reports.models import LOT_CHANGED, Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth
from labsite.worksheet.exact import mean
from labsite.worksheet.rounding import rounding_by

LIFT_MEAN = "lift-mean"


def _lifts(job: ProjectCoverage) -> Iterator[dict[str, Any]]:
    """Each that has an approved test, with those that no lot has: a slip in a lot or a lift must hide no mean."""
    strays = [LotCoverage(job.areas[key], None, job, job.spots.get((key, None), [])) for key in job.divided]
    for lot in (lot for lot in (*job.lots, *strays) if lot.area.least_mean_pct):
        by_lift = defaultdict(list)
        for spot in (spot for spot in lot.spots if spot.approved):
            by_lift[spot.first.lift].append(spot)
        for number in sorted(by_lift, key=lambda lift: (lift is None, lift)):
            yield _standing(lot, number, by_lift[number])


def _standing(lot: LotCoverage, number: Any, spots: list[Spot]) -> dict[str, Any]:
    """By every approved test on that lift, of any day."""
    job, least = lot.job, figure_text(lot.area.rules.least_mean_pct)
    judged = [(spot, spot.judged(job.whole_percents)) for spot in spots]
    percents = [each.compaction_pct for _, each in judged if each.counts]
    counted = [test for spot, each in judged if each.counts for test in spot.approved]
    doubted = Record.objects.filter(pk__in=[test.pk for test in counted if test.pk in job.in_doubt]).keys_in_doubt()
    with rounding_by(job.project.rounding):
        start = f"The mean of its {len(percents)} test{'s' * (len(percents) != 1)} is {mean(percents).text(1)} %"
    shortfalls = [each for each in lot.approved.shortfalls if each.lift == number]
    if doubted:
        state, words, counted = UNKNOWN, "Its mean cannot be judged, since one of its tests is under review.", []
    elif why := _why_unjudged(lot, number):
        state = UNKNOWN
        words = f"{f'{start}, but' if percents else 'Its mean'} cannot be judged against {least} % yet: {why}."
    elif any(each.code == MEAN_TOO_LOW for each in shortfalls):
        state, words = FAILED, f"{start}, under the {least} % required."
    else:
        state = COMPLETE
        words = " ".join([f"{start}, which meets the {least} % required.", *(each.words for each in shortfalls)])
    return {
        "name": f"{lot.full_name}, {level_words(number, '', None, '') or 'no numbered lift'}",
        "key": f"{lot.key} {plain(number)}",
        **{"state": state, "words": words, "least": least, "tests": [test.pk for test in counted]},
        "all_tests": [test.pk for spot in spots for test in spot.approved],
    }


def _why_unjudged(lot: LotCoverage, number: Any) -> str:
    lift = next((each for each in lot.approved.lifts if each.number == number), None)
    if lot.lot is None and lot.area.pk in lot.job.divided:
        return "these tests are in no lot"
    if lift is None:
        return "it is none of the lifts that its lot is said to have"
    if lift.required is None:
        return "a size of its lot is missing"
    return "" if lift.mean_pct.known else f"it has {lift.counted} of its {lift.required} tests"


def add_lift_means(report: Report, records: QuerySet, more: dict[str, Any]) -> None:
    is_daily, asking = report.kind == Report.Kind.DAILY, report.project.areas.exclude(least_mean_pct=None)
    if not ((is_daily or report.kind == Report.Kind.BOOK) and asking.exists()):
        return
    held = set(records.values_list("pk", flat=True))
    lifts = [lift for lift in _lifts(ProjectCoverage(report.project)) if held.intersection(lift["all_tests"])]
    failed = [lift for lift in lifts if lift["state"] == FAILED]
    more |= {"lift_means": lifts if is_daily else failed, "failed_lifts": len(failed)}
    if failed:
        more["results"][0] += f" {len(failed)} lift{'s fail on their means' if failed[1:] else ' fails on its mean'}."
        more["results"] += [f"{lift['name']}: {lift['words']}" for lift in failed]


def _stated(report: Report) -> Iterator[Statement]:
    """One for each lift, and one for each test in its mean that the report does not hold."""
    lifts = report.as_issued.get("more", {}).get("lift_means", [])
    held = set(report.entries.values_list("record", flat=True)) if lifts else set()
    for lift in lifts:
        for other in (None, *(key for key in lift["tests"] if key not in held)):
            yield Statement(report=report, kind=LIFT_MEAN, record_id=lift["all_tests"][0], about_id=other)


def _untruths(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    now = list(_lifts(ProjectCoverage(report.project)))
    for then in report.as_issued["more"]["lift_means"]:
        same = next((lift for lift in now if lift["key"] == then["key"]), None)
        if not _still_holds(then, same, now):
            words = f"What was said of its mean no longer holds. {same['words'] if same else ''}".strip()
            yield Untruth(LOT_CHANGED, then["all_tests"][0], words, then["name"])


def _still_holds(then: dict[str, Any], same: dict[str, Any] | None, now: list[dict[str, Any]]) -> bool:
    """A later test is news, unless the report said that the lift met its mean and it no longer does."""
    if same and same["least"] != then["least"]:
        return False
    if then["state"] != UNKNOWN:
        return bool(
            same and {*then["tests"]} <= {*same["tests"]} and (then["state"] == FAILED or same["state"] == COMPLETE)
        )
    tests = Record.objects.filter(pk__in=then["tests"])
    has_failed = any(lift["state"] == FAILED and {*lift["tests"]} <= {*then["all_tests"]} for lift in now)
    return not (has_failed or tests.exclude(state=State.APPROVED).exists() or tests.keys_in_doubt())


snapshot.ADDITIONS.append(add_lift_means)
TOPICS.append(Topic((LIFT_MEAN,), _stated, _untruths))
