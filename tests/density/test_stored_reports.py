"""The reports of earlier releases, printed by this one."""

import pytest

from tests.sites import ROOT

PRINT_AGAIN = """
from io import BytesIO
from uuid import uuid4
from pypdf import PdfReader
from density.demo.crew import Crew
from density.reports.composing import compose
from labsite.files import read_stored
from labsite.jobs.running import run_next
from labsite.records.entry import entry_of
from labsite.reports import issuing

def first_page(content):
    return " ".join(PdfReader(BytesIO(content)).pages[0].extract_text().split())

def rendered(report):
    while run_next():
        pass
    report.refresh_from_db()
    return first_page(read_stored(report.file))

# Release 1 took no snapshots. One of release 2 is all that a report which is not yet rendered has.
for report in Report.objects.filter(as_issued__has_key="heading"):
    records = Record.objects.filter(report_entries__report=report)
    assert report.chain_head in first_page(issuing.COMPOSERS.get(report.kind, compose)(report, records))
    print("snapshot")
old = Report.objects.filter(state="current", kind="daily").exclude(pk__in=Report.objects.flagged()).first()
new = issuing.amend(old.issued_by, old, "Printed anew.")
print(f"replaces report {old.label}" in rendered(new))
test = FieldTest.objects.filter(report_entries__report=new).first().specific()
Crew(Lab.current(), test.technician, test.approved_by, None).enter(test.kind, test.project, 0, entry_of(test))
more = issuing.issue(old.issued_by, old.project, "daily", old.since, old.until, uuid4(), supplement=True)
print(f"read it with report {new.label}" in rendered(more))
"""


@pytest.mark.parametrize("release", [1, 2])
def test_a_stored_report_renders_from_its_snapshot_and_can_be_amended_and_supplemented(site, release):
    site.run("restore", ROOT / f"tests/stored/release-{release}.zip")
    *snapshots, amended, supplemented = site.shell(PRINT_AGAIN).split()
    assert (bool(snapshots), amended, supplemented) == (release == 2, "True", "True")
    assert "are as they were" in site.run("verify").stdout
