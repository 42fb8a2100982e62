"""A failure stays open until a retest passes, or a supervisor accepts it with a reason."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from density.methods.verdict import FAIL
from density.models import Failure, FieldTest
from density.models.failure import FAILED_UNAPPROVED
from density.retests import Course, Places
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.guarding.sealing import full_name
from labsite.records.life import moves, storing
from labsite.records.life.refusals import Refused
from labsite.records.life.signals import moved
from labsite.records.models import OPEN, Action, Family, Record, State


def open_and_unapproved(user: User) -> tuple[QuerySet, QuerySet]:
    """`open_failures` and `unapproved_failures`, for a page that lists both."""
    by_place = _last_unapproved_by_place() if user.in_lab else {}
    return open_failures(user, by_place), unapproved_failures(user, by_place)


def open_failures(user: User, by_place: dict[UUID, int] | None = None) -> QuerySet:
    """A failure and its failed retests count once, so only the last of them is here."""
    failures = Failure.objects.filter(is_open=True)
    day, number = OuterRef("test__tested_on"), OuterRef("test__number")
    is_later = Q(test__tested_on__gt=day) | Q(test__tested_on=day, test__number__gt=number)
    failures = failures.exclude(Exists(failures.filter(is_later, place=OuterRef("place"))))
    failures = failures if user.reviews else failures.filter(project__in=Project.objects.visible_to(user))
    if user.in_lab:
        failures = failures.exclude(place__in=_last_unapproved_by_place() if by_place is None else by_place)
        failures = _with_retest(failures, "test__lineage", OPEN)
    return failures.select_related("test", "project").defer("test__outcome").order_by("test__tested_on", "pk")


def unapproved_failures(user: User, by_place: dict[UUID, int] | None = None) -> QuerySet:
    """Those that wait for review, or are with their technician. A contractor sees none."""
    by_place = _last_unapproved_by_place() if by_place is None else by_place
    if not by_place:
        return Record.objects.none()
    tests: QuerySet = Record.objects.visible_to(user).filter(pk__in=by_place.values())
    tests = _with_retest(tests, "lineage", (*OPEN, State.APPROVED))
    return tests.select_related("project").order_by("-tested_on", "-pk")


def _last_unapproved_by_place() -> dict[UUID, int]:
    tests = Record.objects.filter(FAILED_UNAPPROVED, family=Family.FIELD_TEST)
    tests = tests.exclude(replaces__failure__is_open=True).order_by("tested_on", "number")
    found: Any = tests.values_list("pk", "lineage", "fieldtest__retest_of")
    return {FieldTest.earlier(retested)[-1] if retested else lineage: key for key, lineage, retested in found}


def _with_retest(failures: QuerySet, lineage: str, states: tuple[State, ...]) -> QuerySet:
    begun = FieldTest.objects.filter(retest_of=OuterRef(lineage), state__in=states, replaces=None).order_by("pk")
    return failures.annotate(**{f"retest_{name}": Subquery(begun.values(name)[:1]) for name in ("uid", "number")})  # type: ignore[no-any-return]


def accept(user: User, test: Record, version: int, reason: str) -> Record:
    with moves.moving("accept", user, test, version) as (test, _):
        if not Failure.objects.filter(test=test, is_open=True).exists():
            raise Refused(f"{test.label} is not an open failure.")
        storing.log(test, user, Action.ACCEPTED, moves.checked_reason(reason, "Say why the failure is accepted."))
        settle(test)
        moved.send(Record, record=test, user=user, action=Action.ACCEPTED)
    return test


def settle_after(record: Record, action: str, **signal: Any) -> None:
    matters = isinstance(record, FieldTest) and (record.verdict == FAIL or record.retest_of_id or record.revision)
    if matters and action in (Action.APPROVED, Action.VOIDED):
        settle(record)


def settle(test: Record) -> None:
    """Writes the standing of each failure at this test's place."""
    _settle(Places(test.project_id), [test.lineage])


def _settle(places: Places, lineages: list[UUID]) -> None:
    failures = Failure.objects.filter(test__lineage__in=places.tests_beside(lineages))
    were_closed = dict(failures.filter(is_open=False).values_list("test__lineage", "standing"))
    failures.delete()
    for failure in Failure.objects.bulk_create(map(_as_a_row, places.courses(lineages))):
        if failure.is_open and failure.test.lineage in were_closed:
            storing.log(
                failure.test, None, Action.REOPENED, f"This no longer holds: {were_closed[failure.test.lineage]}"
            )


def settle_all(**signal: Any) -> None:
    for places, lineages in _failures_by_project():
        _settle(places, lineages)


def note_waiting_failures(**signal: Any) -> None:
    """For the drafts that failed when their curves arrived, under a release that did not note it."""
    drafts = FieldTest.objects.filter(state=State.DRAFT, verdict=FAIL, failed_as=[], events__action=Action.REWORKED)
    for test in drafts.distinct():
        Record.objects.filter(pk=test.pk).update(failed_as=test.failures_so_far())


def failure_faults() -> Iterator[str]:
    stored = {failure.pk: failure for failure in Failure.objects.select_related("test__project").defer("test__outcome")}
    for places, lineages in _failures_by_project():
        for failure in map(_as_a_row, places.courses(lineages)):
            found = stored.pop(failure.test.pk, None)
            if found is None or _said(found) != _said(failure):
                yield f"{full_name(failure.test)}: its failure is not as its retests and history give it."
    yield from (
        f"{full_name(failure.test)}: it is listed as a failure, but it is not one." for failure in stored.values()
    )


def _said(failure: Failure) -> list[Any]:
    return [getattr(failure, field.attname) for field in Failure._meta.concrete_fields]


def _failures_by_project() -> Iterator[tuple[Places, list[UUID]]]:
    failed = Record.objects.filter(state=State.APPROVED, family=Family.FIELD_TEST, verdict=FAIL)
    for project in set(failed.values_list("project", flat=True)):
        yield Places(project), list(failed.filter(project=project).values_list("lineage", flat=True))


def _as_a_row(course: Course) -> Failure:
    test, cited = course.test, course.closures[0].by if course.closures else None
    return Failure(
        test=test,
        project_id=test.project_id,
        place=course.place,
        is_open=cited is None,
        closed_by=None if cited == test else cited,
        why=test.values["verdict_why"],
        standing=course.words,
    )
