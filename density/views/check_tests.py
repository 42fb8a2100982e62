"""A project's check tests: their list, pairing one, and starting a correlation from them."""

from uuid import uuid4

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from density.checks import pairing
from density.checks.correlating import series_of, start_correlation
from density.checks.pairs import QUANTITIES, Pair, pairs_among
from density.coverage.quotas import CHECKS, quotas
from density.methods.correlation import LEAST_PAIRS
from density.models import FieldTest, GaugeCorrelation
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import PAGE_SIZE
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import started_from, uuid_or_none
from labsite.records.models import Family
from labsite.records.views.loading import whole_number
from labsite.records.views.reviewing import review_page
from labsite.worksheet.units import UNITS, density_unit


@allow(*EVERYONE)
@require_http_methods(["GET", "HEAD", "POST"])
def check_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    if request.method == "POST":
        if not request.user.in_lab:
            raise PermissionDenied
        return _pair(request, project) if "pairing" in request.POST else _correlate(request, project)
    pairs = _pairs(request, project)
    page = Paginator(pairs[::-1], PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "project": project,
        "page": page,
        "rows": [(pair, [pair.comparisons.get(name) for name in QUANTITIES]) for pair in page],
        "density_symbol": UNITS[density_unit(project.units)].symbol,
        "quota": next((each for each in quotas(project) if each.key == CHECKS), None),
        "series": [(each, uuid4()) for each in series_of(pairs)] if request.user.in_lab else [],
        "has_oven_pairs": any(pair.check is None for pair in pairs),
        "least_pairs": LEAST_PAIRS,
    }
    return render(request, "density/checks.html", context)


def _pairs(request: Request, project: Project) -> list[Pair]:
    return pairs_among(FieldTest.objects.visible_to(request.user).filter(project=project))


def _pair(request: Request, project: Project) -> HttpResponse:
    test = started_from(request.user, request.POST.get("test", ""), project, Family.FIELD_TEST)
    if test is None:
        raise Http404
    unpairs = request.POST["pairing"] == "unpair"
    gauge_test = "" if unpairs else request.POST.get("gauge_test", "")
    try:
        if not (unpairs or gauge_test):
            raise Refused("Select the gauge test that it checks.")
        pairing.pair(request.user, test, whole_number(request.POST.get("version")), gauge_test)
    except Refused as refusal:
        return review_page(request, test, refusal=refusal, typed=request.POST, status=409)
    messages.success(request, f"{test.label} is {'unpaired' if unpairs else 'paired'}.")
    return redirect(test)


def _correlate(request: Request, project: Project) -> HttpResponse:
    uid = uuid_or_none(request.POST.get("uid", "")) or uuid4()
    if GaugeCorrelation.objects.filter(uid=uid).exists():
        return redirect("record_edit", uid)
    ready = {each.key: each for each in series_of(_pairs(request, project)) if each.is_enough}
    try:
        if (series := ready.get(request.POST.get("series", ""))) is None:
            raise Refused("The pairs have changed since the page was opened. Look at them again.")
        draft = start_correlation(request.user, series, uid)
    except Refused as refusal:
        messages.error(request, f"No correlation was started. {refusal}")
        return redirect("check_list", project.pk)
    messages.success(
        request, f"{draft.label} is saved as a draft, with {len(series.used)} pairs. Check it, and submit it."
    )
    return redirect("record_edit", draft.uid)
