"""Restoring a backup into an empty lab, on either database."""

import hashlib
import json
import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from labsite import serving
from labsite.backups.archive import FORMAT, MANIFEST, BackupError, kept_models, table_member
from labsite.inserting import insert_rows
from labsite.progress import Progress, counted, part_of, unwatched
from labsite.records.guarding.guards import drop_guards
from labsite.reports import issuing
from labsite.reports.models import Report

BATCH = 1000
DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError, NotImplementedError, RuntimeError)


def check_backup(path: Path, progress: Progress = unwatched) -> dict[str, Any]:
    """Reads all of it. Returns its manifest."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
            known = MigrationLoader(None).graph
            if manifest["format"] > FORMAT or any(tuple(node) not in known.nodes for node in manifest["migrations"]):
                raise BackupError("This backup is from a later release of Hardpan. Install that release first.")
            state = known.make_state([tuple(node) for node in manifest["migrations"]], real_apps=set())
            for name in counted({*manifest["sha256"], *map(table_member, kept_models(state.apps))}, progress):
                with archive.open(name) as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != manifest["sha256"][name]:  # type: ignore[arg-type]
                        raise ValueError(f"{name} does not match its hash")
    except OSError as problem:
        raise BackupError(f"Cannot read {path}: {problem.strerror or problem}.") from problem
    except DAMAGE as problem:
        raise BackupError(f"{path} is damaged, or is not a Hardpan backup ({problem}).") from problem
    return manifest


def restore_backup(path: Path, progress: Progress = unwatched) -> None:
    manifest = check_backup(path, part_of(progress, 0, 0.1))
    if serving.holds_a_lab():
        raise BackupError("This lab is not empty. Restore into a new data folder or database.")
    serving.prepare_folder()
    targets = [tuple(node) for node in manifest["migrations"]]
    drop_guards()
    executor = MigrationExecutor(connection)
    executor.migrate(targets)
    kept = kept_models(executor.loader.project_state(targets).apps)
    load_backup(path, kept, part_of(progress, 0.2, 0.95))
    call_command("migrate", verbosity=0, interactive=False)
    for report in Report.objects.filter(state=Report.State.PREPARING):
        issuing.start_rendering(report.issued_by, report)


def load_backup(path: Path, kept: list[type[models.Model]], progress: Progress = unwatched) -> None:
    """Its files, and its rows into these empty tables, which must have no guards."""
    with zipfile.ZipFile(path) as archive:
        files = [name for name in json.loads(archive.read(MANIFEST))["sha256"] if name.startswith("files/")]
        for name in counted(files, part_of(progress, 0, 0.3)):
            default_storage.delete(name.removeprefix("files/"))
            default_storage.save(name.removeprefix("files/"), ContentFile(archive.read(name)))
        with transaction.atomic(), connection.cursor() as cursor:
            for model in counted(kept, part_of(progress, 0.3, 1)):
                _load(archive, model)
            for statement in connection.ops.sequence_reset_sql(no_style(), kept):
                cursor.execute(statement)


def _load(archive: zipfile.ZipFile, model: type[models.Model]) -> None:
    with archive.open(table_member(model)) as lines:
        by_name = {field.attname: field for field in model._meta.local_concrete_fields}
        fields = [by_name[name] for name in json.loads(next(lines))]
        while batch := list(islice(lines, BATCH)):
            rows = [zip(fields, json.loads(line), strict=True) for line in batch]
            insert_rows(model, fields, [[field.to_python(value) for field, value in row] for row in rows])
