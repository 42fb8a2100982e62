"""Inserting many rows into one model's own table, in two steps so that the first can be taken before any lock."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models


def insert_rows(model: type[models.Model], fields: Sequence[models.Field], rows: Iterable[Sequence[Any]]) -> None:
    insert_prepared(model, fields, prepared_rows(fields, rows))


def prepared_rows(fields: Sequence[models.Field], rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    """As the database's driver takes them. They can be pickled."""
    preparers = [_preparer(field) for field in fields]
    return [
        [value if value is None else prepare(value) for prepare, value in zip(preparers, row, strict=True)]
        for row in rows
    ]


def _preparer(field: models.Field) -> Callable[[Any], Any]:
    if isinstance(field, models.JSONField):
        return json.dumps
    if isinstance(field, models.CharField | models.TextField):
        return str
    return partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])


def insert_prepared(model: type[models.Model], fields: Sequence[models.Field], rows: Sequence[Sequence[Any]]) -> None:
    database = connections[DEFAULT_DB_ALIAS]
    table, *columns = map(database.ops.quote_name, [model._meta.db_table, *(str(field.column) for field in fields)])
    with database.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(fields))})", rows
        )
