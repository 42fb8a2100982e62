"""Each role's first page."""

from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from density.failures import open_failures, unapproved_failures
from density.notices import outdated_on_paper
from density.views.first_steps import first_steps
from equipment.due import statuses
from equipment.models import Item
from equipment.models.certification import certifications_due
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, STAFF, User
from labsite.mail.models import Mail
from labsite.projects.models import Project
from labsite.records.life import affected
from labsite.records.models import Family, Record, Stage, State
from labsite.records.views.queue import waiting
from labsite.records.working.registry import kinds_in
from labsite.reports.models import Delivery, Report
from labsite.reports.ready import unreported_days
from labsite.reports.standing import with_standings

SHOWN, MOST_NAMED = 8, 200


@allow(*EVERYONE)
@require_safe
def home(request: Request) -> HttpResponse:
    user, today = request.user, request.lab.today()
    projects = list(Project.objects.visible_to(user).filter(closed=False)[: SHOWN + 1])
    context: dict[str, Any] = {
        "projects": [(project, kinds_in(project, Family.FIELD_TEST)) for project in projects[:SHOWN]],
        "more_projects": len(projects) > SHOWN,
    }
    failures, unapproved = open_failures(user), unapproved_failures(user)
    first = list(unapproved[: SHOWN + 1])
    count = failures.count() + (unapproved.count() if first[SHOWN:] else len(first))
    context |= {"failures": failures[:SHOWN], "unapproved": first[:SHOWN], "failure_count": count}
    if user.in_lab:
        context |= {"drafts": _drafts(user), "first_steps": first_steps(user, today), "misled": outdated_on_paper(user)}
    else:
        latest = list(Report.objects.visible_to(user).order_by("-pk").values_list("pk", flat=True)[:SHOWN])
        context["reports"] = with_standings(Report.objects.filter(pk__in=latest).defer("changes").order_by("-pk"))
    if user.reviews:
        drafts = Record.objects.filter(state=State.DRAFT).exclude(technician=user)
        drafts = drafts.defer("outcome").select_related("project").order_by("tested_on", "pk")
        context |= {
            "waiting": waiting(user)[:SHOWN],
            "waiting_count": waiting(user).count(),
            "affected_count": affected.undecided(user).count(),
            "flagged": Report.objects.flagged().only("uid", "label").order_by("pk")[:MOST_NAMED],
            "stuck_mail": Delivery.objects.filter(mail__in=_stuck_mail())
            .select_related("report")
            .defer("report__changes")[:SHOWN],
            "due": [status for status in statuses(Item.objects.all(), today) if status.needs_action],
            "certifications": certifications_due(today),
            "today": today,
            "unreported": len(unreported_days(today)),
            "revising": drafts.filter(replaces__isnull=False)[:MOST_NAMED],
            "without_curve": drafts.filter(stage=Stage.CURVE)[:SHOWN],
        }
    return render(request, "density/home.html", context)


def _stuck_mail() -> QuerySet:
    lately = timezone.now() - timedelta(days=7)
    stuck = Q(state=Mail.State.WAITING) | Q(state=Mail.State.REFUSED, queued_at__gt=lately)
    return Mail.objects.filter(stuck).exclude(last_error="")


def _drafts(user: User) -> list[tuple[str, list[Record]]]:
    own = Record.objects.visible_to(user).filter(technician=user, state=State.DRAFT)
    drafts = list(own.defer("outcome").select_related("project").order_by("tested_on", "pk")[:200])
    groups = [(str(stage.label), [draft for draft in drafts if draft.stage == stage]) for stage in Stage]
    return [(label, group) for label, group in groups if group]


@allow(*STAFF)
@require_safe
def next_step(request: Request) -> HttpResponse:
    """A supervisor goes home before the bench work, since they could not approve what they entered themselves."""
    steps = first_steps(request.user, request.lab.today())
    step = next((step for step in steps if not step.is_done), None)
    pauses = step and step.is_reviewed and request.user.reviews and not request.lab.self_approval
    return redirect(step.url if step and step.url and not pauses else "home")
