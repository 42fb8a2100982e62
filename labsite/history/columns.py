"""A row's columns in one form, whichever database held them and whichever release reads them."""

import json
from collections.abc import Collection
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cache
from typing import Any
from uuid import UUID

from django.db import models

from labsite.worksheet.numbers import plain_text


def columns_of(row: models.Model, *, but: Collection[str] = ()) -> dict[str, Any]:
    """A column at its default is left out, so that one added by a later release changes no earlier seal.

    For the same reason, a sealed column keeps its name and its default for good.
    """
    found = {}
    for field, default in _defaults(type(row)):
        if field.name not in but and (value := plain(field.to_python(getattr(row, field.attname)))) != default:
            found[field.attname] = value
    return found


@cache
def _defaults(model: type[models.Model]) -> list[tuple[Any, Any]]:
    """Where the default is not fixed, an object that no value equals."""

    def is_fixed(default: Any) -> bool:
        return not callable(default) or default in (list, dict, models.NOT_PROVIDED)

    return [
        (each, plain(each.get_default()) if is_fixed(each.default) else object())
        for each in model._meta.concrete_fields
    ]


def plain(value: Any) -> Any:
    if type(value) is str:
        return value
    if isinstance(value, dict):
        return {str(name): plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [each if type(each) is str else plain(each) for each in value]
    if isinstance(value, Decimal):
        return plain_text(value + 0)
    if isinstance(value, float):
        # PostgreSQL gives 1e22 back as a whole number, and −0.0 as 0.0.
        return int(value) if value.is_integer() else value
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return str(value) if isinstance(value, date | UUID) else value


def as_text(content: Any) -> str:
    return json.dumps(plain(content), sort_keys=True, separators=(",", ":"))
