"""The history lines of tracked models: filling them in, sealing them, and checking the rows against them."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Max

from labsite.history import chain
from labsite.history.models import Seal
from labsite.history.tracking import lab_locked, tracked_models
from labsite.records.guarding.freezing import append_only
from labsite.records.guarding.guards import Guard


def register_sorts() -> None:
    for model in tracked_models():
        chain.register(chain.Sort(model.history.model._meta.label_lower, model.history.all, _name))


def _name(line: Any) -> str:
    return f"{line.instance_type.HISTORY_TITLE}, history line {line.pk} ({subject_of(line)})"


def subject_of(line: Any) -> str:
    """From the line alone: the library's own `instance` asks the database for the columns that are left out."""
    return str(line.instance_type(**{field.attname: getattr(line, field.attname) for field in line.tracked_fields}))


def fill_in(instance: Any, history_instance: Any, history_user: Any, **signal: Any) -> None:
    history_instance.user_name = history_user.name if history_user else ""
    history_instance.extras = {} if history_instance.history_type == "-" else instance.extras()


def seal_line(history_instance: Any, **signal: Any) -> None:
    sort = chain.SORTS[history_instance._meta.label_lower]
    with lab_locked():
        chain.seal(sort, [sort.rows().get(pk=history_instance.pk)])


def write_first_lines() -> None:
    for model in tracked_models():
        for row in model.objects.all():
            row._change_reason = "As it was when its history began."
            row.save()


def tracked_faults() -> Iterator[str]:
    for model in tracked_models():
        newest = model.history.order_by().values("id").annotate(last=Max("history_id")).values("last")
        lines = {line.id: line for line in model.history.filter(history_id__in=newest)}
        for row in model.objects.all():
            if row.pk not in lines or not row.agrees_with(lines.pop(row.pk)):
                yield f"{model.HISTORY_TITLE} ({row}): it is not as its history last says."
        for line in lines.values():
            if line.history_type != "-":
                yield f"{model.HISTORY_TITLE} ({subject_of(line)}): it has been removed, with no line in its history."


def history_guards() -> Iterator[Guard]:
    for model in (Seal, *(each.history.model for each in tracked_models())):
        yield from append_only(model, "History cannot be changed.")
