"""A project's list of field tests."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from density.filters import list_filter
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import paged
from labsite.projects.views import get_project
from labsite.records.models import Family
from labsite.records.models.record import SUMMARY
from labsite.records.views.printing import sheets_response
from labsite.records.working.registry import kinds_in

LISTED = (
    *SUMMARY,
    "field_number",
    "lift",
    "lift_word",
    "depth",
    "elevation",
    "dry_density",
    "moisture_pct",
    "retest_of",
)


@allow(*EVERYONE)
@require_safe
def test_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    chosen = list_filter(request.user, project, "tests", request.GET)
    context = {
        "project": project,
        "filter": chosen,
        "page": paged(request, chosen.qs.select_related("project").only(*LISTED, "project__units")),
        "kinds": kinds_in(project, Family.FIELD_TEST),
    }
    return render(request, "density/list.html", context)


@allow(*EVERYONE)
@require_safe
def test_sheets(request: Request, pk: int) -> HttpResponse:
    """One page of the list, five tests to a sheet. More than that is a report, which the worker renders."""
    project = get_project(request, pk)
    tests = list(
        paged(
            request, list_filter(request.user, project, "tests", request.GET).qs.defer(None).select_related("project")
        )
    )
    if not tests:
        return render(request, "notice.html", {"title": "Nothing to print", "text": "No test matches."}, status=404)
    title = f"{project.number} field density tests"
    return sheets_response(request, sorted(tests, key=lambda test: (test.kind, test.number)), title)
