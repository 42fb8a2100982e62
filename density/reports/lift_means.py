"""Where a mean is required, a daily report says how each of its lifts stands, and a book names those that fail."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from density.coverage.counting import LotCoverage, ProjectCoverage
from density.methods.coverage import COMPLETE, FAILED, MEAN_TOO_LOW, SHORT, LiftCount, figure_text
from labsite.reports import snapshot
from labsite.reports.models import LOT_CHANGED, Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth

LIFT_MEAN = "lift-mean"


def _standing(lot: LotCoverage, lift: LiftCount) -> dict[str, Any]:
    """By every approved test on that lift, of any day."""
    least, count = figure_text(lot.area.rules.least_mean_pct), f"{lift.counted} test{'s' * (lift.counted != 1)}"
    others = [each for each in lot.approved.shortfalls if each.lift == lift.number]
    if not lift.mean_pct.known:
        lacking = (
            f"it has {lift.counted} of its {lift.required} tests" if lift.required else "a size of its lot is missing"
        )
        state, words = SHORT, f"Its mean cannot be judged against {least} % yet: {lacking}."
    elif any(each.code == MEAN_TOO_LOW for each in others):
        state, words = FAILED, f"The mean of its {count} is {lift.mean_pct.text(1)} %, under the {least} % required."
    else:
        state, words = (
            COMPLETE,
            f"The mean of its {count} is {lift.mean_pct.text(1)} %, which meets the {least} % required.",
        )
        words = " ".join([words, *(each.words for each in others)])
    return {
        **{"lot": lot.key, "lift": lift.number, "name": f"{lot.full_name}, lift {lift.number}"},
        **{"state": state, "words": words, "least": least},
        "tests": [test.pk for spot in lot.spots if spot.first.lift == lift.number for test in spot.approved],
    }


def _lifts(job: ProjectCoverage) -> Iterator[dict[str, Any]]:
    return (_standing(lot, lift) for lot in job.lots if lot.area.least_mean_pct for lift in lot.approved.lifts)


def add_lift_means(report: Report, records: QuerySet, more: dict[str, Any]) -> None:
    if report.kind not in (Report.Kind.DAILY, Report.Kind.BOOK) or not report.project.areas.exclude(
        least_mean_pct=None
    ):
        return
    held = set(records.values_list("pk", flat=True))
    lifts = [lift for lift in _lifts(ProjectCoverage(report.project)) if held.intersection(lift["tests"])]
    failed = [lift for lift in lifts if lift["state"] == FAILED]
    more |= {"lift_means": lifts if report.kind == Report.Kind.DAILY else failed, "failed_lifts": len(failed)}
    if failed:
        more["results"][0] += f" {len(failed)} lift{'s fail on their means' if failed[1:] else ' fails on its mean'}."
        more["results"] += [f"{lift['name']}: {lift['words']}" for lift in failed]


def _stated(report: Report) -> Iterator[Statement]:
    for lift in report.as_issued.get("more", {}).get("lift_means", []):
        yield Statement(report=report, kind=LIFT_MEAN, record_id=lift["tests"][0])


def _untruths(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """A later test is news, unless the report said that the lift met its mean and it no longer does."""
    said = report.as_issued["more"]["lift_means"]
    now = {(lift["lot"], lift["lift"]): lift for lift in _lifts(ProjectCoverage(report.project))}
    for then in said:
        lift = now.get((then["lot"], then["lift"]))
        is_met_no_more = lift and then["state"] == COMPLETE != lift["state"]
        if not lift or is_met_no_more or lift["least"] != then["least"] or not {*then["tests"]} <= {*lift["tests"]}:
            words = f"What was said of its mean no longer holds. {lift['words'] if lift else 'None is required now.'}"
            yield Untruth(LOT_CHANGED, then["tests"][0], words, then["name"])


snapshot.ADDITIONS.append(add_lift_means)
TOPICS.append(Topic((LIFT_MEAN,), _stated, _untruths))
