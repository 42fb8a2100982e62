"""The move that pairs a direct test with a gauge test after it was made, or unpairs it."""

from datetime import timedelta
from typing import Any

from density.checks.pairs import BY_GAUGE
from density.models import FieldTest
from density.models.corrected import LIVE
from density.models.placed import LEVEL_COLUMNS
from labsite.accounts.models import User
from labsite.records.life import marking, moves, rules, storing
from labsite.records.life.refusals import Forbidden, Refused, Stale
from labsite.records.life.signals import moved
from labsite.records.life.starting import started_from
from labsite.records.models import OPEN, Action, Family, Record, State
from labsite.records.models.record import SUMMARY
from labsite.records.working.evaluation import evaluate_as_of_now

NEAR, MOST_OFFERED = timedelta(days=7), 200


def pair(user: User, test: Record, version: int, gauge_test: str) -> Record:
    """`gauge_test` is the uid of the one that it checks. With an empty one, it is a test of its own again."""
    rules.check_role(user, "save")
    with moves.locked():
        check = started_from(user, str(test.uid), test.project, Family.FIELD_TEST)
        if check is None:
            raise Forbidden("This record is not a field test in one of your projects.")
        if check.state not in OPEN:
            remedy = " Revise it first." if check.state == State.APPROVED else ""
            raise Refused(f"{check.label} is {check.state}, so it cannot be paired or unpaired.{remedy}")
        if check.version != version:
            raise Stale(check)
        storing.rework(check)
        before, former = _checked(check), check.check_of_id
        if gauge_test:
            check.pair_with(started_from(user, gauge_test, check.project, Family.FIELD_TEST))
        else:
            check.check_of_id = None
        if check.check_of_id == former:
            return check  # type: ignore[no-any-return]
        evaluate_as_of_now(check)
        # A reviewer must see the change. A tablet that still holds the draft has lost nothing, and may send it.
        check.version += check.state == State.SUBMITTED
        storing.write(check)
        storing.log(check, user, Action.CHANGED, changes=[("Check of", before, _checked(check))])
        moved.send(Record, record=check, user=user, action=Action.CHANGED)
        marking.mark_dependents(check)
    return check  # type: ignore[no-any-return]


def _checked(check: FieldTest) -> str:
    return f"Test {check.check_of.number}" if check.check_of else ""


def gauge_tests_near(test: FieldTest) -> list[Any]:
    """Those that it could be paired with: its own day's first, and then the nearest in number."""
    days = (test.tested_on - NEAR, test.tested_on + NEAR)
    near = FieldTest.objects.filter(LIVE, BY_GAUGE, project=test.project_id, tested_on__range=days)
    found = near.only(*SUMMARY, *LEVEL_COLUMNS, "field_number", "lineage").prefetch_related("project")
    in_order = sorted(found, key=lambda each: (abs(each.tested_on - test.tested_on), abs(each.number - test.number)))
    return in_order[:MOST_OFFERED]
