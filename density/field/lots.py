"""What a tablet needs to count each lot's tests with no signal. docs/data.md describes the format."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID

from density.coverage.counting import LotCoverage, ProjectCoverage
from density.coverage.spots import Spot
from density.methods import coverage
from density.methods.verdict import FAIL, PASS
from density.models import Area
from labsite.projects.models import Project
from labsite.records.models import State
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import plain_text


def short_id(uid: UUID) -> str:
    """Twelve random digits tell a project's tests apart, in a third of the space."""
    return str(uid)[:13]


def coverage_data(project: Project, with_plans: set[str]) -> dict[str, Any] | None:
    """Of the areas that are not finished. `with_plans` has the keys of those whose tests may be pinned."""
    job = ProjectCoverage(project)
    counted = {area.pk for area in job.counted_areas if not area.finished}
    shown = counted | {key for key, area in job.areas.items() if str(key) in with_plans and not area.finished}
    if not shown:
        return None
    percents = job.whole_percents if any(job.areas[key].least_mean_pct for key in counted) else {}
    places = []
    for (key, lot), spots in job.spots.items():
        if key is None:
            spots = [spot for spot in spots if counted and spot.judged({}, hopeful=True).is_open_failure]
        elif key not in counted:
            spots = [spot for spot in spots if key in shown and spot.pin]
        if tests := [test for spot in spots for test in _tests(spot, job.areas[key] if key else Area(), percents)]:
            places.append({"area": str(key or ""), "lot": str(lot or ""), "tests": tests})
    return {
        "needs": [_needs(lot) for lot in job.lots if lot.area.pk in counted],
        "places": places,
        "takes_unassigned": next((str(key) for key, area in job.areas.items() if area.takes_unassigned), ""),
    }


def _needs(lot: LotCoverage) -> dict[str, Any]:
    area, sized = lot.area, lot.sized
    untested = coverage.assess(area.rules, sized.sizes, [], lot.job.project.units)
    on_lifts = sum(lift.required or 0 for lift in untested.lifts)
    in_all = None if untested.required is None else max(untested.required, 1)
    return {"area": str(area.pk), "lot": str(lot.lot.pk) if lot.lot else ""} | _given(
        lifts=len(untested.lifts),
        per_lift=untested.lifts and untested.lifts[0].required,
        in_all=in_all != on_lifts and in_all,
        gap=_stretch(sized.start_station, sized.end_station, area.longest_gap),
        rise=_stretch(sized.bottom_elevation, sized.top_elevation, area.longest_rise),
        least_mean_pct=_text(area.least_mean_pct),
        missing=" ".join(each.words for each in untested.shortfalls if each.code == coverage.SIZE_MISSING),
    )


def _stretch(*figures: Decimal | None) -> dict[str, Any] | None:
    *ends, longest = map(_text, figures)
    return None if None in figures else {"ends": ends, "longest": longest}


def _tests(spot: Spot, area: Area, percents: dict[int, Exact]) -> Iterator[dict[str, Any]]:
    """The first has the place, and the last with a result has that of them all. Only what a rule needs is given.

    A draft has no result here: it may be half typed, and its own tablet counts it.
    """
    tests = [test._replace(verdict="") if test.state == State.DRAFT else test for test in spot.tests]
    first, pin = spot.first, spot.pin
    judged = Spot([test._replace(check_of=None) for test in tests]).judged(percents, hopeful=True)
    last = next((test for test in reversed(tests) if test.verdict or test.failed_as), first)
    place = _given(
        lift=_text(first.lift),
        station=area.longest_gap and _text(first.station),
        elevation=area.longest_rise and _text(first.elevation),
        pin=pin and [str(pin.plan), pin.across_pct, pin.down_pct],
        check=bool(first.check_of),
    )
    outcome = _given(
        result=FAIL if judged.is_open_failure else judged.counts and PASS,
        pct=area.least_mean_pct and judged.compaction_pct.text(1),
    )
    for test in tests:
        yield (
            {"id": short_id(test.lineage)}
            | (place if test is tests[0] else {"of": short_id(first.lineage)})
            | (outcome if test.pk == last.pk else _given(result=test.verdict == FAIL and FAIL))
        )


def _text(figure: Decimal | None) -> str:
    return "" if figure is None else plain_text(figure)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}
