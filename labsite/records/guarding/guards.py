"""Rules that the database itself enforces, as triggers, whatever code writes to it.

They are dropped before migrations and made again after, since SQLite rebuilds a table to alter it.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import astuple, dataclass
from typing import Any, NamedTuple

from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor

PREFIX = "hardpan_guard_"
IN_FORCE = {
    "sqlite": "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s",
    "postgresql": "SELECT tgname, prosrc FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid"
    " WHERE tgname LIKE %s AND tgenabled = 'O' AND pg_table_is_visible(tgrelid)",
}


@dataclass(frozen=True)
class Guard:
    table: str
    event: str
    """INSERT, UPDATE or DELETE."""
    refused_when: str
    """SQL that both SQLite and PostgreSQL understand, over OLD and NEW."""
    message: str


class Trigger(NamedTuple):
    name: str
    source: str
    """As the database's catalogue gives it back."""
    statements: list[str]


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
                "SELECT 'FUNCTION ' || proname || ' CASCADE' FROM pg_proc"
                " WHERE proname LIKE %s AND pg_function_is_visible(oid)",
                [f"{PREFIX}%"],
            )
        for (found,) in cursor.fetchall():
            cursor.execute(f"DROP {found}")


def pending_migrations(using: str = "default") -> bool:
    executor = MigrationExecutor(connections[using])
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def install_guards(using: str = "default", **signal: Any) -> None:
    """Where they stand as they should, it only reads the catalogue: to make one locks its table against every user."""
    connection = connections[using]
    made = _on_sqlite if connection.vendor == "sqlite" else _on_postgresql
    wanted = [trigger for source in SOURCES for guard in source() for trigger in made(guard)]
    with connection.cursor() as cursor:
        cursor.execute(IN_FORCE[connection.vendor], [f"{PREFIX}%"])
        if set(cursor.fetchall()) == {(each.name, each.source) for each in wanted} or pending_migrations(using):
            return
        with transaction.atomic(using):
            drop_guards(using)
            for statement in dict.fromkeys(statement for each in wanted for statement in each.statements):
                cursor.execute(statement)


def drop_guards_to_migrate(plan: list[Any], using: str, **signal: Any) -> None:
    if plan:
        drop_guards(using)


def _name(*parts: str) -> str:
    return PREFIX + hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _on_sqlite(guard: Guard) -> Iterator[Trigger]:
    name, when = _name(*astuple(guard)), guard.refused_when.replace(" IS DISTINCT FROM ", " IS NOT ")
    source = (
        f"CREATE TRIGGER {name} BEFORE {guard.event} ON {guard.table} FOR EACH ROW WHEN {when} "
        f"BEGIN SELECT RAISE(ABORT, '{guard.message}'); END"
    )
    yield Trigger(name, source, [source])


def _on_postgresql(guard: Guard) -> Iterator[Trigger]:
    def trigger(fired: str, refused_when: str, returned: str) -> Trigger:
        refuse = f"RAISE EXCEPTION '{guard.message}' USING ERRCODE = 'integrity_constraint_violation'"
        source = f"BEGIN IF {refused_when} THEN {refuse}; END IF; RETURN {returned}; END"
        name = _name(fired, source)
        function = f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $${source}$$"
        return Trigger(name, source, [function, f"CREATE TRIGGER {name} BEFORE {fired} EXECUTE FUNCTION {name}()"])

    row = "OLD" if guard.event == "DELETE" else "NEW"
    yield trigger(f"{guard.event} ON {guard.table} FOR EACH ROW", guard.refused_when, row)
    if guard.event == "DELETE":
        # TRUNCATE, which Django's `flush` uses, passes by the triggers on rows.
        any_row = f"EXISTS (SELECT 1 FROM {guard.table} AS kept WHERE {guard.refused_when.replace('OLD.', 'kept.')})"
        yield trigger(f"TRUNCATE ON {guard.table}", any_row, "NULL")
