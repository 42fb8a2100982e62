"""A project's list of field tests."""

from typing import Any

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from density import earlier_records
from density.coverage.lots_taken import lots_taken
from density.filters import AnyProjectFilter, list_filter
from density.models import Failure, FieldTest
from density.models.placed import LEVEL_COLUMNS
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import paged
from labsite.projects.views import get_project
from labsite.records.models import Family, Record
from labsite.records.models.record import SUMMARY
from labsite.records.views.printing import sheets_response
from labsite.records.working.registry import kinds_in, kinds_of

MOST_FOUND = 50
LISTED = (*SUMMARY, *LEVEL_COLUMNS, "field_number", "reference", "dry_density", "moisture_pct", "retest_of")


@allow(*EVERYONE)
@require_safe
def test_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    chosen = list_filter(request.user, project, "tests", request.GET)
    closed = Failure.objects.filter(test=OuterRef("pk"), is_open=False)
    page = paged(request, chosen.qs.only(*LISTED).annotate(is_closed=Exists(closed)))
    for test in page:
        test.project = project
    context = {"project": project, "filter": chosen, "page": page, "kinds": kinds_in(project, Family.FIELD_TEST)}
    earlier = earlier_records.offer(request.user, project, request.lab) if request.user.in_lab else None
    return render(request, "density/list.html", context | _particulars(list(page)) | {"earlier": earlier})


def _particulars(tests: list[Any]) -> dict[str, Any]:
    """Each test gains the lot that takes it, if it names none. Returns what the table's heading needs."""
    lots = lots_taken(Record.objects.filter(pk__in=[test.pk for test in tests]))
    for test in tests:
        test.lot_taken = lots.get(test.pk)
    return {"has_references": any(test.reference for test in tests)}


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


@allow(*EVERYONE)
@require_safe
def visit_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    visits = Record.objects.visible_to(request.user).listed().filter(project=project, family=Family.VISIT)
    page = paged(request, visits.select_related("project").order_by("-number", "-revision"))
    return render(request, "density/visits.html", {"project": project, "page": page, "kinds": kinds_of(Family.VISIT)})


@allow(*EVERYONE)
@require_safe
def test_search(request: Request) -> HttpResponse:
    """In every project, newest first."""
    words = request.GET.get("q", "").replace("\0", "")[:100].strip()
    tests = FieldTest.objects.visible_to(request.user).listed().select_related("project").order_by("-pk")
    tests = tests.only(*SUMMARY, *LEVEL_COLUMNS, "reference", "project__number", "project__units")
    found = list(AnyProjectFilter({}, tests).search(tests, "q", words)[:MOST_FOUND]) if words else []
    context = {"words": words, "found": found, "is_cut": len(found) == MOST_FOUND}
    return render(request, "density/search.html", context | _particulars(found))
