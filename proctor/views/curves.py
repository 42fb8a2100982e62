from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import paged
from labsite.projects.views import get_project
from labsite.records.models import Family
from labsite.records.showing.lists import RecordFilter
from labsite.records.working.registry import kinds_in
from proctor.models import Curve


@allow(*EVERYONE)
@require_safe
def curve_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    curves = Curve.objects.visible_to(request.user).listed().filter(project=project, family=Family.CURVE)
    of_origin = Q(suppliedcurve__origin__isnull=False, suppliedcurve__has_own_source=False)
    curves = curves.annotate(hides_source=of_origin)
    chosen = RecordFilter(request.GET, curves, project=project)
    context = {
        "project": project,
        "filter": chosen,
        "page": paged(request, chosen.qs),
        "kinds": kinds_in(project, Family.CURVE),
    }
    return render(request, "proctor/list.html", context)
