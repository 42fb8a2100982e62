"""A project's work areas and their plans."""

from contextlib import suppress
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from density.areas import AreaForm
from density.models import Area, Plan
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.files import stored_download
from labsite.history.versions import StaleForm
from labsite.pages import form_page, posted
from labsite.projects.models import Project
from labsite.projects.views import get_project


@allow(*EVERYONE)
@require_safe
def area_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    areas = project.areas.select_related("specification", "curve").prefetch_related("plans")
    return render(request, "density/areas.html", {"project": project, "areas": areas})


@allow(*REVIEWERS)
def area_edit(request: Request, pk: int, area: int | None = None) -> HttpResponse:
    project = get_project(request, pk)
    old = get_object_or_404(project.areas, pk=area) if area else Area(project=project)
    title, form = (
        f"Change {old}" if area else "New work area",
        AreaForm(posted(request), request.FILES or None, instance=old),
    )
    if form.is_valid():
        with suppress(StaleForm):
            form.save_by(request.user)
            for notice in form.notices:
                messages.warning(request, notice)
            return redirect("area_list", pk)
    return form_page(request, form, title, intro="A first test here starts with its usual specification and curve.")


@allow(*EVERYONE)
@require_safe
def plan(request: Request, uid: UUID) -> HttpResponseBase:
    found = get_object_or_404(Plan, uid=uid, area__project__in=Project.objects.visible_to(request.user))
    response = stored_download(found.file, "plan.jpg", inline=True)
    response["Cache-Control"] = "private, max-age=86400"
    return response
