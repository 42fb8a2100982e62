"""Refuses a report that would print a box in place of a character. It reads the text and renders nothing."""

import json
import unicodedata
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from labsite.accounts.models import Lab
from labsite.pdf import fonts
from labsite.records.life.refusals import Refused
from labsite.records.working.headings import Headings
from labsite.reports.models import Report

COLUMNS = ("subject", "headline", "approver_name", "approval_note", "revision_reason")
OUTCOME_PARTS = ("values", "rows", "findings", "uses", "tester", "specification")
QUOTED_EACH_SIDE = 20


def check_printable(report: Report, records: QuerySet) -> None:
    first_seen: dict[str, tuple[str, Any]] = {}
    for where, part in _printed(report, records):
        for char in set(json.dumps(part, ensure_ascii=False)).difference(first_seen):
            first_seen[char] = where, part
    missing = fonts.unprintable(first_seen)
    examples: dict[str, str] = {}
    for char in sorted(missing):
        examples.setdefault(fonts.package_with(char), char)
    if examples:
        faults = (_fault(char, package, *first_seen[char]) for package, char in examples.items())
        raise Refused(f"The report cannot be printed: this server lacks a font. {' '.join(faults)}")


def _printed(report: Report, records: QuerySet) -> Iterator[tuple[str, Any]]:
    """Where a user would look for it, and text in any nesting of lists and dictionaries."""
    lab, issued = Lab.current(), dict(report.as_issued)
    yield "the details of the lab or the project", [issued.pop("heading"), report.label, lab.link("")]
    yield "the name of the person who issues it", issued.pop("issuer")
    yield "the reason for the amendment", report.reason
    headings = Headings(lab)
    for record in records.select_related("project").order_by("family", "number").iterator(200):
        parts = [record.outcome.get(name) for name in OUTCOME_PARTS]
        yield record.label, [*parts, *(getattr(record, name) for name in COLUMNS), headings.of(record)]
    for change in report.changes:
        yield f"what changed in {change['label']}", change
    for label, words in issued.pop("kept"):
        yield f"the reason for keeping {label}", words
    for failure in issued.pop("left_out_failures"):
        yield f"{failure['label']}, a failure that is left out", failure
    yield "what the report says of its failures and of other reports", issued


def _texts(part: Any) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    elif isinstance(part, dict | list | tuple):
        for each in part.values() if isinstance(part, dict) else part:
            yield from _texts(each)


def _fault(char: str, package: str, where: str, part: Any) -> str:
    text = next((text for text in _texts(part) if char in text), char)
    quoted = text[max(text.index(char) - QUOTED_EACH_SIDE, 0) : text.index(char) + QUOTED_EACH_SIDE]
    name = f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
    remedy = (
        f"Have the Debian package {package} installed, then try again."
        if package
        else "It is no standard character: correct the text, or have the font that it came from installed."
    )
    return f"“{char}” ({name}) is in {where}: “{quoted}”. {remedy}"
