import shutil
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone

from labsite import worker
from labsite.backups import keeping
from labsite.files import DurableStorage
from labsite.mail.models import Mail
from labsite.mail.outbox import queue_mail
from labsite.status import alerts, conditions, nightly, pulse
from labsite.status.models import Alert, Part, Run
from tests.bench import signed_in


def free_space(monkeypatch, megabytes):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=megabytes * 1024**2))


@pytest.fixture
def running(bench, settings, monkeypatch, tmp_path):
    """A lab that has been up for a day, with all well."""
    settings.EMAIL_HOST, settings.BACKUP_FOLDER, settings.BACKUP_COPY = "mail", tmp_path, tmp_path / "second"
    for module in (pulse, conditions):
        monkeypatch.setattr(module, "STARTED", timezone.now() - timedelta(days=1))
    free_space(monkeypatch, 5000)
    pulse.beat()
    return bench


def long_ago(rows, column, **time):
    rows.update(**{column: timezone.now() - timedelta(**time)})


def told():
    alerts.watch()
    return list(Mail.objects.filter(recipient="admin@example.com").order_by("pk").values_list("subject", flat=True))


@pytest.mark.parametrize(("seconds", "status"), [(40, 200), (50, 503)])
def test_health_says_whether_the_worker_works(running, client, seconds, status):
    long_ago(Run.objects, "good_at", seconds=seconds)
    assert (client.get("/health/").status_code, client.get("/health/web/").text) == (status, "ok")


def test_a_worker_whose_chore_keeps_failing_gives_no_sign_of_life(running, monkeypatch):
    long_ago(Run.objects, "good_at", minutes=1)
    monkeypatch.setattr(worker, "_running", [worker.Duty(worker.CHORES[0], 1, failing=True)])
    pulse.beat()
    assert pulse.worker_is_silent()


@pytest.mark.parametrize("part", Part)
def test_each_trouble_is_mailed_to_admins_once_and_shown_to_them(running, monkeypatch, part):
    assert told() == []
    if part == Part.WORKER:
        long_ago(Run.objects, "good_at", minutes=2)
    elif part == Part.MAIL:
        long_ago(Mail.objects.filter(pk=queue_mail("pat@example.com", "Late", "").pk), "queued_at", minutes=31)
    elif part == Part.DISK:
        free_space(monkeypatch, 1000)
    else:
        Run.went_wrong(part, "<b>It broke")
    assert told() == told() == [f"Test Lab: {part.label} needs attention"]
    assert f"Needs attention: {part.label}." in signed_in(running.admin).get("/projects/").text
    assert "Needs attention" not in signed_in(running.supervisor).get("/projects/").text
    page = signed_in(running.admin).get("/status/").text
    assert (page.count("Needs attention"), "<b>It" in page) == (1, False)


def test_trouble_is_told_again_each_day_and_so_is_its_end(running, settings):
    settings.BACKUP_COPY = None
    Run.went_well(Part.BACKUP, "lab.zip")
    long_ago(Run.objects.filter(part=Part.BACKUP), "good_at", hours=37)
    told()
    long_ago(Alert.objects, "told_at", hours=25)
    told()
    Run.went_well(Part.BACKUP, "lab.zip")
    assert [each.partition("backup ")[2] for each in told()] == ["needs attention"] * 2 + ["is back to normal"]


def test_the_web_server_tells_of_a_worker_that_has_stopped(running, mailoutbox):
    alerts.stand_in_for_worker()
    long_ago(Run.objects, "good_at", minutes=2)
    alerts.stand_in_for_worker()
    assert [each.subject for each in mailoutbox] == ["Test Lab: Worker needs attention"]


@pytest.mark.parametrize(
    ("after", "due"),
    [
        ("2026-07-01 07:59", "2026-07-01 08:00"),
        ("2026-07-01 08:00", "2026-07-02 08:00"),
        ("2025-11-01 12:00", "2025-11-02 09:00"),
    ],
)
def test_the_backup_is_due_at_two_by_the_labs_clock(bench, after, due):
    moment = nightly.next_night(bench.lab, datetime.fromisoformat(after).replace(tzinfo=UTC))
    assert f"{moment.astimezone(UTC):%Y-%m-%d %H:%M}" == due


def test_a_backup_that_would_fill_the_disk_is_not_begun_and_is_tried_later(running, monkeypatch, tmp_path):
    free_space(monkeypatch, 400)
    signed_in(running.admin).post("/status/", {"do": "backup"})
    nightly.run_if_due()
    run = Run.of(Part.BACKUP)
    assert ("400 MB are free" in run.problem, list(tmp_path.iterdir())) == (True, [])
    assert timedelta(hours=2) < run.due_at - timezone.now() < timedelta(hours=4)


def test_pruning_keeps_a_week_four_weeks_and_six_months_and_touches_nothing_else(bench, tmp_path):
    nights = [datetime(2026, 12, 16, 9, tzinfo=UTC) - timedelta(days=days) for days in range(400)]
    others = ["by-hand.zip", "other-lab-2020-01-01-020000.zip", "test-lab-2020-01-01-020000-with-faults.zip"]
    for name in [*others, *(keeping.backup_name(bench.lab, night) for night in nights)]:
        (tmp_path / name).touch()
    keeping.prune(DurableStorage(tmp_path), bench.lab)
    days = [f"12-{day}" for day in range(10, 17)] + ["12-06", "11-29", "11-30", "10-31", "09-30", "08-31", "07-31"]
    assert {path.name[:19] for path in tmp_path.iterdir()} == {
        *(name[:19] for name in others),
        *(f"test-lab-2026-{day}" for day in days),
    }


def test_a_second_place_that_is_not_connected_is_not_made(running, tmp_path):
    with pytest.raises(keeping.BackupError, match="is not there"):
        keeping.copy_to_second_place(tmp_path / "lab.zip", running.lab)
    assert list(tmp_path.iterdir()) == []


def test_a_copy_that_is_cut_short_leaves_nothing_for_pruning_to_count(running, tmp_path, monkeypatch):
    def fill_up(storage, name, content):
        (tmp_path / "second" / name).write_bytes(b"P")
        raise OSError("No space left on device")

    (tmp_path / "second").mkdir()
    (backup := tmp_path / keeping.backup_name(running.lab, timezone.now())).write_bytes(b"PK")
    monkeypatch.setattr(DurableStorage, "_save", fill_up)
    nightly._copy(backup, running.lab)
    assert (list((tmp_path / "second").iterdir()), Run.of(Part.COPY).problem) == ([], "No space left on device")


def test_a_lab_that_has_never_finished_a_backup_is_told(running):
    nightly.run_if_due()
    long_ago(Run.objects, "first_at", hours=37)
    assert told() == ["Test Lab: Nightly backup needs attention"]
