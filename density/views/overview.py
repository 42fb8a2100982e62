"""A project at a glance."""

from django.db.models import Count, Max, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from density import pictures
from density.failures import open_failures, unapproved_failures
from density.models import FieldTest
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

MOST_CURVES = 8


def _tests(request: Request, project: Project) -> QuerySet:
    return FieldTest.objects.visible_to(request.user).filter(IN_FORCE, project=project, family=Family.FIELD_TEST)


@allow(*EVERYONE)
@require_safe
def overview(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    tests = _tests(request, project)
    groups = tests.exclude(curve__kind=att_20.METHOD.key).values(
        "curve", "curve__number", "curve__revision", "curve__subject", "specification", "specification__name"
    )
    context = {
        "project": project,
        "page": paged(request, open_failures(request.user).filter(project=project)),
        "unapproved": unapproved_failures(request.user).filter(project=project),
        "counts": dict(tests.values_list("verdict").annotate(Count("pk"))),
        "groups": groups.annotate(count=Count("pk"), last=Max("number")).order_by("-last")[:MOST_CURVES],
        "by": request.GET.get("by") or ("lift" if tests.exclude(lift=None).exists() else "depth"),
    }
    return render(request, "density/overview.html", context)


@allow(*EVERYONE)
@require_safe
def picture(request: Request, pk: int, name: str) -> HttpResponse:
    project, svg = get_project(request, pk), ""
    tests = _tests(request, project)
    if name == "curve":
        curve, specification = (whole_number(request.GET.get(key)) for key in ("curve", "specification"))
        tests = tests.filter(curve=curve, specification=specification if specification > 0 else None)
        if latest := tests.order_by("number").last():
            svg = curve_svg(
                pictures.with_spots(latest.specific().curve_picture(), pictures.spots(tests, project.units))
            )
    elif name == "time":
        svg = pictures.timeline_svg(pictures.spots(tests, project.units), pictures.minimums(tests))
    elif name in ("lift", "depth"):
        svg = pictures.profile_svg(pictures.spots(tests, project.units), project, by_depth=name == "depth")
    if not svg:
        raise Http404
    return svg_response(svg)
