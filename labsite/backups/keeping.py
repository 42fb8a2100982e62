"""The places that nightly backups are kept in, and which of them are kept."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, Storage, storages
from django.utils.text import slugify

from labsite.accounts.models import Lab
from labsite.backups.archive import BackupError
from labsite.files import DurableStorage

KEPT = {"%Y-%m-%d": 7, "%G-%V": 4, "%Y-%m": 6}
"""The newest of each of this many days, weeks and months. Time with no backups in it uses none of them up."""
STAMP = "%Y-%m-%d-%H%M%S"
WITH_FAULTS = "-with-faults"


def backup_name(lab: Lab, moment: datetime, ending: str = "") -> str:
    return f"{prefix(lab)}{moment.astimezone(lab.zone):{STAMP}}{ending}.zip"


def prefix(lab: Lab) -> str:
    """Two labs may share a folder, and neither prunes the other's."""
    return f"{slugify(lab.name, allow_unicode=True)[:40] or 'lab'}-"


def prune(place: Storage, lab: Lab) -> None:
    """Those with faults are counted apart, so that they never push out the last sound ones."""
    names = place.listdir("")[1]
    for ending in ("", WITH_FAULTS):
        pattern = rf"{re.escape(prefix(lab))}(\d{{4}}-\d\d-\d\d-\d{{6}}){ending}\.zip"
        made = {datetime.strptime(found[1], STAMP): name for name in names if (found := re.fullmatch(pattern, name))}
        for moment in made.keys() - worth_keeping(made):
            place.delete(made[moment])


def worth_keeping(moments: Iterable[datetime]) -> set[datetime]:
    kept, oldest_first = set(), sorted(moments)
    for period, count in KEPT.items():
        newest_of = {f"{moment:{period}}": moment for moment in oldest_first}
        kept |= set(list(newest_of.values())[-count:])
    return kept


def copy_to_second_place(path: Path, lab: Lab) -> None:
    """Part of a copy must never stand under a backup's name, where pruning would count it."""
    place = _second_place()
    # A folder shows a file while it is being written. An object store shows none until it is whole.
    is_folder = isinstance(place, FileSystemStorage)
    name = f"{prefix(lab)}copy.unfinished" if is_folder else path.name
    place.delete(name)
    try:
        with path.open("rb") as own:
            name = place.save(name, File(own))
        with path.open("rb") as own, place.open(name) as copy:
            if _digest(File(own)) != _digest(copy):
                raise BackupError("The copy did not read back as it was written.")
    except Exception:
        with suppress(Exception):
            place.delete(name)
        raise
    if is_folder:
        Path(place.path(name)).replace(place.path(path.name))
    prune(place, lab)


def _second_place() -> Storage:
    chosen = settings.BACKUP_COPY
    if isinstance(chosen, dict):
        return storages.create_storage(chosen)
    # To make the folder would put the copy on this disk whenever the other is not mounted.
    if chosen is None or not chosen.is_dir():
        raise BackupError(f"The folder {chosen} is not there. Is its disk connected?")
    return DurableStorage(chosen, file_permissions_mode=0o600)


def _digest(file: File) -> bytes:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.digest()
