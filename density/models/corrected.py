"""A Pass that depends on going without a correction which the test before it had, or which its failure had."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery

from density.methods.trying import Taken, corrections_taken, worked_with
from density.methods.verdict import FAIL, PASS
from density.models.retestable import RETEST_DIFFERS, Retestable, RetestLinks
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.facts.outcome import Figures, stored_figures
from labsite.records.models import OPEN, Action, Event, Record, State
from labsite.records.models.history import in_force_for, last_moved_by
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import warning
from labsite.worksheet.lines import Correction
from labsite.worksheet.method import Method
from proctor.methods.oversize import ROCK

DROPPED = "correction-dropped"
EARLIER = "an earlier test of its day"
LIVE = Q(state__in=[*OPEN, State.APPROVED]) & (Q(revision=0) | Q(state=State.APPROVED))
"""Picks out one revision of each test. A draft counts, since its readings were taken all the same."""
Before = tuple[str, Taken]
"""What a message calls an earlier test, and the corrections that it took."""


class Corrected(Retestable):
    unsaved_before: Mapping[Any, Before] = {}
    """By `series`: the last of the rows above this one in a table or a file, which the database does not have yet."""

    class Meta:
        abstract = True

    @property
    def corrections_taken(self) -> Taken:
        return corrections_taken(self.method, self.worked.readings, self.figures.numbers)

    @property
    def offsets(self) -> list[Correction]:
        """The corrections that hold from one test to the next."""
        return [each for each in self.method.corrections if each.asked_again_by]

    @property
    def series(self) -> tuple[tuple[str, Any], ...]:
        """The lookups for the tests that should share its offsets: those of its day, gauge, curve and area."""
        shared = {name: getattr(self, f"{name}_id") for each in self.offsets for name in each.asked_again_by}
        if shared.pop("curve", None) and self.curve:
            shared["curve__lineage"] = self.curve.lineage
        return tuple(
            ({"project": self.project_id, "family": self.family, "tested_on": self.tested_on} | shared).items()
        )

    def join_unsaved(self, rows_above: dict[Any, Before]) -> None:
        """Once it is worked, so that the next row of its table or file is compared with it."""
        if self.offsets and self.curve:
            before = rows_above.get(self.series) or _last_of(self.method, self.series, LIVE, None)
            rows_above[self.series] = _after(before, "the test before it", self.corrections_taken, self.method)

    def basis_as_approved(self) -> Basis:
        """The draft that it was compared with may have been changed since, so the warnings that it had are kept."""
        basis = super().basis_as_approved()
        basis.findings += [found for found in self.worked.findings() if found.code in (DROPPED, RETEST_DIFFERS)]
        return basis

    def check_corrections(self, basis: Basis) -> None:
        if self.verdict == PASS:
            self._check_against_the_test_before(basis)
            self._check_against_its_failures(basis)

    def _check_against_the_test_before(self, basis: Basis) -> None:
        if not self.offsets:
            return
        place = (self.created_at, self.number) if self.number else None
        series, among = self.series, self._there_for(basis)
        label, taken = self.unsaved_before.get(series) or _last_of(self.method, series, among, place)
        theirs = {each.name: taken[each.name] for each in self.offsets if each.name in taken}
        if failure := self._fails_with(theirs):
            fact = f"This passes, but with the offsets of {label} it would fail: {failure}."
            self._warn(DROPPED, fact, theirs, "Type them here, unless they no longer apply.")

    def _check_against_its_failures(self, basis: Basis) -> None:
        """A retest also closes the failed retests before it, so it is compared with those too."""
        if not self.retest_of_id:
            return
        links = RetestLinks(self.of_any_method().filter(project=self.project_id))
        here = self.of_any_method().filter(self._there_for(basis), lineage__in=links.tests_beside([self.retest_of_id]))
        failures = sorted(here.filter(verdict=FAIL).exclude(lineage=self.lineage), key=links.order_of, reverse=True)
        names = [each.name for each in self.method.corrections]
        for failed in (each for each in failures if links.order_of(each) < links.order_of(self)):
            taken = {name: given for name, given in failed.corrections_taken.items() if name in names}
            for theirs in [{name: given} for name, given in taken.items()] + [taken] * (len(taken) > 1):
                if failure := self._fails_with(theirs):
                    what = " and ".join(theirs)
                    fact = f"This retest passes, but with the {what} of {failed.label} it would fail: {failure}."
                    self._warn(
                        RETEST_DIFFERS, fact, theirs, "Correct it as that test was, unless that no longer applies."
                    )
                    return

    def _warn(self, code: str, fact: str, theirs: Taken, remedy: str) -> None:
        line = next(each.figures[0] for each in self.method.corrections if each.name in theirs)
        line = line if self.method.lines[line].typed else "drying"
        if not any((found.code, found.line) == (code, line) for found in self.worked.findings()):
            self.worked.add_finding(warning(code, fact, line, remedy))

    def _fails_with(self, theirs: Taken) -> str:
        """How it would fail with these corrections. Empty if it would not."""
        own, readings = self.corrections_taken if theirs else {}, self.worked.readings
        if all(own.get(name) == given for name, given in theirs.items()):
            return ""
        assert self.curve and self.specification
        if ROCK.name in theirs:
            readings = readings | self.curve.peak_readings(corrected=False)
        sheet = worked_with(self.method, readings, self.worked.units["units"], theirs)
        figures = Figures(stored_figures(sheet.figures))
        if "compaction_pct" not in figures or (verdict := self.judged_by(self.specification, figures)).word == PASS:
            return ""
        return f"{sheet.results['compaction_pct']} % at {sheet.results['moisture_pct']} % moisture, {verdict.why}"

    def _there_for(self, basis: Basis) -> Q:
        """`LIVE`; or the tests that were so at its approval, and have not been changed since."""
        if not basis.as_approved:
            return LIVE
        approval = Subquery(Event.objects.filter(record=self.pk, action=Action.APPROVED).values("pk")[:1])
        found = in_force_for(self, basis)
        for action in (Action.CREATED, Action.RECALLED, Action.RETURNED):
            found |= Q(revision=0) & last_moved_by(action, approval)
        return found & ~Q(Exists(Event.objects.filter(record=OuterRef("pk"), action=Action.CHANGED, pk__gt=approval)))

    def may_affect(self) -> models.QuerySet:
        """The retests at its place, and the later tests whose `correction-dropped` it could alter."""
        found = [self._followers()] if self.offsets else []
        # Only a test that failed is retested.
        if self.failed_as or self.verdict == FAIL:
            first = self.earlier(self.retest_of_id)[-1] if self.retest_of_id else self.lineage
            retests = self.of_any_method().filter(retest_of__in=[first, *self.later(first)])
            found.append(retests.exclude(lineage=self.lineage))
        if len(found) < 2:
            return found[0] if found else Record.objects.none()
        return Record.objects.filter(pk__in=found[0].values("pk").union(found[1].values("pk")))

    def _followers(self) -> models.QuerySet:
        """One with no offsets can only take a warning or a doubt away, unless it leaves and lets another's through."""
        day = {"project": self.project_id, "family": self.family, "tested_on": self.tested_on}
        affected = Q(warnings__gt=0) | Q(doubts__ended=None, doubts__isnull=False)
        has_offsets = any(each.name in self.corrections_taken for each in self.offsets)
        if has_offsets or self.revision or self.state in (State.VOID, State.DISCARDED):
            affected |= Q(*self.series)
        since = Q(created_at__gt=self.created_at) | Q(created_at=self.created_at, number__gt=self.number)
        return type(self).objects.filter(since, affected, verdict=PASS, **day)


def _made_before(begun_at: datetime, number: int) -> Q:
    """A tablet's test is numbered when it is sent, so the time at which it was begun comes first."""
    return Q(created_at__lt=begun_at) | Q(created_at=begun_at, number__lt=number)


@read_once
def _last_of(
    method: Method, series: tuple[tuple[str, Any], ...], among: Q, place: tuple[datetime, int] | None
) -> Before:
    """`place` is that of the test that follows it. One that is not yet saved has none, and follows them all."""
    tests: Any = KINDS[method.key].model.objects.filter(among, *series, _made_before(*place) if place else Q())
    lasting = [each for each in method.corrections if each.asked_again_by]
    columns = [column for each in lasting for column in method.columns_of(each)]
    typed = list(tests.order_by("created_at", "number").values_list("pk", *columns))
    # Most days have no offsets, and then no outcome is read.
    keys = [key for key, *values in typed if any(value not in (None, "") for value in values)]
    before: Before = ("", {})
    if keys:
        found = tests.filter(pk__in=[*keys, typed[-1][0]]).only("kind", "family", "number", "revision", "outcome")
        for test in found.order_by("created_at", "number"):
            before = _after(before, test.label, test.corrections_taken, method)
    return before


def _after(before: Before, label: str, taken: Taken, method: Method) -> Before:
    """Offsets that should have been carried to a test, and were not, still count for the tests after it."""
    carried = [each.name for each in method.corrections if each.carried]
    dropped = {name: given for name, given in before[1].items() if name in carried and name not in taken}
    return (EARLIER, dropped | taken) if dropped else (label, taken)
