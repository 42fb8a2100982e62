"""A project at a glance."""

from collections import Counter, defaultdict
from typing import Any

from django.db.models import Count, Max, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from density import earlier_records, pictures
from density.coverage.counting import ProjectCoverage
from density.coverage.grids import grids_of
from density.coverage.quotas import quotas
from density.failures import open_and_unapproved
from density.methods.verdict import FAIL, PASS
from density.models import Failure, FieldTest
from density.views.maps import PLACED, overview_maps
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import paged
from labsite.pdf.figures import svg_response
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life import affected
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.records.views.loading import whole_number
from proctor.methods import att_20
from proctor.plot import curve_svg

MOST_CURVES = 8
COUNTED = {PASS: "passes", FAIL: "failures", "": "unjudged"}
PLOT_WIDTH = 5.6
"""In inches: about half of the page, so that a plot's words keep their size. The template keeps that much room."""


def _tests(request: Request, project: Project) -> QuerySet:
    return FieldTest.objects.visible_to(request.user).filter(IN_FORCE, project=project, family=Family.FIELD_TEST)


def _groups(tests: QuerySet) -> list[dict[str, Any]]:
    """All that the page counts, from one pass over the tests: by curve and specification, the latest first.

    A plot shows one specification's limits, so it holds only the tests that those limits judged.
    """
    curve = ("curve", "curve__kind", "curve__number", "curve__revision", "curve__subject")
    doubted, revised = affected.open_doubts().values("record"), Record.objects.keys_being_revised()
    counts = {
        "count": Count("pk"),
        "placed": Count("pk", filter=PLACED),
        "under_review": Count("pk", filter=Q(state=State.APPROVED) & (Q(pk__in=doubted) | Q(pk__in=revised))),
        **{name: Count("pk", filter=Q(verdict=word)) for word, name in COUNTED.items()},
    }
    groups = tests.values(*curve, "specification", "specification__name")
    return list(groups.annotate(**counts, last=Max("number")).order_by("-last"))


def _by_curve(groups: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """The groups of each curve, the latest curve first. A one-point has only its own test, and gets no plot."""
    curves = defaultdict(list)
    for group in groups:
        if group["curve__kind"] != att_20.METHOD.key:
            curves[group["curve"]].append(group)
    return [[group | {"on_curve": sum(each["count"] for each in own)} for group in own] for own in curves.values()]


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
    curves = _by_curve(groups := _groups(tests))
    approved, waiting = (each.filter(project=project) for each in open_and_unapproved(request.user))
    failures, unapproved = paged(request, approved), list(waiting)
    counts = +Counter({word: sum(each[name] for each in groups) for word, name in COUNTED.items()})
    job = ProjectCoverage(project, shows_unapproved=request.user.in_lab)
    context = {
        "grids": grids_of(job),
        "quotas": quotas(project),
        "earlier": earlier_records.offer(request.user, project, request.lab) if request.user.reviews else None,
        "has_lots": bool(job.divided),
        "maps": overview_maps(tests, request.GET) if any(each["placed"] for each in groups) else [],
        "profiles": _profiles(tests, request.GET.get("by", "")),
        "project": project,
        "page": failures,
        "unapproved": unapproved,
        "counts": dict(counts),
        "test_count": sum(counts.values()),
        "open_count": failures.paginator.count + len(unapproved),
        "closed_count": Failure.objects.filter(project=project, is_open=False).count() if FAIL in counts else 0,
        "under_review": sum(each["under_review"] for each in groups),
        "groups": [group for own in curves[:MOST_CURVES] for group in own],
        "curves_not_shown": len(curves[MOST_CURVES:]),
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
            is_mixed = "specification" not in request.GET and tests.values("specification").distinct().count() > 1
            drawn = latest.curve.picture() if is_mixed else latest.specific().curve_picture()
            svg = curve_svg(pictures.with_spots(drawn, spots_of(tests), project.units), PLOT_WIDTH)
    elif name == "time":
        svg = pictures.timeline_svg(spots_of(tests), pictures.minimums(tests), PLOT_WIDTH)
    elif name in pictures.LEVELS:
        area = max(whole_number(request.GET.get("area")), 0) or None
        tests = tests.filter(area=area) if "area" in request.GET else tests
        svg = pictures.profile_svg(spots_of(tests), project, name, width=PLOT_WIDTH, area=area)
    if not svg:
        raise Http404
    return svg_response(svg)
