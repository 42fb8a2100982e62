"""The tests made at one place, and what became of each failure among them, now or at an earlier line of history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Q

from density.methods.verdict import FAIL, PASS
from density.models import FieldTest
from density.models.retestable import RetestLinks
from labsite.records.models import Action, Event, State
from labsite.records.models.history import last_moved_by

PASSED_ON_RETEST, ACCEPTED = "passed-on-retest", "accepted"


@dataclass(frozen=True)
class Closure:
    how: str
    by: FieldTest
    """The retest that passed, or the test that was accepted."""
    words: str


@dataclass(frozen=True)
class Course:
    """What became of one approved failure."""

    test: FieldTest
    place: UUID
    """The lineage of the first test there."""
    closures: list[Closure]
    """Each way in which it is closed. Pages and reports cite the first."""
    failed_again: list[FieldTest]

    @property
    def words(self) -> str:
        if self.closures:
            return self.closures[0].words
        again = ", ".join(each.label for each in self.failed_again)
        return f"Open. Failed again: {again}." if again else "Open. Needs a retest."


class Places(RetestLinks):
    """The tests of a project, by the first test at each place."""

    def __init__(self, project: int | None) -> None:
        super().__init__(FieldTest.objects.filter(project=project))

    def courses(self, lineages: Iterable[UUID], last_event: int | None = None) -> Iterator[Course]:
        """Of each approved failure at the places of these tests."""
        then = last_event is not None
        is_approved = last_moved_by(Action.APPROVED, last_event) if then else Q(state=State.APPROVED)
        approved = FieldTest.objects.filter(is_approved, lineage__in=self.tests_beside(lineages))
        tests = sorted(approved, key=self.order_of)
        events = Event.objects.filter(Q(pk__lte=last_event) if then else Q(), record__in=tests, action=Action.ACCEPTED)
        accepted = {event.record_id: f"by {event.user_name}: {event.reason}" for event in events.order_by("pk")}
        by_place = defaultdict(list)
        for test in tests:
            by_place[self.of(test.lineage)].append(test)
        for place, here in by_place.items():
            for position, test in enumerate(here, 1):
                if test.verdict == FAIL:
                    later = [e for e in here[position:] if test.lineage in self.earlier(e.lineage) or e.closes(test)]
                    again = [each for each in later if each.verdict == FAIL]
                    yield Course(test, place, _closures(test, later, accepted), again)


def _closures(test: FieldTest, later: list[FieldTest], accepted: dict[int, str]) -> list[Closure]:
    ways = [Closure(PASSED_ON_RETEST, e, f"Passed on retest: {e.label}.") for e in later if e.verdict == PASS]
    for each in (each for each in later if each.pk in accepted):
        ways.append(Closure(ACCEPTED, each, f"Its retest, {each.label}, was accepted {accepted[each.pk]}"))
    return ways + ([Closure(ACCEPTED, test, f"Accepted {accepted[test.pk]}")] if test.pk in accepted else [])
