"""A made-up lab that release 2 stored, whose samples it classified wrongly. Each is named by its source."""

import json

import pytest

from tests.sites import ROOT, Site

READ = """
import json
from labsite.reports.standing import standing_of
print(json.dumps({
    sample.source: {
        "uscs": sample.soil().classes.get("uscs"),
        "cautions": [each.code for each in sample.soil().cautions],
        "tests": [each.headline for each in sample.made_from_it().order_by("pk")],
        "in_doubt": [each.kind for each in [sample, *sample.made_from_it()] if each.is_in_doubt],
        "reports": [standing_of(each).word for each in Report.objects.filter(about=sample)],
    }
    for sample in Sample.objects.all()
}))
"""


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("samples") / "lab") as site:
        site.run("restore", ROOT / "tests/stored/edges/release-2-samples.zip")
        site.samples = json.loads(site.shell(READ))
        yield site


def test_approved_tests_keep_their_figures_and_verify(upgraded):
    assert upgraded.samples["cobbles"]["tests"][0] == "Gravel 38.0 %, Sand 20.0 %, Fines 42.0 %"
    assert upgraded.samples["zero limit"]["tests"][1] == "LL 24, PL 0, PI 24"
    assert "are as they were" in upgraded.run("verify").stdout


def test_a_report_that_printed_the_wrong_soil_goes_under_review_and_a_sound_one_stands(upgraded):
    found = {name: (each["uscs"], each["reports"]) for name, each in upgraded.samples.items() if each["reports"]}
    assert found == {
        "cobbles": ("CL", ["in-doubt"]),
        "zero limit": (None, ["in-doubt"]),
        "sound": ("SW-SC", ["stands"]),
    }


def test_only_the_curve_whose_rock_a_pipette_hid_goes_under_review(upgraded):
    assert {name: each["in_doubt"] for name, each in upgraded.samples.items() if each["in_doubt"]} == {
        "pipette": ["T-99"]
    }


def test_a_samples_page_says_what_is_amiss_with_its_earlier_tests(upgraded):
    assert [upgraded.samples[name]["cautions"] for name in ("peat", "zero limit")] == [["organic-soil"], ["zero-limit"]]
