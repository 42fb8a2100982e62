"""The tests made at one place, and what they count for."""

from dataclasses import dataclass
from typing import Any

from density.methods.coverage import TestedSpot
from density.methods.place import Pin
from density.methods.verdict import FAIL, PASS
from labsite.records.models import OPEN, State
from labsite.worksheet.exact import Exact

COLUMNS = (
    *("pk", "uid", "lineage", "number", "state", "tested_on", "verdict", "failed_as", "compaction_pct"),
    *("retest_of", "check_of", "failure__is_open", "area", "lot", "lift", "station", "elevation"),
    *("plan", "pin_x", "pin_y"),
)


@dataclass
class Spot:
    """The tests made at one place, in the order in which they were made. Each is a row of `COLUMNS`."""

    tests: list[Any]

    @property
    def first(self) -> Any:
        return self.tests[0]

    @property
    def pin(self) -> Pin | None:
        return pin_of(self.first)

    @property
    def approved(self) -> list[Any]:
        return [test for test in self.tests if test.state == State.APPROVED]

    @property
    def open_failures(self) -> list[Any]:
        return [test for test in self.tests if test.failure__is_open]

    @property
    def unapproved_failures(self) -> list[Any]:
        """A test that has failed stays a failure until it is approved, whatever it reads now."""
        waiting = [test for test in self.tests if test.state in OPEN]
        return [test for test in waiting if test.failed_as or (test.state == State.SUBMITTED and test.verdict == FAIL)]

    def judged(self, percents: dict[int, Exact], *, hopeful: bool = False) -> TestedSpot:
        """By its approved tests. If it is `hopeful`, it is as if those that wait had been approved too."""
        first, tests = self.first, self.tests if hopeful else self.approved
        last = next((test for test in reversed(tests) if test.verdict), None)
        failures = self.open_failures + (self.unapproved_failures if hopeful else [])
        if hopeful and last and last.verdict == PASS and last not in failures:
            failures = [] if last.state in OPEN else self.open_failures
        is_good = last is not None and (last.verdict == PASS or last.failure__is_open is False)
        named = failures[-1] if failures else last or first
        return TestedSpot(
            f"Test {named.number}",
            counts=is_good and not failures and not first.check_of,
            is_open_failure=bool(failures),
            **{name: Exact(getattr(first, name)) for name in ("lift", "station", "elevation")},
            compaction_pct=percents.get(named.pk, _tenths(named.compaction_pct)),
        )


def pin_of(test: Any) -> Pin | None:
    return (
        Pin(test.plan, float(test.pin_x), float(test.pin_y))
        if test.plan and None not in (test.pin_x, test.pin_y)
        else None
    )


def _tenths(percent: float | None) -> Exact:
    return Exact(None if percent is None else f"{percent:.1f}")
