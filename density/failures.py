"""A failure stays open until a retest passes, or a supervisor accepts it with a reason."""

from uuid import UUID

from django.db.models import OuterRef, Q, QuerySet, Subquery

from density import retests
from density.methods.verdict import FAIL, PASS
from density.models.failure import Failure
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records import moves, storing
from labsite.records.models import OPEN, Action, Event, Family, Record, State
from labsite.records.refusals import Refused


def open_failures(user: User) -> QuerySet:
    failures = Failure.objects.filter(is_open=True)
    failures = failures if user.reviews else failures.filter(project__in=Project.objects.visible_to(user))
    failures = _with_retest(failures, "test__lineage", OPEN) if user.in_lab else failures
    return failures.select_related("test", "project").defer("test__outcome").order_by("test__tested_on", "pk")


def unapproved_failures(user: User) -> QuerySet:
    """Submitted as failures, and waiting for review or back with the technician. A contractor sees none."""
    failing = Q(state=State.SUBMITTED, verdict=FAIL) | (Q(state=State.DRAFT, replaces=None) & ~Q(failed_as=[]))
    tests: QuerySet = Record.objects.visible_to(user).filter(failing, state__in=OPEN, family=Family.FIELD_TEST)
    tests = _with_retest(tests.exclude(replaces__failure__is_open=True), "lineage", (*OPEN, State.APPROVED))
    return tests.select_related("project").defer("outcome").order_by("tested_on", "pk")


def _with_retest(failures: QuerySet, lineage: str, states: tuple[State, ...]) -> QuerySet:
    begun = retests.field_tests().filter(retest_of=OuterRef(lineage), state__in=states, replaces=None).order_by("pk")
    return failures.annotate(**{f"retest_{name}": Subquery(begun.values(name)[:1]) for name in ("uid", "number")})  # type: ignore[no-any-return]


def accept(user: User, test: Record, version: int, reason: str) -> Record:
    with moves.moving("accept", user, test, version) as (test, _):
        if not Failure.objects.filter(test=test, is_open=True).exists():
            raise Refused(f"{test.label} is not an open failure.")
        storing.log(test, user, Action.ACCEPTED, moves.checked_reason(reason, "Say why the failure is accepted."))
        settle(test.lineage)
    return test


def settle(lineage: UUID) -> None:
    """Works out the standing of each failure at this test's place, from the tests made after it."""
    place = retests.at_the_place_of(lineage)
    failures = Failure.objects.filter(test__lineage__in=place)
    were_closed = dict(failures.filter(is_open=False).values_list("test__lineage", "standing"))
    failures.delete()
    approved = list(
        retests.field_tests().filter(lineage__in=place, state=State.APPROVED).order_by("tested_on", "number")
    )
    events = Event.objects.filter(record__in=approved, action=Action.ACCEPTED).select_related("user")
    accepted = {event.record_id: f"by {event.user}: {event.reason}" for event in events}
    for position, test in enumerate(approved, 1):
        if test.verdict == FAIL:
            later = [each for each in approved[position:] if retests.closes(each, test)]
            closed = _closed_by(test, later, accepted)
            again = ", ".join(each.label for each in later if each.verdict == FAIL)
            Failure.objects.create(
                test=test,
                project_id=test.project_id,
                is_open=not closed,
                why=test.values["verdict_why"],
                standing=closed or (f"Open. Failed again: {again}." if again else "Open. Needs a retest."),
            )
            if test.lineage in were_closed and not closed:
                storing.log(test, None, Action.REOPENED, f"This no longer holds: {were_closed[test.lineage]}")


def _closed_by(test: Record, later: list[Record], accepted: dict[int, str]) -> str:
    ways = [f"Passed on retest: {each.label}." for each in later if each.verdict == PASS]
    ways += [f"Its retest, {each.label}, was accepted {accepted[each.pk]}" for each in later if each.pk in accepted]
    ways += [f"Accepted {accepted[test.pk]}"] if test.pk in accepted else []
    return next(iter(ways), "")
