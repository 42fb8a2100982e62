"""Checking that what the lab holds is still what was approved and issued."""

import hashlib
from collections.abc import Iterator

from django.core.files.storage import default_storage

from labsite.files import read_stored
from labsite.records.evaluation import typed_readings
from labsite.records.models import FROZEN, Attachment, Record
from labsite.records.paper import in_batches
from labsite.records.registry import KINDS
from labsite.reports.models import Report
from labsite.worksheet.lines import Source
from labsite.worksheet.rounding import rounding_by


def file_faults() -> Iterator[str]:
    held = [*Report.objects.exclude(file="").only("label", "file", "sha256"), *Attachment.objects.all()]
    for each in held:
        if not default_storage.exists(each.file):  # type: ignore[attr-defined]
            yield f"{each}: its file is missing."
        elif hashlib.sha256(read_stored(each.file)).hexdigest() != each.sha256:  # type: ignore[attr-defined]
            yield f"{each}: its file does not match its SHA-256."


def record_faults() -> Iterator[str]:
    for kind in KINDS.values():
        for record in in_batches(kind.model.objects.filter(kind=kind.key, state__in=FROZEN).order_by("pk")):
            name = f"{record.project.number} {record.label}" if record.project else record.label
            with rounding_by(record.rounding):
                faults = list(_faults(record))
            yield from (f"{name}: {fault}" for fault in faults)


def _faults(record: Record) -> Iterator[str]:
    frozen = record.outcome["readings"]
    for name, value in typed_readings(record).items():
        if frozen.get(name) != value:
            yield f"the reading {name} is not the one that was approved."
    sheet = record.method.calculate(frozen, record.outcome["units"]["units"])
    worked = {line.printed_name for line in sheet.lines.values() if line.source == Source.WORKED}
    for now, then in zip([sheet.results, *sheet.rows], [record.values, *record.outcome["rows"]], strict=False):
        for name in sorted(worked & {*now, *then}):
            if now.get(name) != then.get(name):
                yield f"{name} was approved as {then.get(name)}, but its readings give {now.get(name)}."
    yield from record.own_faults()
