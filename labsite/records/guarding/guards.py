"""Rules that the database itself enforces, as triggers, whatever code writes to it.

They are dropped before migrations and made again after, since SQLite rebuilds a table to alter it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor

PREFIX = "hardpan_guard_"


@dataclass(frozen=True)
class Guard:
    table: str
    event: str
    """INSERT, UPDATE or DELETE."""
    refused_when: str
    """SQL that both SQLite and PostgreSQL understand, over OLD and NEW."""
    message: str


SOURCES: list[Callable[[], Iterable[Guard]]] = []


def drop_guards(using: str = "default", **signal: Any) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(
                "SELECT 'TRIGGER ' || name FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s", [f"{PREFIX}%"]
            )
        else:
            cursor.execute(
                "SELECT 'FUNCTION ' || proname || ' CASCADE' FROM pg_proc WHERE proname LIKE %s", [f"{PREFIX}%"]
            )
        for (found,) in cursor.fetchall():
            cursor.execute(f"DROP {found}")


def install_guards(using: str = "default", **signal: Any) -> None:
    connection = connections[using]
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    with transaction.atomic(using), connection.cursor() as cursor:
        drop_guards(using)
        for number, guard in enumerate(guard for source in SOURCES for guard in source()):
            for statement in _statements(connection.vendor, f"{PREFIX}{number}", guard):
                cursor.execute(statement)


def drop_guards_to_migrate(plan: list[Any], using: str, **signal: Any) -> None:
    if plan:
        drop_guards(using)


def _statements(vendor: str, name: str, guard: Guard) -> list[str]:
    trigger = f"CREATE TRIGGER {name} BEFORE {guard.event} ON {guard.table} FOR EACH ROW"
    if vendor == "sqlite":
        when = guard.refused_when.replace(" IS DISTINCT FROM ", " IS NOT ")
        return [f"{trigger} WHEN {when} BEGIN SELECT RAISE(ABORT, '{guard.message}'); END"]
    refuse = f"RAISE EXCEPTION '{guard.message}' USING ERRCODE = 'integrity_constraint_violation'"
    row = "OLD" if guard.event == "DELETE" else "NEW"
    statements = _function_and_trigger(name, f"IF {guard.refused_when} THEN {refuse}; END IF; RETURN {row};", trigger)
    if guard.event == "DELETE":
        # TRUNCATE, which Django's `flush` uses, passes by the triggers on rows.
        any_row = f"EXISTS (SELECT 1 FROM {guard.table} AS kept WHERE {guard.refused_when.replace('OLD.', 'kept.')})"
        trigger = f"CREATE TRIGGER {name}_all BEFORE TRUNCATE ON {guard.table}"
        statements += _function_and_trigger(f"{name}_all", f"IF {any_row} THEN {refuse}; END IF; RETURN NULL;", trigger)
    return statements


def _function_and_trigger(name: str, body: str, trigger: str) -> list[str]:
    return [
        f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body} END $$",
        f"{trigger} EXECUTE FUNCTION {name}()",
    ]
