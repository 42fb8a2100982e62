"""Who changed a project, a person, an item or a limit, and when."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.history.lines import subject_of
from labsite.history.tracking import tracked_models
from labsite.pages import paged
from labsite.records.views.loading import whole_number
from labsite.regions import date_text
from labsite.worksheet.numbers import plain_text

NOT_SHOWN = ("id", "uid", "is_demo", "logged_at")


@allow(*REVIEWERS)
@require_safe
def history(request: Request, name: str = "project") -> HttpResponse:
    models = {model._meta.model_name: model for model in reversed(tracked_models())}
    if name not in models:
        raise Http404
    lines = models[name].history.order_by("-history_id")
    page = paged(request, lines.filter(id=whole_number(request.GET["id"])) if "id" in request.GET else lines)
    before = lines.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).values("history_id")[:1]
    keys = dict(lines.filter(pk__in=[line.pk for line in page]).values_list("pk", Subquery(before)))
    earlier = {line.pk: line for line in page}
    earlier |= models[name].history.in_bulk(set(keys.values()) - {None, *earlier})
    context = {
        "tabs": [(key, model.HISTORY_TITLE) for key, model in models.items()],
        "here": name,
        "page": page,
        "lines": [(line, subject_of(line), _changes(line, earlier.get(keys[line.pk]))) for line in page],
    }
    return render(request, "history/lines.html", context)


def _changes(line: Any, before: Any) -> list[tuple[str, str, str]]:
    old, new = _in_words(before) if before else {}, {} if line.history_type == "-" else _in_words(line)
    return [
        (label, old.get(label, ""), new.get(label, ""))
        for label in old | new
        if old.get(label, "") != new.get(label, "")
    ]


def _in_words(line: Any) -> dict[str, str]:
    words, blank = {}, line.instance_type()
    for field in line.tracked_fields:
        if field.name not in NOT_SHOWN:
            value = getattr(line, field.name)
            value = [f"{key}: {each}" for key, each in value.items()] if isinstance(value, dict) else value
            value = ", ".join(map(str, value)) if isinstance(value, list) else dict(field.flatchoices).get(value, value)
            value = plain_text(value) if isinstance(value, Decimal) else value
            value = date_text(value) if type(value) is date else value
            words[capfirst(field.verbose_name)] = (
                {True: "Yes", False: "No"}[value] if isinstance(value, bool) else str(value or "")
            )
    return words | {name.capitalize(): blank.extra_in_words(name, value) for name, value in line.extras.items()}
