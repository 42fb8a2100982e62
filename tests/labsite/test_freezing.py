"""Whatever code writes to the database, an approved record and its history stay as they are."""

import pytest
from django.db import IntegrityError, connection, transaction

from density.models import BalloonTest, FieldTest, Specification
from labsite.backups.verifying import record_faults
from labsite.records.guarding.guards import drop_guards
from labsite.records.models import Event, Record, State, Use
from proctor.models.proctor import Run


def raw(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


ATTEMPTS = {
    "save": lambda test, curve: setattr(test, "rocks_g", 0) or test.save(),
    "update a reading": lambda test, curve: BalloonTest.objects.update(rocks_g=0),
    "bulk_update": lambda test, curve: FieldTest.objects.bulk_update([test], ["station"]),
    "update the outcome": lambda test, curve: Record.objects.update(outcome={}),
    "back to draft": lambda test, curve: Record.objects.filter(pk=test.pk).update(state=State.DRAFT),
    "void and change": lambda test, curve: Record.objects.filter(pk=test.pk).update(state=State.VOID, verdict="fail"),
    "delete": lambda test, curve: raw(f"DELETE FROM records_record WHERE id = {test.pk}"),
    "change a run": lambda test, curve: Run.objects.update(pan_g=1),
    "add a run": lambda test, curve: Run.objects.create(record=curve, position=9),
    "remove a run": lambda test, curve: Run.objects.all().delete(),
    "unpin": lambda test, curve: Use.objects.all().delete(),
    "change history": lambda test, curve: Event.objects.update(reason="x"),
    "remove history": lambda test, curve: Event.objects.all().delete(),
    "change the specification": lambda test, curve: Specification.objects.update(least_pct=80),
}


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_the_database_refuses(bench, attempt):
    test, curve = bench.passing().specific(), bench.proctor()
    with pytest.raises(IntegrityError, match=r"cannot be|by adding a revision"), transaction.atomic():
        ATTEMPTS[attempt](test, curve)


def test_the_database_refuses_a_negative_reading_on_a_draft(bench):
    bench.balloon(State.DRAFT)
    with pytest.raises(IntegrityError), transaction.atomic():
        BalloonTest.objects.update(rocks_g=-1)


@pytest.mark.parametrize("tampered", ["reading", "result", "verdict"])
def test_verify_finds_what_was_changed_with_the_guards_off(bench, tampered):
    test = bench.passing()
    bench.proctor()
    assert list(record_faults()) == []
    connection.check_constraints()
    drop_guards()
    test.values["compaction_pct"] = "99.0"
    change = {"reading": {"rocks_g": 0}, "result": {"outcome": test.outcome}, "verdict": {"verdict": "fail"}}
    BalloonTest.objects.update(**change[tampered])
    (fault,) = record_faults()
    assert fault.startswith("P-1 Test 1: ")


def test_djangos_flush_empties_no_lab(stocked_site):
    assert stocked_site.run("flush", "--noinput", check=False).returncode == 1
    assert "8 issued reports are as they were" in stocked_site.run("verify").stdout
