from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.history.versions import StaleForm
from labsite.pages import onward, posted
from labsite.projects.forms import ProjectForm
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.search import search

SEARCHED = ("number", "name", "client", "site_address", "contractor", "agency", "contract_number")


def get_project(request: Request, pk: int) -> Project:
    return get_object_or_404(Project.objects.visible_to(request.user), pk=pk)


@allow(*EVERYONE)
@require_safe
def project_list(request: Request) -> HttpResponse:
    words = request.GET.get("q", "")[:100]
    projects = search(Project.objects.visible_to(request.user), words, lambda term: term.found_in(Project, SEARCHED))
    # A client has few projects, and comes back to a closed one for its reports.
    shows_all = words or "closed" in request.GET or not request.user.in_lab
    closed = 0 if shows_all else projects.filter(closed=True).count()
    context = {"projects": projects.filter(closed=False) if closed else projects, "words": words, "closed": closed}
    return render(request, "projects/list.html", context)


@allow(*REVIEWERS)
def project_edit(request: Request, pk: int | None = None) -> HttpResponse:
    form = ProjectForm(posted(request), instance=get_project(request, pk) if pk else None)
    if form.is_valid():
        with suppress(StaleForm):
            with moves.locked():
                form.check_version()
                project = form.save()
            messages.success(request, f"Project {project.number} is saved.")
            return redirect(onward(request, project.get_absolute_url()))
    context = {"form": form, "title": "Project details" if pk else "New project"}
    return render(request, "projects/form.html", context, status=form.status)
