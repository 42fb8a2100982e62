"""A backup is a ZIP file: manifest.json, a file of JSON lines for each table, and the stored files.

It names the migrations that its tables follow, so any later release can rebuild that schema, load it and migrate on.
"""

import base64
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps import apps as installed
from django.db import models

FORMAT = 1
MANIFEST = "manifest.json"
OWN_PACKAGES = ("labsite", "equipment", "proctor", "density")
SIGN_IN_APPS = ("mfa", "socialaccount")
"""django-allauth's: without their tables, a restore would switch every second factor off."""
# Passing work, and the state of one server. A report that was being prepared is queued again on restore.
NOT_KEPT = {"jobs", "status"}


class BackupError(Exception):
    """The message says what is wrong, for the operator."""


def lab_apps() -> list[str]:
    own = [config.label for config in installed.get_app_configs() if config.name.partition(".")[0] in OWN_PACKAGES]
    return [*own, *SIGN_IN_APPS]


def kept_models(apps: Any) -> list[type[models.Model]]:
    labels = set(lab_apps()) - NOT_KEPT
    return [model for model in apps.get_models(include_auto_created=True) if model._meta.app_label in labels]


def rows_with_files() -> list[Any]:
    """Of each kept table that names a stored `file` with its `sha256`."""
    tables = [
        model for model in kept_models(installed) if {"file", "sha256"} <= {field.name for field in model._meta.fields}
    ]
    return [row for model in tables for row in model._default_manager.exclude(file="")]


def table_member(model: type[models.Model]) -> str:
    return f"tables/{model._meta.db_table}.jsonl"


def to_json(value: Any) -> str:
    """For what JSON has no type of its own. Each field's `to_python` reads it back."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold {type(value).__name__}.")
