"""The small coloured tags that give a record's result and status. They are filters, since a list has many rows."""

from functools import lru_cache
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from labsite.records.models import Record, State

register = template.Library()

WITHDRAWN = (State.VOID, State.SUPERSEDED, State.DISCARDED)
WARNED_PASS = SafeString(
    '<span class="tag warned" title="It passes with a warning">'
    'Pass<span class="visually-hidden">, with a warning</span></span>'
)


@lru_cache(maxsize=64)
def _tag(look: str, words: str) -> SafeString:
    return format_html('<span class="tag {}">{}</span>', look, words)


def _result(verdict: str, warnings: int) -> str:
    if not verdict:
        return ""
    return WARNED_PASS if verdict == "pass" and warnings else _tag(verdict, verdict.capitalize())


def _is_returned(record: Record) -> bool:
    return record.state == State.DRAFT and bool(record.returned_note)


@register.filter
def result_tag(record: Record | dict[str, Any]) -> str:
    """A Pass is green only if it has no warning, and its test is neither returned nor withdrawn.

    It also takes a row of an import's preview.
    """
    if isinstance(record, dict):
        return _result(record.get("verdict", ""), record.get("warnings", 0))
    if record.verdict and record.state in WITHDRAWN:
        return format_html('<s class="tag">{}</s>', record.verdict.capitalize())
    if record.verdict == "pass" and not record.warnings and _is_returned(record):
        return _tag("", "Pass")
    return _result(record.verdict, record.warnings)


@register.filter
def doubt_tag(record: Record) -> str:
    is_under_review = record.state == State.APPROVED and record.is_in_doubt
    return SafeString(' <span class="tag in-doubt">Under review</span>' if is_under_review else "")


@register.filter
def warnings_tag(record: Record) -> str:
    count = record.warnings
    return _tag("warning", "1 warning" if count == 1 else f"{count} warnings") if count else ""


@register.filter
def status_tags(record: Record) -> str:
    tags = [_tag(record.state, "Returned" if _is_returned(record) else record.state.capitalize()) + doubt_tag(record)]
    if record.state == State.SUBMITTED and record.notice:
        tags.append(_tag("warning", record.notice))
    if record.warnings:
        tags.append(warnings_tag(record))
    return SafeString(" ".join(tags))
