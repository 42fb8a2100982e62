"""A project at a glance."""

from typing import Any

from django.db.models import Count, Max, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from density import pictures
from density.failures import open_failures, unapproved_failures
from density.models import FieldTest
from density.site_maps import SiteMap, maps_of
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import paged
from labsite.pdf.figures import svg_response
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.models import IN_FORCE, Family
from labsite.records.views.loading import whole_number
from proctor.methods import att_20
from proctor.plot import curve_svg

MOST_CURVES, MOST_PINS = 8, 150


def _tests(request: Request, project: Project) -> QuerySet:
    return FieldTest.objects.visible_to(request.user).filter(IN_FORCE, project=project, family=Family.FIELD_TEST)


def _maps(tests: QuerySet, level: str | None) -> list[SiteMap]:
    placed = tests.filter(Q(plan__isnull=False) | Q(latitude__isnull=False)).defer("outcome").order_by("-number")
    found = placed.select_related("project", "area", "plan__area")[
        : MOST_PINS if level is None else pictures.MOST_SPOTS
    ]
    return maps_of([test for test in found if level in (None, test.level)][:MOST_PINS])


def _profiles(tests: QuerySet, asked: str) -> list[dict[str, Any]]:
    """One for each area that lies along stations, since two lines may have the same ones."""
    stations = {
        "lift": Count("station", distinct=True, filter=Q(lift__isnull=False)),
        "depth": Count("station", distinct=True, filter=~Q(depth="")),
        "elevation": Count("station", distinct=True, filter=Q(elevation__isnull=False)),
    }
    counts = tests.values("area", "area__name").annotate(**{f"by_{by}": count for by, count in stations.items()})
    found = []
    for area in counts.order_by("area__name"):
        if ways := [by for by in stations if area[f"by_{by}"] > 1]:
            found.append(area | {"by": asked if asked in ways else ways[0], "ways": ways})
    return found


@allow(*EVERYONE)
@require_safe
def overview(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    tests = _tests(request, project)
    groups = tests.exclude(curve__kind=att_20.METHOD.key).values(
        "curve", "curve__number", "curve__revision", "curve__subject"
    )
    context = {
        "maps": _maps(tests, request.GET.get("level")),
        "profiles": _profiles(tests, request.GET.get("by", "")),
        "project": project,
        "page": paged(request, open_failures(request.user).filter(project=project)),
        "unapproved": unapproved_failures(request.user).filter(project=project),
        "counts": dict(tests.values_list("verdict").annotate(Count("pk"))),
        "under_review": len(tests.keys_in_doubt()),  # type: ignore[attr-defined]
        "groups": groups.annotate(count=Count("pk"), last=Max("number")).order_by("-last")[:MOST_CURVES],
    }
    return render(request, "density/overview.html", context)


@allow(*EVERYONE)
@require_safe
def picture(request: Request, pk: int, name: str) -> HttpResponse:
    project, svg = get_project(request, pk), ""
    tests = _tests(request, project)

    def spots_of(chosen: QuerySet) -> list[pictures.Spot]:
        return pictures.spots(chosen, project.units, linked=True)

    if name == "curve":
        tests = tests.filter(curve=whole_number(request.GET.get("curve")))
        if "specification" in request.GET:
            tests = tests.filter(specification=max(whole_number(request.GET["specification"]), 0) or None)
        if latest := tests.order_by("number").last():
            svg = curve_svg(pictures.with_spots(latest.specific().curve_picture(), spots_of(tests), project.units))
    elif name == "time":
        svg = pictures.timeline_svg(spots_of(tests), pictures.minimums(tests))
    elif name in pictures.LEVELS:
        if "area" in request.GET:
            tests = tests.filter(area=max(whole_number(request.GET["area"]), 0) or None)
        svg = pictures.profile_svg(spots_of(tests), project, name)
    if not svg:
        raise Http404
    return svg_response(svg)
