"""A made-up lab that the first release stored, with the cases that later rules treat differently.

Each test of it is named by its reference.
"""

import json

import pytest

from tests.sites import ROOT, Site

READ = """
import json
tests = FieldTest.objects.exclude(state="superseded")
print(json.dumps({t.reference: [t.headline, t.verdict, [f["message"] for f in t.outcome["findings"]]] for t in tests}))
"""


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("upgraded") / "lab") as site:
        site.run("restore", ROOT / "tests/stored/edges/release-1.zip")
        site.tests = json.loads(site.shell(READ))
        yield site


def test_approved_records_keep_their_figures_and_verify(upgraded):
    assert upgraded.tests["whole approved"][:2] == ["94.5 %", "pass"]
    assert upgraded.tests["tie approved"][:2] == ["97.7 %", "pass"]
    assert "are as they were" in upgraded.run("verify").stdout


def test_unapproved_records_take_the_new_rules(upgraded):
    assert upgraded.tests["whole submitted"][:2] == ["94 %", "fail"]
    assert upgraded.tests["tie submitted"][:2] == ["97.6 %", "pass"]


def test_a_failure_that_was_taken_back_before_the_upgrade_warns(upgraded):
    headline, _, (message,) = upgraded.tests["taken back"]
    assert (headline, "It read: 90.1 % at 1+000." in message) == ("96.9 %", True)


def test_only_a_curve_of_this_lab_gets_an_effort(upgraded):
    efforts = upgraded.shell("print(*Curve.objects.order_by('pk').values_list('effort', flat=True))")
    assert efforts == "None None standard"
