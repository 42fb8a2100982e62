"""Opening a lab's database."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.utils import timezone

from labsite import data_folder
from labsite.accounts.models import Lab
from labsite.records.guarding.guards import install_guards, pending_migrations
from labsite.upgrading import finish_upgrade

MIGRATION_LOCK = 11123


def has_tables() -> bool:
    on_disk = connection.vendor == "sqlite" and not connection.is_in_memory_db()  # type: ignore[attr-defined]
    if on_disk and not Path(connection.settings_dict["NAME"]).exists():
        return False
    try:
        return "django_migrations" in connection.introspection.table_names()
    except DatabaseError as problem:
        raise CommandError(f"Cannot open the database: {problem}") from problem


def holds_a_lab() -> bool:
    return has_tables() and Lab._meta.db_table in connection.introspection.table_names() and Lab.objects.exists()


def prepare_folder() -> None:
    try:
        data_folder.prepare(settings.DATA_FOLDER, settings.SECRET_KEY)
    except OSError as problem:
        raise CommandError(f"Cannot use {settings.DATA_FOLDER} as the data folder: {problem.strerror}.") from problem


def open_lab() -> None:
    """Creates the data folder and brings the database up to date."""
    prepare_folder()
    if holds_a_lab() and connection.vendor == "sqlite" and pending_migrations():
        _keep_a_copy()
    if connection.vendor == "postgresql":
        # Several servers may start at once. The lock ends with this connection.
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    if pending_migrations():
        call_command("migrate", verbosity=0, interactive=False)
    else:
        # Each follows a migration, and has work left only if that start was cut short.
        install_guards()
        finish_upgrade()
    connection.close()


def _keep_a_copy() -> None:
    path = settings.DATA_FOLDER / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
    with closing(sqlite3.connect(path)) as copy:
        connection.connection.backup(copy)
    print(f"The database from before this upgrade is kept as {path}", file=sys.stderr)


def require_lab() -> None:
    """For commands that work on a lab that exists."""
    if not has_tables():
        raise CommandError(f"There is no lab in {settings.DATA_FOLDER}. Set HARDPAN_DATA, or start one with `serve`.")
    if pending_migrations() or Lab.objects.filter(awaits_sealing=True).exists():
        raise CommandError("This lab's database is from an earlier release. Run `serve` once to bring it up to date.")
