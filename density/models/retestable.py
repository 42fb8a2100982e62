"""How the tests at one place are linked."""

import math
from collections.abc import Iterable
from datetime import date
from typing import Any
from uuid import UUID

from django.db import models

from density.methods.retest import place_differences, same_limits
from density.models.judged import Judged
from labsite.records.models import OPEN, Record, State
from labsite.worksheet.findings import Finding, warning
from labsite.worksheet.units import site_units

RETEST_DIFFERS = "retest-differs"


class Retestable(Judged):
    retest_of = models.ForeignKey(
        Record,
        models.PROTECT,
        to_field="uid",
        null=True,
        related_name="+",
        help_text="The failed test's first revision.",
    )

    check_of = models.ForeignKey(
        Record,
        models.PROTECT,
        to_field="uid",
        null=True,
        related_name="+",
        help_text="The first revision of the gauge test that it checks.",
    )

    class Meta:
        abstract = True

    @classmethod
    def of_any_method(cls) -> Any:
        return cls._meta.get_field("retest_of").model._default_manager.all()

    @classmethod
    def earlier(cls, lineage: UUID | None) -> list[UUID]:
        """That test, the one that it retests, and so on back to the first."""
        found = []
        while lineage:
            found.append(lineage)
            lineage = cls.of_any_method().filter(lineage=lineage).values_list("retest_of", flat=True).first()
        return found

    @classmethod
    def later(cls, lineage: UUID) -> list[UUID]:
        """That test's retests, and theirs."""
        found, last, firsts = [], [lineage], cls.of_any_method().filter(replaces=None)
        while last := list(firsts.filter(retest_of__in=last).values_list("lineage", flat=True)):
            found += last
        return found

    def _before_and_after(self) -> tuple[Any, Any]:
        def live(lineages: list[UUID]) -> Any:
            if not lineages:
                return Record.objects.none()
            tests = self.of_any_method().filter(lineage__in=lineages, state__in=[*OPEN, State.APPROVED])
            return tests.defer("outcome").order_by("number", "-revision")

        return live(self.earlier(self.retest_of_id)), live(self.later(self.lineage) if self.pk else [])

    def carried_over_from(self, own: models.QuerySet) -> models.QuerySet:
        """A retest goes back to an earlier lift, with that lift's curve and limits."""
        return own.filter(fieldtest__retest_of=None)

    def date_problem(self) -> str:
        if not (self.pk or self.retest_of_id):
            return ""
        before, after = self._before_and_after()
        if first := before.filter(tested_on__gt=self.tested_on).first():
            return f"A retest cannot come before its test: {first.label} is dated {first.tested_on}."
        if retest := after.filter(tested_on__lt=self.tested_on).first():
            return f"A test cannot come after its retest: {retest.label} is dated {retest.tested_on}."
        return ""

    def retest_findings(self, among: models.Q | None = None) -> list[Finding]:
        """A retest closes a failure, so the reviewer must see if the two are of other places or to other limits.

        Either can be the last to be approved: a correction, or a change to a failure after its retest was approved.
        `among` picks out the earlier tests that count.
        """
        if not (self.pk or self.retest_of_id):
            return []
        before, after = self._before_and_after()
        if among is not None:
            before = self.of_any_method().filter(among, lineage__in=self.earlier(self.retest_of_id)).order_by("number")
        after = after if self.replaces_id else after.filter(state=State.APPROVED)
        compared = [(each, self.differences(each)) for each in before]
        found: dict[str, Finding] = {}
        for other, differences in compared + [(each, each.specific().differences(self)) for each in after]:
            for line, words in differences.items():
                fact = f"This test and {other.label}, of which one retests the other, {words}."
                remedy = "Correct it, unless they do belong together."
                found.setdefault(line, warning(RETEST_DIFFERS, fact, line, remedy))
        return list(found.values())

    def differences(self, failed: Judged) -> dict[str, str]:
        """From a test that this one would retest, by line."""
        found = place_differences(self.place, failed.place, site_units(self.units))
        if self.curve and failed.curve and self.curve.lineage != failed.curve.lineage:
            then, now = (f"{curve.label} ({curve.headline})" for curve in (failed.curve, self.curve))
            found["curve"] = f"are compared with different curves: {then}, then {now}"
        if self.specification and failed.specification:
            old, new = failed.specification.limits, self.specification.limits
            if not same_limits(old, new):
                found["specification"] = (
                    f"are judged by different limits: “{old.requirement}”, then “{new.requirement}”"
                )
        return found

    def closes(self, failed: Judged) -> bool:
        """A later test speaks for a failure that it retests, or for another retest of the very same place."""
        return failed.lineage in self.earlier(self.retest_of_id) or not self.differences(failed)


class RetestLinks:
    """Which of these tests retests which, read in one query."""

    def __init__(self, tests: models.QuerySet) -> None:
        retests = tests.filter(retest_of__isnull=False, replaces=None)
        links = list(retests.values_list("lineage", "retest_of", "retest_of__number"))
        self._retested: dict[UUID, UUID] = {retest: failed for retest, failed, _ in links}
        self._numbers: dict[UUID, int] = {failed: number for _, failed, number in links}

    def earlier(self, lineage: UUID) -> list[UUID]:
        """That test, the one that it retests, and so on back to the first."""
        found = [lineage]
        while found[-1] in self._retested:
            found.append(self._retested[found[-1]])
        return found

    def of(self, lineage: UUID) -> UUID:
        return self.earlier(lineage)[-1]

    def tests_beside(self, lineages: Iterable[UUID]) -> set[UUID]:
        """All at the places of these."""
        firsts = set(map(self.of, lineages))
        return firsts | {each for each in self._retested if self.of(each) in firsts}

    def order_of(self, test: Any) -> tuple[date, float, float, int]:
        """Sorts the tests at one place as they were made. One that is not yet saved is the last of its day.

        A file that lists the newest test first gives a retest a lower number than its failure. Such a retest
        follows the failure all the same, and of two such the lower number is the later.
        """
        failed = self.earlier(test.retest_of_id) if test.retest_of_id else []
        numbers = [test.number or math.inf, *(self._numbers.get(each) or test.retest_of.number for each in failed)]
        return _order(test.tested_on, numbers)

    def order_of_stored(self, test: Any) -> tuple[date, float, float, int]:
        """The same for one of these tests, of which it needs only the lineage, the number and the date."""
        return _order(test.tested_on, [test.number, *(self._numbers[each] for each in self.earlier(test.lineage)[1:])])


def _order(day: date, numbers: list[float]) -> tuple[date, float, float, int]:
    return day, max(numbers), -min(numbers), len(numbers)
