"""Each role's first page."""

from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from density.failures import open_and_unapproved
from density.notices import outdated_on_paper
from density.views.first_steps import first_steps
from density.views.project_states import project_states
from equipment.due import statuses
from equipment.models import Item
from equipment.models.certification import certifications_due
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, STAFF, User
from labsite.mail.models import Mail
from labsite.records.life import affected
from labsite.records.models import Record, Stage, State
from labsite.reports.models import Delivery, Report
from labsite.reports.ready import unreported_days
from labsite.reports.standing import with_standings

SHOWN, MOST_PROJECTS, MOST_NAMED = 8, 12, 200


@allow(*EVERYONE)
@require_safe
def home(request: Request) -> HttpResponse:
    user, today = request.user, request.lab.today()
    failures, unapproved = open_and_unapproved(user)
    shown, shown_unapproved = list(failures[:SHOWN]), list(unapproved[:SHOWN])
    failed_in = _projects_of(failures, shown) + _projects_of(unapproved, shown_unapproved)
    submitted = Record.objects.visible_to(user).filter(state=State.SUBMITTED)
    queue = list(submitted.values_list("project", "warnings")) if user.in_lab else []
    unreported = [day.project.pk for day in unreported_days(today)] if user.reviews else []
    states = project_states(user, waiting=(key for key, _ in queue), failures=failed_in, unreported=unreported)
    context: dict[str, Any] = {
        "today": today,
        "projects": states[:MOST_PROJECTS],
        "more_projects": len(states) > MOST_PROJECTS,
        "failures": shown,
        "unapproved": shown_unapproved,
        "failure_count": len(failed_in),
        "more_failures": len(failed_in) > len(shown) + len(shown_unapproved),
    }
    if user.in_lab:
        context |= {"drafts": _drafts(user), "first_steps": first_steps(user, today), "misled": outdated_on_paper(user)}
    else:
        latest = list(Report.objects.visible_to(user).order_by("-pk").values_list("pk", flat=True)[:SHOWN])
        context["reports"] = with_standings(
            Report.objects.filter(pk__in=latest).defer("changes", "as_issued").order_by("-pk")
        )
    if user.reviews:
        drafts = Record.objects.filter(state=State.DRAFT).exclude(technician=user)
        drafts = drafts.defer("outcome").select_related("project").order_by("tested_on", "pk")
        due = [status for status in statuses(Item.objects.all(), today) if status.needs_action]
        context |= {
            "waiting_count": len(queue),
            "warned_count": sum(warnings > 0 for _, warnings in queue),
            "affected_count": affected.undecided(user).count(),
            "flagged": Report.objects.flagged().only("uid", "label").order_by("pk")[:MOST_NAMED],
            "stuck_mail": Delivery.objects.filter(mail__in=_stuck_mail())
            .select_related("report")
            .defer("report__changes")[:SHOWN],
            "due": sorted(due, key=lambda status: status.word == "due soon"),
            "certifications": certifications_due(today),
            "unreported": len(unreported),
            "revising": drafts.filter(replaces__isnull=False)[:MOST_NAMED],
            "without_curve": drafts.filter(stage=Stage.CURVE)[:SHOWN],
        }
    return render(request, "density/home.html", context)


def _projects_of(rows: QuerySet, shown: list[Any]) -> list[int]:
    """The project of each row. The database is asked again only if there may be more than those shown."""
    return [row.project_id for row in shown] if len(shown) < SHOWN else list(rows.values_list("project", flat=True))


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
