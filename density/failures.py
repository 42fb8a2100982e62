"""A failure stays open until a retest passes, or a supervisor accepts it with a reason."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from density.methods.verdict import FAIL, PASS
from density.models import Failure, FieldTest
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.guarding.sealing import full_name
from labsite.records.life import moves, storing
from labsite.records.life.affected import open_doubts
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Action, Event, Family, Record, State
from labsite.reports.models import ReportEntry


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
    return tests.select_related("project").order_by("-tested_on", "-pk")


def _with_retest(failures: QuerySet, lineage: str, states: tuple[State, ...]) -> QuerySet:
    begun = FieldTest.objects.filter(retest_of=OuterRef(lineage), state__in=states, replaces=None).order_by("pk")
    return failures.annotate(**{f"retest_{name}": Subquery(begun.values(name)[:1]) for name in ("uid", "number")})  # type: ignore[no-any-return]


def accept(user: User, test: Record, version: int, reason: str) -> Record:
    with moves.moving("accept", user, test, version) as (test, _):
        if not Failure.objects.filter(test=test, is_open=True).exists():
            raise Refused(f"{test.label} is not an open failure.")
        storing.log(test, user, Action.ACCEPTED, moves.checked_reason(reason, "Say why the failure is accepted."))
        settle(test.lineage)
    return test


def settle_after(record: Record, action: str, **signal: Any) -> None:
    matters = isinstance(record, FieldTest) and (record.verdict == FAIL or record.retest_of_id or record.revision)
    if matters and action in (Action.APPROVED, Action.VOIDED):
        settle(record.lineage)


def settle(lineage: UUID) -> None:
    """Writes the standing of each failure at this test's place."""
    place = _at_the_place_of(lineage)
    failures = Failure.objects.filter(test__lineage__in=place)
    were_closed = dict(failures.filter(is_open=False).values_list("test__lineage", "standing"))
    failures.delete()
    for failure in Failure.objects.bulk_create(_failures_among(place)):
        if failure.is_open and failure.test.lineage in were_closed:
            storing.log(
                failure.test, None, Action.REOPENED, f"This no longer holds: {were_closed[failure.test.lineage]}"
            )


def settle_all(**signal: Any) -> None:
    for place in _places_with_a_failure():
        settle(place[0])


def failure_faults() -> Iterator[str]:
    stored = {failure.pk: failure for failure in Failure.objects.select_related("test__project").defer("test__outcome")}
    for place in _places_with_a_failure():
        for failure in _failures_among(place):
            found = stored.pop(failure.test.pk, None)
            if found is None or _said(found) != _said(failure):
                yield f"{full_name(failure.test)}: its failure is not as its retests and history give it."
    yield from (f"{full_name(failure.test)}: it is listed as a failure, and is none." for failure in stored.values())


def _said(failure: Failure) -> dict[str, Any]:
    return {name: getattr(failure, name) for name in ("project_id", "is_open", "closed_by_id", "why", "standing")}


def _places_with_a_failure() -> Iterator[list[UUID]]:
    seen: set[UUID] = set()
    for lineage in list(FieldTest.objects.filter(state=State.APPROVED, verdict=FAIL).values_list("lineage", flat=True)):
        if lineage not in seen:
            seen.update(place := _at_the_place_of(lineage))
            yield place


def _at_the_place_of(lineage: UUID) -> list[UUID]:
    first = FieldTest.earlier(lineage)[-1]
    return [first, *FieldTest.later(first)]


def _failures_among(place: list[UUID]) -> list[Failure]:
    """Not saved. Each is worked out from the tests made after it."""
    approved = list(FieldTest.objects.filter(lineage__in=place, state=State.APPROVED).order_by("tested_on", "number"))
    events = Event.objects.filter(record__in=approved, action=Action.ACCEPTED).order_by("pk")
    accepted, found = {event.record_id: f"by {event.user_name}: {event.reason}" for event in events}, []
    for position, test in enumerate(approved, 1):
        if test.verdict == FAIL and test.project:
            later = [each for each in approved[position:] if each.closes(test)]
            closed, retest = _closed_by(test, later, accepted)
            again = ", ".join(each.label for each in later if each.verdict == FAIL)
            standing = closed or (f"Open. Failed again: {again}." if again else "Open. Needs a retest.")
            why = test.values["verdict_why"]
            said = {"is_open": not closed, "closed_by": retest, "why": why, "standing": standing}
            found.append(Failure(test=test, project=test.project, **said))
    return found


def _closed_by(test: Record, later: list[FieldTest], accepted: dict[int, str]) -> tuple[str, Record | None]:
    ways: list[tuple[str, Record | None]] = [(f"Passed on retest: {e.label}.", e) for e in later if e.verdict == PASS]
    ways += [(f"Its retest, {e.label}, was accepted {accepted[e.pk]}", e) for e in later if e.pk in accepted]
    ways += [(f"Accepted {accepted[test.pk]}", None)] if test.pk in accepted else []
    return next(iter(ways), ("", None))


def citing_an_unsettled_retest() -> QuerySet:
    """The entries of reports that show a failure as closed by a retest which is in doubt, or is being revised."""
    revising = Record.objects.keys_being_revised()
    closed = Failure.objects.filter(closed_by__in=open_doubts().order_by().values("record").union(revising, all=True))
    retest = "record__failure__closed_by"
    by_then = Record.objects.filter(
        lineage=OuterRef(f"{retest}__lineage"), approved_at__lte=OuterRef("report__issued_at")
    )
    # A report that holds the retest itself is in doubt for that.
    held = ReportEntry.objects.filter(report=OuterRef("report"), record=OuterRef(retest))
    return ReportEntry.objects.filter(Exists(by_then), ~Exists(held), record__in=closed.values("test"))
