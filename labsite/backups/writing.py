"""Writing a backup while the lab is in use."""

import hashlib
import json
import os
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from labsite.backups.archive import FORMAT, MANIFEST, kept_models, lab_apps, rows_with_files, table_member, to_json
from labsite.files import read_stored
from labsite.progress import Progress, counted, part_of, unwatched

BATCH = 2000


def write_backup(path: Path, progress: Progress = unwatched) -> list[str]:
    """Returns the stored files that should exist and do not. `path` appears only once the backup is whole."""
    unfinished = path.with_name(f"{path.name}.unfinished")
    try:
        with open(os.open(unfinished, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:  # noqa: PTH123
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                missing = _fill(archive, progress)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
    return missing


def _fill(archive: zipfile.ZipFile, progress: Progress) -> list[str]:
    hashes: dict[str, str] = {}

    def add(name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with archive.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                member.write(chunk)
                digest.update(chunk)
        hashes[name] = digest.hexdigest()

    with snapshot():
        for model in counted(kept_models(apps), part_of(progress, 0, 0.6)):
            add(table_member(model), _lines(model))
        files = [row.file for row in rows_with_files()]
    # A file is stored before its row and never rewritten, so the snapshot's files are as they were.
    missing = [name for name in files if not default_storage.exists(name)]
    for name in counted(sorted(set(files) - set(missing)), part_of(progress, 0.6, 1)):
        add(f"files/{name}", [read_stored(name)])
    leaves = [node for node in MigrationLoader(connection).graph.leaf_nodes() if node[0] in lab_apps()]
    manifest = {"format": FORMAT, "made_at": timezone.now().isoformat(), "migrations": leaves, "sha256": hashes}
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return missing


@contextmanager
def snapshot() -> Iterator[None]:
    """Every table as of one moment, with no writer kept waiting. `atomic` would take SQLite's write lock."""
    if connection.in_atomic_block:
        yield
        return
    begin = "BEGIN DEFERRED" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _lines(model: type[models.Model]) -> Iterator[bytes]:
    """The names of the table's own columns, then its rows."""
    names, key = [field.attname for field in model._meta.local_concrete_fields], model._meta.pk.attname
    yield json.dumps(names).encode() + b"\n"
    rows: Any = model._base_manager.order_by(key).values_list(*names)
    batch = list(rows[:BATCH])
    while batch:
        yield "".join(json.dumps(row, default=to_json) + "\n" for row in batch).encode()
        batch = list(rows.filter(**{f"{key}__gt": batch[-1][names.index(key)]})[:BATCH])
