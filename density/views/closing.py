"""Closing a project, once its supervisor has seen what is still open, and reopening it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from density.open_work import fingerprint, open_work
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life import moves, reworking


@allow(*REVIEWERS)
@require_http_methods(["GET", "HEAD", "POST"])
def project_close(request: Request, pk: int) -> HttpResponse:
    project, move = get_project(request, pk), request.POST.get("move")
    reworking.catch_up_under(project.records.all())
    if move in ("close", "reopen") and _set_closed(request, project, closed=move == "close"):
        messages.success(request, f"Project {project.number} is {'closed' if project.closed else 'open again'}.")
        return redirect(project)
    groups = open_work(request.user, project)
    context = {"project": project, "groups": groups, "seen": fingerprint(groups), "has_changed": move == "close"}
    return render(request, "density/closing.html", context, status=409 if move == "close" else 200)


def _set_closed(request: Request, project: Project, *, closed: bool) -> bool:
    """It says False, and changes nothing, if what is open is not what the supervisor saw."""
    with moves.locked():
        project.refresh_from_db()
        if project.closed != closed:
            if closed and request.POST.get("seen") != fingerprint(open_work(request.user, project)):
                return False
            project.closed = closed
            project.save()
    return True
