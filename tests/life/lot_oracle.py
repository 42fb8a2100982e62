"""What a report says of lots and lifts, counted again from the tests. A walk's tests name their lots."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from density.models import Failure, FieldTest, Lot
from labsite.records.models import OPEN, State
from labsite.reports.models import Report


class Site:
    """A project's tests, read once."""

    def __init__(self, project: int) -> None:
        tests = list(FieldTest.objects.filter(project=project).order_by("tested_on", "number"))
        retested = {test.lineage: test.retest_of_id for test in tests}
        self.places: dict[Any, list[FieldTest]] = defaultdict(list)
        for test in (it for it in tests if it.state == State.APPROVED or (it.state in OPEN and not it.revision)):
            first = test.lineage
            while retested[first]:
                first = retested[first]
            self.places[first].append(test)
        self.open = set(Failure.objects.filter(project=project, is_open=True).values_list("pk", flat=True))
        self.lots = {f"lot-{lot.pk}": lot for lot in Lot.objects.filter(area__project=project)}

    def lineages_in(self, report: Report) -> set[Any]:
        areas, lots = report.scope["areas"], report.scope["lots"]
        places = [
            it for it in self.places.values() if it[0].area_id in areas or it[0].lot_id in lots or not areas + lots
        ]
        return {test.lineage for here in places for test in here}

    def percents(self, lot: Lot, lift: int) -> list[Fraction]:
        """Of the tests that count."""
        found = []
        for here in self.places.values():
            judged = [test for test in here if test.state == State.APPROVED and test.verdict]
            if (here[0].lot_id, here[0].lift) == (lot.pk, lift) and judged and self.open.isdisjoint(t.pk for t in here):
                found.append(Fraction(judged[-1].headline.split()[0]))
        return found

    def lacks(self, lot: Lot, lift: int) -> str:
        percents, least = self.percents(lot, lift), lot.area.least_mean_pct
        if len(percents) < (lot.area.least_per_lift or 1):
            return "tests"
        return "mean" if least and sum(percents) / len(percents) < Fraction(least) - Fraction(1, 20) else ""

    def is_complete(self, lot: Lot) -> bool:
        def may_lie_here(test: FieldTest) -> bool:
            return test.lot_id == lot.pk or (test.lot_id is None and test.area_id in (None, lot.area_id))

        failing = [here for here in self.places.values() if may_lie_here(here[0]) and self.open & {t.pk for t in here}]
        return not failing and not any(self.lacks(lot, lift) for lift in range(1, lot.lift_count + 1))


def terms_of(lot: Lot) -> dict[str, Any]:
    terms = {"lifts": lot.lift_count, "tests": lot.area.least_per_lift, "mean": lot.area.least_mean_pct}
    return {name: figure for name, figure in terms.items() if figure}


class LotsAsIssued:
    def __init__(self, report: Report) -> None:
        more = report.as_issued.get("more", {})
        self.report, self.lots, self.lifts = (
            report,
            more.get("closeout", {}).get("lots", []),
            more.get("lift_means", []),
        )
        self.terms = {f"lot-{lot.pk}": terms_of(lot) for lot in Lot.objects.filter(area__project=report.project_id)}

    def reasons(self, site: Site) -> Iterator[tuple[str, str, bool]]:
        """Each has a code, what it is about, and whether it demands doubt."""
        for said in self.lots:
            lot, then = site.lots[said["key"]], self.terms[said["key"]]
            if said["state"] == "complete" and not site.is_complete(lot):
                yield "calls-an-unfinished-lot-complete", str(lot), True
            if then != terms_of(lot):
                yield "has-other-terms-for-a-lot", str(lot), True
            if any(site.lacks(lot, lift) == "mean" for lift in range(1, lot.lift_count + 1)):
                yield "lacks-a-failed-mean", str(lot), not said["low_means"]
        if self.report.kind == "final" and not self.report.scope["areas"] + self.report.scope["lots"]:
            for key in site.lots.keys() - self.terms.keys():
                yield "lacks-an-unfinished-lot", key, not site.is_complete(site.lots[key])
        for said in self.lifts:
            yield from self._of_a_mean(said, site)

    def _of_a_mean(self, said: dict[str, Any], site: Site) -> Iterator[tuple[str, str, bool]]:
        tests, (key, lift) = FieldTest.objects.filter(pk__in=said["tests"]), said["key"].split()
        if tests.exclude(state=State.APPROVED).exists() or tests.keys_in_doubt():
            yield "takes-the-mean-of-an-unsettled-test", said["name"], True
        lot = site.lots.get(key)
        if said["state"] == "unknown":
            # It may be of tests in no lot, which this oracle does not follow.
            yield "could-not-judge-a-mean", said["name"], False
        elif terms_of(lot).get("mean") != self.terms[key]["mean"] or Fraction(lift) > lot.lift_count:
            yield "has-other-terms-for-a-mean", said["name"], True
        elif said["state"] == "complete" and site.lacks(lot, Fraction(lift)):
            yield "says-that-a-mean-is-met", said["name"], True
        elif FieldTest.objects.filter(lot=lot).keys_in_doubt():
            yield "has-a-mean-beside-an-unsettled-test", said["name"], False
