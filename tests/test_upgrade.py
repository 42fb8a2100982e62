"""A made-up lab that the first release stored, with the cases that later rules treat differently.

Each test of it is named by its reference.
"""

import json
import zipfile

import pytest

from tests.bench import pdf_pages
from tests.sites import ROOT, Site
from tests.visitor import Visitor

STORED = ROOT / "tests/stored/edges/release-1.zip"
READ = """
import json
tests = FieldTest.objects.exclude(state="superseded")
print(json.dumps({t.reference: [t.headline, t.verdict, [f["message"] for f in t.outcome["findings"]]] for t in tests}))
"""


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("upgraded") / "lab") as site:
        site.run("restore", STORED)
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


def test_each_doubt_becomes_a_row_that_points_at_its_cause(upgraded):
    """The gauge G-3 was renamed G-33 after its event was logged."""
    said = upgraded.shell(
        "for d in Doubt.objects.filter(difference={}).order_by('pk'):"
        " print(d.record.reference, type(d.cause).__name__, bool(d.ended))"
    )
    assert said.splitlines() == [
        "retired Item False",
        "damaged Incident False",
        "kept Incident True",
        "recounted Record False",
    ]


def test_an_upgrade_raises_no_doubt_of_its_own_and_a_record_that_was_kept_stays_kept(upgraded):
    in_doubt = "print(*sorted({each.record.reference for each in Doubt.objects.filter(ended=None)}))"
    assert upgraded.shell(f"assert not Rework.objects.exists(); {in_doubt}") == "damaged recounted retired"


def test_its_reports_get_a_standing_and_its_sheets_keep_their_heading(upgraded):
    upgraded.shell("project = Project.objects.get(number='P-1'); project.contractor = 'Others'; project.save()")
    upgraded.start("serve")
    visitor, paths = (
        Visitor(upgraded, "supervisor"),
        upgraded.shell("print(*(each.proof_path for each in Report.objects.order_by('pk')))"),
    )
    assert ["is under review" in visitor.get(path).text for path in paths.split()] == [True, False]
    test = upgraded.shell("print(FieldTest.objects.get(reference='tie approved').get_absolute_url())")
    (page,) = pdf_pages(visitor.get(f"{test}sheet.pdf").content)
    assert ("Roads Ltd." in page, "Others" in page, "half is rounded up" in page) == (True, False, True)


def test_no_outcome_that_was_approved_is_rewritten(upgraded):
    with zipfile.ZipFile(STORED) as archive:
        names, *rows = map(json.loads, archive.open("tables/records_record.jsonl"))
    before = {str(row[0]): row[names.index("outcome")] for row in rows if row[names.index("state")] == "approved"}
    now = "import json; print(json.dumps(dict(Record.objects.filter(state='approved').values_list('pk', 'outcome'))))"
    assert json.loads(upgraded.shell(now)) == before


LATE_FAILURE = """
from density.demo.crew import Crew
from labsite.records.entry import entry_of
from labsite.reports.standing import standing_of
report = Report.objects.filter(state="current", kind="daily").exclude(pk__in=Report.objects.flagged()).first()
test = FieldTest.objects.filter(report_entries__report=report).first().specific()
crew = Crew(Lab.current(), test.technician, test.approved_by, None)
strict = Specification.objects.create(project=test.project, name="Strict", least_pct=119, made_by=crew.supervisor)
entry = entry_of(test) | {"specification": strict.pk}
print(standing_of(report).word, crew.enter(test.kind, test.project, 0, entry).verdict)
print(*(reason.code for reason in standing_of(report).reasons), Doubt.objects.filter(ended=None).count())
"""


@pytest.mark.parametrize("release", [1, 2])
def test_an_upgraded_lab_has_no_doubt_until_a_failure_is_approved_on_a_day_that_an_old_report_covers(site, release):
    site.run("restore", ROOT / f"tests/stored/release-{release}.zip")
    assert site.shell(LATE_FAILURE).split() == ["stands", "fail", "approved-later", "0"]
    assert "are as they were" in site.run("verify").stdout
