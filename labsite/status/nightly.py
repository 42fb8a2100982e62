"""The nightly backup: written, restored into a scratch folder, verified there, pruned and copied.

Each step is the `hardpan` command that an operator would type, so what is checked is what they would rely on.
"""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import TypeVar

from django.conf import settings
from django.utils import timezone

from labsite import worker
from labsite.accounts.models import Lab
from labsite.backups import keeping
from labsite.backups.archive import BackupError
from labsite.files import DurableStorage
from labsite.history import chain
from labsite.status.models import Part, Run

AT = time(2)
"""By the lab's clock. A machine that is off then makes it when it starts."""
TRIED_AGAIN_AFTER, LONGEST_STEP = timedelta(hours=3), timedelta(hours=8)
LEASE = timedelta(minutes=5)
RESERVE_BYTES = 500 * 1024**2
log = logging.getLogger(__name__)
Made = TypeVar("Made")


def next_night(lab: Lab, after: datetime) -> datetime:
    tonight = datetime.combine(timezone.localdate(after, lab.zone), AT, lab.zone)
    return tonight if tonight > after else tonight + timedelta(days=1)


def ask_for_one_now() -> None:
    Run.objects.update_or_create({"due_at": timezone.now()}, part=Part.BACKUP)


def run_if_due() -> None:
    if (folder := settings.BACKUP_FOLDER) is None:
        return
    lab = Lab.current()
    path = run_nightly(Part.BACKUP, lab, lambda: _back_up(lab, folder))
    if path and settings.BACKUP_COPY:
        _copy(path, lab)


def run_nightly(part: Part, lab: Lab, job: Callable[[], Made]) -> Made | None:
    """Runs the job if it is due and no other worker has it. A job that returns nothing true is soon tried again."""
    if lab._state.adding:
        return None
    now, row, due_at = timezone.now(), Run.objects.filter(part=part), Run.of(part).due_at
    if due_at is None:
        Run.objects.update_or_create({"due_at": next_night(lab, now)}, part=part)
    elif due_at <= now and row.filter(due_at=due_at).update(due_at=now + LEASE):
        with worker.leased(row, "due_at", LEASE):
            made = job()
        row.update(due_at=next_night(lab, timezone.now()) if made else timezone.now() + TRIED_AGAIN_AFTER)
        return made
    return None


def _back_up(lab: Lab, folder: Path) -> Path | None:
    try:
        path = _checked_backup(lab, folder)
        keeping.prune(DurableStorage(folder), lab)
    except Exception as problem:
        log.exception("The nightly backup failed")
        Run.went_wrong(Part.BACKUP, problem)
        return None
    Run.went_well(Part.BACKUP, path.name)
    return path


def _copy(path: Path, lab: Lab) -> None:
    """In a thread that can be left behind, since a share that has gone away may never answer."""
    done: Future[None] = Future()

    def copy() -> None:
        try:
            keeping.copy_to_second_place(path, lab)
            done.set_result(None)
        except Exception as problem:
            done.set_exception(problem)

    threading.Thread(target=copy, daemon=True).start()
    deadline = timezone.now() + LONGEST_STEP
    while not wait([done], timeout=60).done and timezone.now() < deadline:
        worker.still_working()
    if problem := done.exception() if done.done() else "It did not finish.":
        Run.went_wrong(Part.COPY, problem)
    else:
        Run.went_well(Part.COPY, path.name)


def _checked_backup(lab: Lab, folder: Path) -> Path:
    """A file gets a backup's name only once it has been restored."""
    folder.mkdir(mode=0o700, exist_ok=True)
    own = f".{keeping.prefix(lab)}checking."
    for left_over in folder.glob(f"{own}*"):
        shutil.rmtree(left_over, ignore_errors=True)
    sizes = [each.stat().st_size for each in folder.glob("*.zip")]
    _check_room(folder, max(sizes, default=0))
    # Last night's head shows if the chain was remade since; this moment's, if the backup stops short.
    heads = [Run.of(Part.VERIFY).result, (last := chain.head()) and last.link]
    moment, verify = timezone.now(), ["verify", *(f"--head={head}" for head in heads if head)]
    with tempfile.TemporaryDirectory(prefix=own, dir=folder) as scratch:
        file, copy = Path(scratch, "lab.zip"), Path(scratch, "lab")
        # With stored files missing it complains and still writes the rest; `verify` then names them.
        if (problem := _hardpan(["backup", str(file)])) and not file.exists():
            raise BackupError(problem)
        _check_room(folder, _unpacked_bytes(file))
        if problem := _hardpan(["restore", str(file)], copy):
            raise BackupError(f"It was written, but does not restore. {problem}")
        faults = _hardpan(verify, copy)
        if faults and not _hardpan(verify):
            raise BackupError(f"The lab is sound, but its restored backup is not. {faults}")
        if faults:
            Run.went_wrong(Part.VERIFY, faults)
        else:
            Run.went_well(Part.VERIFY, heads[1] or "")
        return file.replace(folder / keeping.backup_name(lab, moment, keeping.WITH_FAULTS if faults else ""))


def _unpacked_bytes(file: Path) -> int:
    """As a database with its indexes, which is about twice its tables as text."""
    with zipfile.ZipFile(file) as archive:
        return sum(each.file_size * (2 if each.filename.startswith("tables/") else 1) for each in archive.infolist())


def _check_room(folder: Path, needed_bytes: int) -> None:
    """Backups must never be what fills the disk."""
    needed, free = needed_bytes + RESERVE_BYTES, shutil.disk_usage(folder).free
    if free < needed:
        raise BackupError(f"It needs {needed / 1024**2:,.0f} MB in {folder}, where {free / 1024**2:,.0f} MB are free.")


def _hardpan(arguments: list[str], scratch_lab: Path | None = None) -> str:
    """Returns its complaint, if it fails. A scratch lab shares no database, storage or setting with the real one."""
    environment = os.environ | {"HARDPAN_DATA": str(settings.DATA_FOLDER)}
    if scratch_lab:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("HARDPAN_")}
        environment |= {"HARDPAN_DATA": str(scratch_lab), "DATABASE_URL": ""}
    command, started = [sys.executable, "-P", "-m", "labsite", *arguments], timezone.now()
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as step:
        while timezone.now() - started < LONGEST_STEP:
            worker.still_working()
            with suppress(subprocess.TimeoutExpired):
                said = step.communicate(timeout=60)[1].strip()
                complaint = said.partition("CommandError: ")[2] or said.rpartition("\n")[2]
                return (complaint or f"`{arguments[0]}` was stopped.") if step.returncode else ""
        step.kill()
    return f"`{arguments[0]}` did not finish."
