"""Opening a lab's database, and serving it."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, connections
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from labsite import data_folder
from labsite.accounts.models import Lab

THREADS = 4
MIGRATION_LOCK = 11123


def pending_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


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
    call_command("migrate", verbosity=0, interactive=False)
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


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as problem:
        raise CommandError(f"Cannot listen on {host} port {port}: {problem}. Try another --port.") from problem


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return settings.SITE_URL or f"http://{'127.0.0.1' if host in ('0.0.0.0', '::', '::1') else host}:{port}"


def serve(listener: socket.socket, *, processes: int = 2, worker: bool = True) -> None:
    """Runs gunicorn, and the background worker beside it, until interrupted. A worker that dies is started again."""
    connections.close_all()
    web_command = [sys.executable, "-P", "-m", "gunicorn", "labsite.wsgi", f"--bind=fd://{listener.fileno()}"]
    web_command += [f"--workers={processes}", f"--threads={THREADS}", "--graceful-timeout=5", "--log-level=warning"]
    web_command += ["--preload", "--no-control-socket"]
    worker_command = [sys.executable, "-P", "-m", "labsite", "worker", f"--parent={os.getpid()}"]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    children = [subprocess.Popen(web_command, pass_fds=[listener.fileno()])]
    try:
        while children[0].poll() is None:
            if worker and (len(children) == 1 or children[1].poll() is not None):
                children[1:] = [subprocess.Popen(worker_command)]
            time.sleep(0.5)
        raise CommandError("The web server stopped.")
    except KeyboardInterrupt:
        pass
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.wait()
