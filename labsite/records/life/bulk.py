"""Creating many drafts as one move."""

import pickle
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from django.db import models

from labsite.accounts.models import User
from labsite.inserting import insert_prepared, prepared_rows
from labsite.inserting import insert_rows as insert_rows
from labsite.projects.models import Project
from labsite.records.life import moves, rules, storing
from labsite.records.life.refusals import Refused
from labsite.records.models import Action, Event, Record, Use
from labsite.records.working.changes import differences

BATCH = 500


@dataclass
class Packed:
    """A new record as its tables take it, but for its key."""

    uid: str
    model: Any
    columns: dict[Any, list[Any]]
    """By model, from `Record` down to its own kind."""
    rows: list[dict[str, Any]]
    uses: list[tuple[str, str]]
    """Each one's role and uid."""


def create_drafts(user: User, records: Iterable[Record], reason: str) -> int:
    """`records` come from `new_record`, are evaluated, and share a project and a family.

    They are set aside on disk as they are worked, so the lab's other writers wait only for the inserts.
    """
    rules.check_role(user, "save")
    records, batches, added = iter(records), 0, 0
    with tempfile.TemporaryFile() as spool:
        while batch := list(islice(records, BATCH)):
            project, family = batch[0].project, batch[0].family
            if project and project.closed:
                raise Refused(f"Project {project.number} is closed. Ask a supervisor to open it.")
            changes = [differences(record.registered, {}, record.outcome) for record in batch]
            pickle.dump(list(zip(_packed(batch), changes, strict=True)), spool)
            batches += 1
        spool.seek(0)
        with moves.locked():
            for _ in range(batches):
                added += _create(user, pickle.load(spool), project, family, reason)
    return added


def _create(user: User, worked: list[tuple[Packed, Any]], project: Project | None, family: str, reason: str) -> int:
    known = set(map(str, Record.objects.filter(uid__in=[e.uid for e, _ in worked]).values_list("uid", flat=True)))
    worked = [(each, changes) for each, changes in worked if each.uid not in known]
    first, names = storing.next_number(Record(project=project, family=family)), [f.name for f in _columns_of(Record)]
    at_number, at_version, at_kind = map(names.index, ("number", "version", "kind"))
    for number, (each, _) in enumerate(worked, first):
        each.columns[Record][at_number], each.columns[Record][at_version] = number, 1
    keys = _insert([each for each, _ in worked])
    created = {"user": user, "action": Action.CREATED, "reason": reason}
    # A seal names its record, for which this much of it is enough.
    named = [
        Record(pk=key, project=project, family=family, kind=each.columns[Record][at_kind], number=number)
        for number, (key, (each, _)) in enumerate(zip(keys, worked, strict=True), first)
    ]
    storing.log_all(
        [Event(record=r, changes=changes, **created) for r, (_, changes) in zip(named, worked, strict=True)]
    )
    return len(worked)


def insert(records: Sequence[Any]) -> None:
    """What `storing.write` does for one new record. Django's own bulk insert cannot span a model's parent tables."""
    for record, key in zip(records, _insert(_packed(records)), strict=True):
        for model in _tables_of(type(record)):
            setattr(record, model._meta.pk.attname, key)


def _tables_of(model: Any) -> list[Any]:
    return list(reversed([model, *model._meta.get_parent_list()]))


@cache
def _columns_of(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.local_concrete_fields if not field.primary_key]


def _packed(records: Sequence[Record]) -> list[Packed]:
    packed = [
        Packed(str(each.uid), type(each), {}, each.rows, [(use["role"], use["uid"]) for use in each.outcome["uses"]])
        for each in records
    ]
    for model in {table: None for each in packed for table in _tables_of(each.model)}:
        own = [(each, vars(record)) for each, record in zip(packed, records, strict=True) if isinstance(record, model)]
        fields = _columns_of(model)
        rows = prepared_rows(fields, ([values[field.attname] for field in fields] for _, values in own))
        for (each, _), row in zip(own, rows, strict=True):
            each.columns[model] = row
    return packed


def _insert(packed: Sequence[Packed]) -> list[int]:
    """Returns their keys."""
    insert_prepared(Record, _columns_of(Record), [each.columns[Record] for each in packed])
    uids = {each.uid for each in packed} | {uid for each in packed for _, uid in each.uses}
    by_uid = {str(uid): pk for uid, pk in Record.objects.filter(uid__in=uids).values_list("uid", "pk")}
    keyed = [(by_uid[each.uid], each) for each in packed]
    for model in {table: None for each in packed for table in _tables_of(each.model)[1:]}:
        rows = [[key, *each.columns[model]] for key, each in keyed if model in each.columns]
        insert_prepared(model, [model._meta.pk, *_columns_of(model)], rows)
    for key, each in keyed:
        if each.rows:
            storing.write_rows(each.model(pk=key), each.rows)
    uses = [[key, by_uid[uid], role] for key, each in keyed for role, uid in each.uses]
    insert_prepared(Use, _columns_of(Use), uses)
    return [key for key, _ in keyed]
