from typing import Any

from django import template
from django.utils.html import format_html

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
