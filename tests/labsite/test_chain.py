"""What `verify` finds once the triggers are dropped, and the history of the lab's settings."""

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection

from density import failures
from equipment.models import Setting
from labsite.accounts.models import Lab
from labsite.backups.verifying import all_faults
from labsite.files import read_stored
from labsite.history import chain
from labsite.history.columns import columns_of
from labsite.history.models import Seal
from labsite.records.guarding.guards import drop_guards
from labsite.records.life.attaching import attach
from labsite.records.models import Event, State
from labsite.records.showing.paper import sheets_pdf
from labsite.reports import issuing
from tests.bench import pdf_pages, signed_in

TEST_1 = "(SELECT id FROM records_record WHERE family = 'field-test' AND number = 1)"
# Each statement, and the name that its fault must give.
TAMPERING = [
    (f"UPDATE records_record SET verdict = 'pass' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET approver_name = 'Other' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET tested_on = '2020-01-01' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET outcome = '{{}}' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET kind = 'other' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET state = 'void' WHERE id = {TEST_1}", "P-1 Test 1"),
    (f"UPDATE records_record SET state = 'draft' WHERE id = {TEST_1}", "P-1 Test 1"),
    ("UPDATE records_record SET state = 'approved' WHERE state = 'void'", "Standard count"),
    ("UPDATE records_record SET state = 'discarded' WHERE state = 'submitted'", "P-1 Test 3"),
    (f"UPDATE density_fieldtest SET station = 5 WHERE record_ptr_id = {TEST_1}", "P-1 Test 1"),
    (f"DELETE FROM density_nucleartest WHERE fieldtest_ptr_id = {TEST_1}", "P-1 Test 1"),
    (f"DELETE FROM records_use WHERE record_id = {TEST_1}", "P-1 Test 1"),
    ("UPDATE proctor_run SET pan_number = 'X'", "P-1 Curve"),
    (f"DELETE FROM records_event WHERE record_id = {TEST_1} AND action = 'created'", "P-1 Test 1"),
    (f"UPDATE records_event SET reason = 'x' WHERE record_id = {TEST_1}", "P-1 Test 1"),
    ("DELETE FROM records_attachment", "P-1 Test 1"),
    ("UPDATE records_doubt SET ended_id = raised_id", "P-1 Test 1"),
    ("DELETE FROM records_doubt", "P-1 Test 1"),
    ("UPDATE density_failure SET is_open = NOT is_open", "P-1 Test 1"),
    ("DELETE FROM density_failure", "P-1 Test 1"),
    ("UPDATE density_specification SET most_dry_pct = 9", "specification Embankment"),
    ("UPDATE reports_report SET until = '2020-01-01'", "Report P-1-R1"),
    ("UPDATE reports_report SET state = 'current'", "Report P-1-R1"),
    ("UPDATE reports_report SET state = 'current'", "Report P-1-R2"),
    ("UPDATE reports_report SET chain_head = 'ab'", "Report P-1-R1"),
    (f"DELETE FROM reports_reportentry WHERE record_id = {TEST_1}", "Report P-1-R1"),
    ("DELETE FROM reports_statement", "Report P-1-R2"),
    ("UPDATE projects_project SET contractor = 'Other'", "P-1 Hwy 1"),
    ("DELETE FROM projects_project_members", "P-1 Hwy 1"),
    ("UPDATE accounts_user SET role = 'admin'", "Technician"),
    ("DELETE FROM equipment_historicalitem", "G-7"),
    ("DELETE FROM history_seal WHERE position = 9", "were removed"),
    ("UPDATE history_seal SET digest = link WHERE position = 9", "no. 9"),
    ("DELETE FROM history_seal", "P-1 Test 1"),
]


def test_verify_names_whatever_is_changed_added_or_removed(bench):
    failed = bench.shot(1806)
    attach(bench.technician, failed, ContentFile(b"%PDF-", "note.pdf"))
    bench.proctor()
    failures.accept(bench.supervisor, failed, failed.version, "Under the shoulder.")
    amendment = issuing.amend(bench.supervisor, bench.issue(), "Again.")
    bench.finish_jobs()
    late, _ = bench.shot(1806), bench.shot(1806, State.SUBMITTED)
    failures.accept(bench.supervisor, late, late.version, "Outside the pavement.")
    issuing.void(bench.supervisor, amendment, "Wrong.")
    bench.move("void", bench.count, "Wrong block.")
    assert all_faults() == []
    drop_guards()
    for statement, name in TAMPERING:
        before = connection.savepoint()
        connection.cursor().execute(statement)
        assert any(name in fault for fault in all_faults()), statement
        connection.savepoint_rollback(before)
    Event.objects.create(record=failed, user=bench.supervisor, action="kept")
    with pytest.raises(CommandError, match=r"P-1 Test 1.*added outside Hardpan"):
        call_command("verify")


def test_the_head_on_a_report_shows_a_chain_that_was_made_anew(bench):
    bench.shot(1806)
    report = bench.issue()
    assert report.chain_head in pdf_pages(read_stored(report.file))[0]
    call_command("verify", head=[report.chain_head.upper()])
    drop_guards()
    Event.objects.update(reason="Forged")
    Seal.objects.all().delete()
    chain.seal_what_is_there()
    with pytest.raises(CommandError, match="does not hold the head"):
        call_command("verify", head=[report.chain_head])


def test_a_column_that_a_later_release_adds_changes_no_seal(bench):
    sealed = columns_of(bench.shot(2005).specific())
    assert (sealed["wet_density"], {"oven_moisture_pct", "remarks", "failed_as", "revision"} & set(sealed)) == (
        "2005",
        set(),
    )


def test_approval_freezes_the_heading_the_equipment_and_the_names(bench):
    def printed(record):
        return pdf_pages(sheets_pdf([record.specific()], Lab.current(), ""))[0]

    approved, draft = bench.shot(2005), bench.shot(2005, State.DRAFT)
    before = [printed(each) for each in (approved, bench.curve, bench.count)]
    changes = {
        "number": "P-9",
        "contract_number": "C-9",
        "contractor": "Others",
        "name": "New",
        "serial_number": "99",
        "code": "G-9",
    }
    for row in (bench.project, bench.lab, bench.nuclear_gauge, bench.technician, bench.supervisor):
        vars(row).update({name: value for name, value in changes.items() if name in vars(row)})
        row.save()
    assert [printed(each) for each in (approved, bench.curve, bench.count)] == before
    assert ("serial 31007" in before[0], "P-9 New" in printed(draft)) == (True, True)
    assert "· Technician ·" in signed_in(bench.admin).get(approved.get_absolute_url()).text


def test_a_supervisor_reads_who_changed_people_projects_equipment_limits_and_the_lab(bench):
    admin, person = signed_in(bench.admin), {"name": "Outsider", "username": "outsider", "is_active": "on"}
    admin.post(f"/people/{bench.outsider.pk}/", person | {"role": "supervisor", "projects": bench.project.pk})
    admin.post(f"/equipment/{bench.nuclear_gauge.pk}/edit/", {"code": "G-7", "retired_on": "2030-01-02"})
    admin.post(
        "/lab/",
        {"name": "Test Lab", "time_zone": "UTC", "paper": "A4", "self_approval": "on", "site_url": "http://a.b"},
    )
    limits = admin.get("/equipment/settings/").context["form"]
    admin.post(
        "/equipment/settings/", {field.name: field.value() for field in limits} | {"density_count_tolerance_pct": 3}
    )
    Setting.objects.get().delete()
    expected = {
        "user": "<td>Role</td><td>Technician</td><td>Supervisor</td>",
        "project": "<td>Contractor, Technician</td><td>Contractor, Outsider, Technician</td>",
        "item": "<td>Retired on</td><td>–</td><td>2030-01-02</td>",
        "lab": "their own work</td><td>No</td><td>Yes</td>",
        "setting": "<td>Value</td><td>3</td><td>–</td>",
    }
    for name, row in expected.items():
        page = signed_in(bench.supervisor).get(f"/history/{name}/").text
        assert (row in page, "by Admin" in page) == (True, True), name
    assert all_faults() == []


def test_signing_in_and_saving_unchanged_leave_no_line(bench):
    before = chain.head()
    signed_in(bench.technician), bench.project.save(), bench.technician.save()
    assert chain.head() == before
