"""How a direct test is linked to the gauge test that it checks."""

from typing import Any

from django.db import models

from density.methods import nuclear
from density.models.checked import Checked
from density.models.corrected import LIVE
from labsite.records.life.refusals import Refused
from labsite.records.models import Record, State
from labsite.worksheet.findings import Finding, error, note, warning

IS_A_CHECK, CHECK_DIFFERS = "check-test", "check-differs"
NEVER_A_RETEST = "A test cannot be both a retest and a check: a check closes no failure."
ENDED = (State.VOID, State.DISCARDED)


class Pairable(Checked):
    class Meta:
        abstract = True

    @property
    def is_by_gauge(self) -> bool:
        return self.kind == nuclear.METHOD.key

    def pair_with(self, gauge_test: Record | None) -> None:
        """Raises `Refused` unless this test can be the check of that one. Nothing is saved."""
        if self.is_by_gauge:
            raise Refused("A check is a direct test, such as a sand cone. A gauge test cannot be one.")
        if self.retest_of_id:
            raise Refused(NEVER_A_RETEST)
        if gauge_test is None or gauge_test.kind != nuclear.METHOD.key or gauge_test.project_id != self.project_id:
            raise Refused("A check is paired with a gauge test of its own project.")
        if gauge_test.current().state in ENDED:
            raise Refused(f"{gauge_test.label} is {gauge_test.current().state}, so it cannot be checked.")
        self.check_of_id = gauge_test.lineage

    def carried_over_from(self, own: models.QuerySet) -> models.QuerySet:
        """A check may go back to an earlier lift, so only the next check takes anything from it."""
        own = super().carried_over_from(own)
        return own if self.check_of_id else own.filter(fieldtest__check_of=None)

    def check_findings(self) -> list[Finding]:
        """Either test of a pair can be the last to be approved, so each is compared with the other."""
        if self.check_of:
            return self._findings_as_a_check(self.check_of.number)
        if not (self.pk and self.is_by_gauge):
            return []
        checks = self.of_any_method().filter(LIVE if self.replaces_id else models.Q(state=State.APPROVED))
        own = (each.specific() for each in checks.filter(check_of=self.lineage).only("kind").order_by("number"))
        return [found for check in own for found in _differing(check, self, check)]

    def _findings_as_a_check(self, number: int) -> list[Finding]:
        if self.retest_of_id:
            return [error(CHECK_DIFFERS, f"{NEVER_A_RETEST} Unpair it from Test {number}.", "")]
        found = [note(IS_A_CHECK, f"This is a check of Test {number}, so it does not count as a test of its own.", "")]
        if gauge_test := self.of_any_method().filter(LIVE, lineage=self.check_of_id).first():
            return found + _differing(self, gauge_test, gauge_test)
        fact = f"Test {number}, which this test checks, has been withdrawn."
        return [*found, warning(CHECK_DIFFERS, fact, "", "Unpair it, or pair it with another gauge test.")]

    def may_affect(self) -> models.QuerySet:
        """Also the other test of a pair, while it is not approved."""
        if not (self.check_of_id or self.is_by_gauge):
            return super().may_affect()
        other = {"lineage": self.check_of_id} if self.check_of_id else {"check_of": self.lineage}
        waiting = self.of_any_method().filter(**other, approved_at=None)
        return Record.objects.filter(pk__in=waiting.values("pk").union(super().may_affect().values("pk")))


def _differing(check: Any, gauge_test: Any, other: Record) -> list[Finding]:
    """`other` is whichever of the two the findings are not for."""
    differences = check.differences(gauge_test)
    if check.tested_on != gauge_test.tested_on:
        differences["tested_on"] = f"were made on different days: {gauge_test.tested_on}, then {check.tested_on}"
    remedy = "Correct it, unless they do belong together."
    return [
        warning(CHECK_DIFFERS, f"This test and {other.label}, of which one checks the other, {words}.", line, remedy)
        for line, words in differences.items()
    ]
