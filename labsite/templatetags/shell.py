"""What every template may use: an icon, a page's place in the navigation, and dates in the lab's order."""

from functools import cache
from typing import Any

from django import template
from django.urls import reverse
from django.utils.safestring import SafeString
from lucide.templatetags.lucide import lucide

from labsite.projects.models import Project
from labsite.records.models import Family, Record, State
from labsite.regions import with_regional_dates

register = template.Library()
_reversed = cache(reverse)

SECTIONS = {
    "home": ("",),
    "review": ("review",),
    "projects": ("projects", "tests", "failures", "reports", "import", "imports", "records"),
    "bench": ("bench", "curves"),
    "equipment": ("equipment", "certifications"),
    "account": ("people", "lab", "status", "history", "signature", "password", "sign-in", "tokens"),
}
"""The first parts of the addresses in each."""
PROJECT_TABS = {
    "project": "Overview",
    "test_list": "Field tests",
    "report_list": "Reports",
    "visit_list": "Visits",
    "sample_list": "Samples",
    "curve_list": "Curves",
    "specification_list": "Specifications",
    "area_list": "Areas",
    "distribution": "Distribution",
}
PROJECT_SUBPAGES = {
    **dict.fromkeys(("report_new", "final_report", "lot_letters", "lot_letter", "closeout_amend"), "report_list"),
    "lot_list": "area_list",
    "check_list": "test_list",
}


@cache
def _drawn(name: str) -> SafeString:
    return SafeString(lucide(name, size=None, aria_hidden="true", **{"class": "icon"}))


@register.simple_tag
def icon(name: str) -> SafeString:
    """A Lucide icon, as tall as the text beside it. Screen readers skip it, so it never stands alone."""
    return _drawn(name)


@register.simple_tag
def fixed_url(route: str) -> str:
    """As `url`, for the routes with no arguments that every page links to. Each is looked up once."""
    return _reversed(route)


@register.simple_tag(takes_context=True)
def current_section(context: Any) -> str:
    request, record = context["request"], context.get("record")
    if isinstance(record, Record):
        if record.state == State.SUBMITTED and request.user.reviews:
            return "review"
        return "equipment" if record.family == Family.CALIBRATION and not record.project_id else "projects"
    first = request.path_info.split("/")[1]
    return next((section for section, starts in SECTIONS.items() if first in starts), "")


@register.simple_tag(takes_context=True)
def project_tabs(context: Any, project: Project) -> list[tuple[str, str, bool]]:
    """Each one's label and address, and whether this page is under it. A phone shows the first three."""
    request = context["request"]
    here = PROJECT_SUBPAGES.get(name := request.resolver_match.url_name, name)
    shown = [route for route in PROJECT_TABS if route != "distribution" or request.user.reviews]
    return [(PROJECT_TABS[route], reverse(route, args=[project.pk]), route == here) for route in shown]


@register.filter(is_safe=True)
def regional(text: object) -> str:
    """Hardpan's own stored words, with their dates in the order of the lab's region."""
    return with_regional_dates(str(text))
