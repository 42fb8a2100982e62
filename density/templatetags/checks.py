from typing import Any

from django import template

from density.checks.pairing import gauge_tests_near
from density.checks.pairs import pairs_of
from density.methods import nuclear
from density.models import FieldTest
from labsite.accounts.models import User
from labsite.records.models import OPEN, Family, State
from labsite.records.working.registry import kinds_in

register = template.Library()


@register.simple_tag
def checks_of(test: FieldTest, user: User) -> dict[str, Any]:
    """What a test's page shows of its pairs, and what this user may do about them."""
    assert test.project
    is_live = test.state in (*OPEN, State.APPROVED)
    may_check = user.in_lab and test.is_by_gauge and is_live and not test.project.closed
    may_pair = user.in_lab and test.state in OPEN and not test.is_by_gauge
    direct = [kind for kind in kinds_in(test.project, Family.FIELD_TEST) if kind.key != nuclear.METHOD.key]
    return {
        "pairs": pairs_of(test, FieldTest.objects.visible_to(user)) if is_live else [],
        "methods": direct if may_check else [],
        "gauge_tests": gauge_tests_near(test) if may_pair and not test.retest_of_id else [],
        "may_unpair": may_pair and test.check_of_id,
    }
