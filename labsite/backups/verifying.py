"""Checking that what the lab holds is still what was approved and issued."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.core.files.storage import default_storage

from labsite.backups.archive import rows_with_files
from labsite.backups.writing import snapshot
from labsite.files import read_stored
from labsite.history.chain import chain_faults
from labsite.history.lines import tracked_faults
from labsite.progress import Progress, counted, unwatched
from labsite.records.guarding.sealing import full_name
from labsite.records.models import FROZEN, Event, Record
from labsite.records.models.history import STATE_AFTER
from labsite.records.showing.paper import in_batches
from labsite.records.working.evaluation import typed_readings
from labsite.records.working.registry import KINDS
from labsite.reports.sealing import report_faults
from labsite.worksheet.lines import Shape, Source
from labsite.worksheet.rounding import rounding_by

DAMAGE = (LookupError, ValueError, TypeError, ArithmeticError, AttributeError, ObjectDoesNotExist, ValidationError)


def file_faults() -> Iterator[str]:
    for each in rows_with_files():
        if not default_storage.exists(each.file):
            yield f"{each}: its file is missing."
        elif hashlib.sha256(read_stored(each.file)).hexdigest() != each.sha256:
            yield f"{each}: its file does not match its SHA-256."


def record_faults() -> Iterator[str]:
    for kind in KINDS.values():
        for record in in_batches(kind.model.objects.filter(kind=kind.key, state__in=FROZEN).order_by("pk")):
            try:
                with rounding_by(record.worked.rounding):
                    faults = list(_faults(record))
            except DAMAGE as problem:
                faults = [f"its outcome cannot be read ({problem!r})."]
            yield from (f"{full_name(record)}: {fault}" for fault in faults)


def state_faults() -> Iterator[str]:
    """A record's state is the one thing in it that may change, and then only with a line of its history."""
    lines = Event.objects.filter(action__in=STATE_AFTER).order_by("pk").values_list("record", "action")
    states = {key: STATE_AFTER[action] for key, action in lines}  # type: ignore[index]
    for key, state in Record.objects.values_list("pk", "state"):
        if states.get(key) != state:
            said = f"leaves it {states[key]}" if key in states else "has no move"
            yield f"{full_name(Record.objects.get(pk=key))}: it is marked {state}, but its history {said}."


CHECKS: list[Callable[[], Iterable[str]]] = [
    *(chain_faults, state_faults, record_faults, tracked_faults, report_faults, file_faults),
]


def all_faults(progress: Progress = unwatched) -> list[str]:
    """As of one moment, so that the lab may be in use."""
    faults: list[str] = []
    with snapshot():
        for check in counted(CHECKS, progress):
            try:
                faults.extend(check())
            except DAMAGE as problem:
                faults.append(f"The data is too damaged for {check.__name__} to finish ({problem!r}).")
    return faults


def _trimmed(reading: Any) -> Any:
    """Format 1 left off a reading's trailing zeros."""
    if isinstance(reading, list | dict):
        return (
            [_trimmed(each) for each in reading]
            if isinstance(reading, list)
            else {k: _trimmed(v) for k, v in reading.items()}
        )
    return re.sub(r"^(-?\d+)(?:(\.\d*[1-9])0*|\.0+)$", r"\1\2", reading) if isinstance(reading, str) else reading


def _faults(record: Record) -> Iterator[str]:
    frozen = record.outcome["readings"]
    # A sheet that was approved before its form had some choice was calculated with that choice's default.
    assumed = {name: line.default for name, line in record.method.lines.items() if line.shape == Shape.CHOICE}
    for name, value in typed_readings(record).items():
        if _trimmed(frozen.get(name, assumed.get(name))) != _trimmed(value):
            yield f"the reading {name} is not the one that was approved."
    sheet = record.method.in_edition(record.outcome.get("edition", 1)).calculate(
        frozen, record.outcome["units"]["units"]
    )
    worked = {line.printed_name for line in sheet.lines.values() if line.source == Source.WORKED}
    for now, then in zip([sheet.results, *sheet.rows], [record.values, *record.outcome["rows"]], strict=False):
        for name in sorted(worked & {*now, *then}):
            if now.get(name) != then.get(name):
                yield f"{name} was approved as {then.get(name)}, but its readings give {now.get(name)}."
    yield from record.own_faults()
