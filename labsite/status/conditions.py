"""The condition of each part, in words for a person who is no administrator."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from labsite.mail.models import Mail
from labsite.mail.outbox import sends_mail
from labsite.reading_once import remembering
from labsite.regions import date_text
from labsite.reports.models import Report
from labsite.status.models import Part, Run
from labsite.status.pulse import STARTED, worker_is_silent

LEAST_FREE_BYTES = 1024**3
MAIL_LATE_AFTER, REPORT_LATE_AFTER = timedelta(minutes=30), timedelta(hours=1)
BACKUP_LATE_AFTER, COPY_LATE_AFTER = timedelta(hours=36), timedelta(hours=9)


@dataclass(frozen=True)
class Condition:
    part: Part
    words: str
    in_trouble: bool = False
    in_use: bool = True
    has_run: bool = True


def conditions() -> list[Condition]:
    """In the time zone that is in force."""
    with remembering():
        return [_worker(), _backup(), _copy(), _verify(), _comparison(), _mail(), _disk()]


def late_mail() -> QuerySet:
    return Mail.objects.filter(state=Mail.State.WAITING, queued_at__lt=timezone.now() - MAIL_LATE_AFTER)


def _when(moment: datetime) -> str:
    local = timezone.localtime(moment)
    return f"{date_text(local)} at {local:%H:%M}"


def _worker() -> Condition:
    if worker_is_silent():
        last = Run.of(Part.WORKER).good_at
        words = f"It was last at work on {_when(last)}." if last else "It has not started."
        return Condition(Part.WORKER, f"{words} No report, import or backup is made. Restart Hardpan.", True)
    waiting = Report.objects.filter(state=Report.State.PREPARING, issued_at__lt=timezone.now() - REPORT_LATE_AFTER)
    if report := waiting.only("label", "issued_at").first():
        words = f"{report} was issued on {_when(report.issued_at)}, and still has no PDF. Its page says why."
        return Condition(Part.WORKER, words, True)
    return Condition(Part.WORKER, "It is making reports, imports and e-mail as they come.")


def _backup() -> Condition:
    if settings.BACKUP_FOLDER is None:
        return Condition(Part.BACKUP, "Switched off by HARDPAN_BACKUPS.", in_use=False)
    run, now = Run.of(Part.BACKUP), timezone.now()
    last = "None has been made yet."
    if run.good_at:
        last = (
            f"The last was made and checked by restoring on {_when(run.good_at)}: {settings.BACKUP_FOLDER / run.result}"
        )
    if run.problem:
        return Condition(Part.BACKUP, f"It failed. {run.problem}\n{last}", True)
    # A machine that was off over the weekend gets time to make one.
    if now - (run.good_at or run.first_at) > BACKUP_LATE_AFTER and now - STARTED > timedelta(hours=3):
        return Condition(Part.BACKUP, f"It is overdue. {last}", True)
    is_later = run.due_at and run.due_at > now + timedelta(minutes=5)
    coming = f"The next is due on {_when(run.due_at)}." if is_later and run.due_at else "One is on its way."
    return Condition(Part.BACKUP, f"{last}\n{coming}" if run.due_at else last, has_run=bool(run.good_at))


def _copy() -> Condition:
    if not (settings.BACKUP_FOLDER and settings.BACKUP_COPY):
        words = "None. If this machine is lost, its backups go with it. Name a second place in HARDPAN_BACKUP_COPY."
        return Condition(Part.COPY, words, in_use=False)
    run = Run.of(Part.COPY)
    last = f"The last was copied and read back on {_when(run.good_at)}." if run.good_at else "None has been made yet."
    made = Run.of(Part.BACKUP)
    is_behind = made.good_at and made.result != run.result and timezone.now() - made.good_at > COPY_LATE_AFTER
    problem = run.problem or ("The last backup was not copied." if is_behind else "")
    return Condition(
        Part.COPY, f"It failed. {problem}\n{last}" if problem else last, bool(problem), has_run=bool(run.good_at)
    )


def _verify() -> Condition:
    run = Run.of(Part.VERIFY)
    if run.problem:
        advice = "Something was changed outside Hardpan, or is damaged. Keep every backup, and run `hardpan verify`."
        return Condition(Part.VERIFY, f"{advice}\n{run.problem}", True)
    if run.good_at is None:
        return Condition(
            Part.VERIFY, "It runs with each nightly backup.", in_use=settings.BACKUP_FOLDER is not None, has_run=False
        )
    return Condition(
        Part.VERIFY, f"On {_when(run.good_at)}, every approval, history line and report was as it was sealed."
    )


def _comparison() -> Condition:
    run = Run.of(Part.COMPARISON)
    if run.problem:
        return Condition(Part.COMPARISON, f"It failed. {run.problem}", True)
    if run.good_at is None:
        return Condition(
            Part.COMPARISON, "Each night, it checks that open projects' results are still true.", has_run=False
        )
    return Condition(
        Part.COMPARISON, f"On {_when(run.good_at)}, every open project's records and reports were compared."
    )


def _mail() -> Condition:
    if not sends_mail():
        return Condition(Part.MAIL, "No mail server is set, so trouble shows only on these pages.", in_use=False)
    if oldest := late_mail().order_by("queued_at").first():
        words = f"Messages waiting: {late_mail().count()}, the oldest since {_when(oldest.queued_at)}."
        return Condition(Part.MAIL, f"{words} {oldest.last_error}".strip(), True)
    return Condition(Part.MAIL, "No message is late.")


def _disk() -> Condition:
    folders = [folder for folder in (settings.DATA_FOLDER, settings.BACKUP_FOLDER) if folder and folder.is_dir()]
    free, folder = min(((shutil.disk_usage(each).free, each) for each in folders), default=(None, None))
    if free is None:
        return Condition(Part.DISK, "This process keeps nothing on disk.", in_use=False)
    words = f"{free / 1024**3:,.1f} GB are free for {folder}."
    if free < LEAST_FREE_BYTES:
        return Condition(Part.DISK, f"Only {words} Make room: on a full disk, nothing can be saved.", True)
    return Condition(Part.DISK, words)
