"""A failure stays open until a retest passes, or a supervisor accepts it with a reason."""

from uuid import UUID

from django.apps import apps
from django.db.models import QuerySet

from density.methods.verdict import FAIL, PASS
from density.models.failure import Failure
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records import moves, storing
from labsite.records.models import Action, Event, Record, State
from labsite.records.refusals import Refused


def open_failures(user: User) -> QuerySet:
    failures = Failure.objects.filter(is_open=True)
    failures = failures if user.reviews else failures.filter(project__in=Project.objects.visible_to(user))
    return failures.select_related("test", "project").defer("test__outcome").order_by("test__tested_on", "pk")


def accept(user: User, test: Record, version: int, reason: str) -> Record:
    with moves.moving("accept", user, test, version) as (test, _):
        if not Failure.objects.filter(test=test, is_open=True).exists():
            raise Refused(f"{test.label} is not an open failure.")
        storing.log(test, user, Action.ACCEPTED, moves.checked_reason(reason, "Say why the failure is accepted."))
        settle(test.lineage)
    return test


def settle(lineage: UUID) -> None:
    """Works out the standing of this test and of all that it retests, directly or not."""
    # Not imported, since the model calls this.
    tests: QuerySet = apps.get_model("density", "FieldTest").objects.all()
    while earlier := tests.filter(lineage=lineage).values_list("retest_of", flat=True).first():
        lineage = earlier
    _settle_from(tests, lineage)


def _settle_from(tests: QuerySet, lineage: UUID) -> tuple[str, list[str]]:
    """Returns what closes a failure of the test before this one, if anything does, and the retests that failed."""
    closed_by = ""
    failed_again: list[str] = []
    for retest in tests.filter(retest_of=lineage, replaces=None).order_by("number").values_list("lineage", flat=True):
        closes, failed = _settle_from(tests, retest)
        closed_by, failed_again = closed_by or closes, failed_again + failed
    Failure.objects.filter(test__lineage=lineage).delete()
    test = tests.filter(lineage=lineage, state=State.APPROVED).first()
    if test is None or test.verdict != FAIL:
        return (f"Passed on retest: {test.label}." if test and test.verdict == PASS else closed_by), failed_again
    accepted = Event.objects.filter(record=test, action=Action.ACCEPTED).select_related("user").last()
    how = f"by {accepted.user}: {accepted.reason}" if accepted else ""
    still_open = f"Open. Failed again: {', '.join(failed_again)}." if failed_again else "Open. Needs a retest."
    Failure.objects.create(
        test=test,
        project_id=test.project_id,
        is_open=not (closed_by or how),
        why=test.values["verdict_why"],
        standing=closed_by or (f"Accepted {how}" if how else still_open),
    )
    return closed_by or (how and f"Its retest, {test.label}, was accepted {how}"), [test.label, *failed_again]
