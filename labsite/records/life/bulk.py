"""Creating many drafts as one move."""

import pickle
import tempfile
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

from labsite.accounts.models import User
from labsite.records.life import moves, rules, storing
from labsite.records.life.refusals import Refused
from labsite.records.models import Action, Event, Record, Use
from labsite.records.working.changes import differences

BATCH = 500


def create_drafts(user: User, records: Iterable[Record], reason: str) -> int:
    """`records` come from `new_record`, are evaluated, and share a project and a family.

    They are set aside on disk as they are worked, so the lab's other writers wait only for the inserts.
    """
    rules.check_role(user, "save")
    records, batches, added = iter(records), 0, 0
    with tempfile.TemporaryFile() as spool:
        while batch := list(islice(records, BATCH)):
            if batch[0].project and batch[0].project.closed:
                raise Refused(f"Project {batch[0].project.number} is closed. Ask a supervisor to open it.")
            pickle.dump([(record, differences(record.registered, {}, record.outcome)) for record in batch], spool)
            batches += 1
        spool.seek(0)
        with moves.locked():
            for _ in range(batches):
                worked = pickle.load(spool)
                known = set(
                    Record.objects.filter(uid__in=[each.uid for each, _ in worked]).values_list("uid", flat=True)
                )
                worked = [(record, changes) for record, changes in worked if record.uid not in known]
                first = storing.next_number(worked[0][0]) if worked else 0
                for number, (record, _) in enumerate(worked, first):
                    record.number, record.version = number, 1
                insert([record for record, _ in worked])
                created = {"user": user, "action": Action.CREATED, "reason": reason}
                storing.log_all([Event(record=record, changes=changes, **created) for record, changes in worked])
                added += len(worked)
    return added


def insert(records: Sequence[Any]) -> None:
    """What `storing.write` does for one new record. Django's own bulk insert cannot span a model's parent tables."""
    rows = [record.rows for record in records]
    _insert_into(Record, records)
    uids = {record.uid for record in records} | {use["uid"] for record in records for use in record.outcome["uses"]}
    keys = {str(uid): pk for uid, pk in Record.objects.filter(uid__in=uids).values_list("uid", "pk")}
    for kind in {type(record) for record in records}:
        own = [record for record in records if type(record) is kind]
        for model in reversed([kind, *kind._meta.get_parent_list()]):
            for record in own:
                setattr(record, model._meta.pk.attname, keys[str(record.uid)])
            if model is not Record:
                _insert_into(model, own)
    for record, own_rows in zip(records, rows, strict=True):
        if own_rows:
            storing.write_rows(record, own_rows)
    Use.objects.bulk_create(
        Use(record_id=record.pk, role=use["role"], used_id=keys[use["uid"]])
        for record in records
        for use in record.outcome["uses"]
    )


def _insert_into(model: type[models.Model], records: Sequence[Record]) -> None:
    fields = [field for field in model._meta.local_concrete_fields if not isinstance(field, models.AutoField)]
    insert_rows(model, fields, [[getattr(record, field.attname) for field in fields] for record in records])


def insert_rows(model: type[models.Model], fields: Sequence[models.Field], rows: Iterable[Sequence[Any]]) -> None:
    """Into the model's own table alone."""
    database = connections[DEFAULT_DB_ALIAS]
    table, *columns = map(database.ops.quote_name, [model._meta.db_table, *(str(field.column) for field in fields)])
    values = [
        [field.get_db_prep_save(value, database) for field, value in zip(fields, row, strict=True)] for row in rows
    ]
    with database.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(fields))})", values
        )
