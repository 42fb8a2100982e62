"""A row's columns in one form, whichever database held them and whichever release reads them."""

import json
from collections.abc import Collection
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import models

from labsite.worksheet.numbers import plain_text


def columns_of(row: models.Model, *, but: Collection[str] = ()) -> dict[str, Any]:
    """A column at its default is left out, so that one added by a later release changes no earlier seal.

    For the same reason, a sealed column keeps its name and its default for good.
    """
    found = {}
    for field in row._meta.concrete_fields:
        if field.name not in but:
            value = plain(field.to_python(getattr(row, field.attname)))
            has_fixed_default = not callable(field.default) or field.default in (list, dict, models.NOT_PROVIDED)
            if not has_fixed_default or value != plain(field.get_default()):
                found[field.attname] = value
    return found


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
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
