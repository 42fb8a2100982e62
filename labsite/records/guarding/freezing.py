"""The guards that keep an approved record, and all history, as they are."""

from collections.abc import Iterator

from django.apps import apps
from django.db import models

from labsite.records.guarding.guards import Guard
from labsite.records.models import FROZEN, Attachment, Doubt, Event, Record, Row, Use

RECORDS = Record._meta.db_table
IS_FROZEN = "state IN ({})".format(", ".join(f"'{state.value}'" for state in FROZEN))
FROZEN_MESSAGE = "An approved record cannot be changed."


def any_change(model: type[models.Model], *, but: tuple[str, ...]) -> str:
    columns = [field.column for field in model._meta.local_concrete_fields if field.column not in but]
    return " OR ".join(f'NEW."{column}" IS DISTINCT FROM OLD."{column}"' for column in columns)


def append_only(model: type[models.Model], message: str) -> Iterator[Guard]:
    for event in ("UPDATE", "DELETE"):
        yield Guard(model._meta.db_table, event, "1 = 1", message)


def freezing_guards() -> Iterator[Guard]:
    withdrawn = "OLD.state = 'approved' AND NEW.state IN ('superseded', 'void')"
    doubted = "OLD.state = 'approved' AND NEW.state = 'approved' AND NEW.version > OLD.version"
    changed = f"{any_change(Record, but=('state', 'version'))} OR NOT (({withdrawn}) OR ({doubted}))"
    yield Guard(RECORDS, "UPDATE", f"OLD.{IS_FROZEN} AND ({changed})", FROZEN_MESSAGE)
    yield Guard(RECORDS, "DELETE", "1 = 1", "A record cannot be deleted.")
    yield from append_only(Event, "History cannot be changed.")
    yield from append_only(Attachment, "An attachment cannot be changed.")
    doubts, message = Doubt._meta.db_table, "A doubt can only be ended."
    yield Guard(doubts, "UPDATE", f"OLD.ended_id IS NOT NULL OR {any_change(Doubt, but=('ended_id',))}", message)
    yield Guard(doubts, "DELETE", "1 = 1", message)
    for model in apps.get_models():
        if issubclass(model, Record) and model is not Record:
            yield from _while_frozen(model, str(model._meta.pk.column))
        elif issubclass(model, Row | Use):
            yield from _while_frozen(model, "record_id")


def _while_frozen(model: type[models.Model], key: str) -> Iterator[Guard]:
    for event, rows in (("INSERT", ["NEW"]), ("UPDATE", ["OLD", "NEW"]), ("DELETE", ["OLD"])):
        keys = ", ".join(f"{row}.{key}" for row in rows)
        frozen = f"EXISTS (SELECT 1 FROM {RECORDS} WHERE id IN ({keys}) AND {IS_FROZEN})"
        yield Guard(model._meta.db_table, event, frozen, FROZEN_MESSAGE)
