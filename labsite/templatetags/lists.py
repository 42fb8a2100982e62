from typing import Any

from django import template
from django.utils.html import format_html

from labsite.records.models.record import Kind

register = template.Library()


@register.simple_tag(takes_context=True)
def sort_heading(context: Any, key: str, label: str, css: str = "") -> str:
    """A column heading that sorts by it, then reverses."""
    query = context["request"].GET.copy()
    direction = {key: "ascending", f"-{key}": "descending"}.get(query.get("sort"), "none")
    query["sort"] = f"-{key}" if direction == "ascending" else key
    query.pop("page", None)
    return format_html(
        '<th class="{}" aria-sort="{}"><a href="?{}">{}</a></th>', css, direction, query.urlencode(), label
    )


@register.simple_tag(takes_context=True)
def startable(context: Any, kinds: list[Kind]) -> list[Kind]:
    """Those that a project's page can start. The kind of the newest record on the page comes first."""
    newest = max(context.get("page") or [], key=lambda record: record.number, default=None)
    offered = [kind for kind in kinds if not kind.model.STARTED_ELSEWHERE]
    return sorted(offered, key=lambda kind: not (newest and newest.kind == kind.key))
