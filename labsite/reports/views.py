"""Issued reports: their list, their page, their file and their public proof."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow, public
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.files import stored_download
from labsite.jobs.models import Job
from labsite.jobs.running import start_job
from labsite.pages import paged, posted
from labsite.projects.views import get_project
from labsite.records import moves
from labsite.records.models import OPEN, Family, Record, State
from labsite.records.refusals import Refused
from labsite.reports import delivery, issuing
from labsite.reports.forms import IssueForm
from labsite.reports.models import Report


def get_report(request: Request, uid: UUID) -> Report:
    return get_object_or_404(Report.objects.visible_to(request.user), uid=uid)


@allow(*EVERYONE)
@require_safe
def report_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    reports = Report.objects.visible_to(request.user).filter(project=project).with_flags().order_by("-number")
    return render(request, "reports/list.html", {"project": project, "page": paged(request, reports.defer("changes"))})


@allow(*REVIEWERS)
def report_new(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    tests = project.records.filter(family=Family.FIELD_TEST)
    unreported = tests.filter(state=State.APPROVED, report_entries=None).order_by("tested_on")
    first_day = unreported.values_list("tested_on", flat=True).first()
    form, twin = IssueForm(posted(request), initial={"since": first_day} if first_day else {}), None
    if form.is_valid():
        uid, kind, since, until = (form.cleaned_data[name] for name in ("uid", "kind", "since", "until"))
        if "preview" in request.POST:
            scope = {"project": project.pk, "kind": kind, "since": since and str(since), "until": str(until)}
            return redirect(start_job(request.user, "report-preview", f"Preview for {project.number}", **scope))
        twin = None if "again" in request.POST else issuing.same_as(project, kind, since, until)
        try:
            if twin is None or twin.uid == uid:
                return redirect(issuing.issue(request.user, project, kind, since, until, uid))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {
        "project": project,
        "form": form,
        "twin": twin,
        "unreported": unreported.count(),
        "unapproved": tests.filter(state__in=OPEN).count(),
        "has_mail": bool(settings.EMAIL_HOST),
    }
    return render(request, "reports/new.html", context)


@allow(*EVERYONE)
@require_safe
def report_detail(request: Request, uid: UUID) -> HttpResponse:
    return _report_page(request, get_report(request, uid))


@allow(*REVIEWERS)
@require_POST
def report_move(request: Request, uid: UUID) -> HttpResponse:
    report, move, reason = get_report(request, uid), request.POST.get("move"), request.POST.get("reason", "")
    try:
        if move == "amend":
            return redirect(issuing.amend(request.user, report, reason))
        if move == "void":
            issuing.void(request.user, report, reason)
            messages.success(request, f"{report} is void.")
        elif move == "render" and report.state == Report.State.PREPARING:
            issuing.start_rendering(request.user, report)
        elif move == "send" and report.state == Report.State.CURRENT:
            with moves.locked() as lab:
                delivery.send(report, lab)
                delivery.try_again(report)
    except Refused as refusal:
        return _report_page(request, get_report(request, uid), str(refusal))
    return redirect(report)


@allow(*EVERYONE)
@require_safe
def report_file(request: Request, uid: UUID) -> HttpResponseBase:
    report = get_report(request, uid)
    if not report.file:
        raise Http404
    return stored_download(report.file, report.file_name, inline=True)


@public
@require_safe
def proof(request: Request, token: str) -> HttpResponse:
    report = get_object_or_404(Report.objects.exclude(state=Report.State.PREPARING), token=token)
    return render(request, "reports/proof.html", {"report": report})


def _report_page(request: Request, report: Report, refusal: str = "") -> HttpResponse:
    user, current = request.user, report.state == Report.State.CURRENT
    flagged = Report.objects.flagged().filter(pk=report.pk).exists()
    context: dict[str, Any] = {
        "report": report,
        "amendment": Report.objects.visible_to(user).filter(replaces=report).first(),
        "flagged": flagged,
        "refusal": refusal,
        "typed": request.POST,
    }
    if user.reviews:
        deliveries = list(report.deliveries.select_related("mail").order_by("email"))
        unsent = delivery.not_yet_sent(report) if current else []
        context |= {
            "may_send": current and (unsent or any(each.mail.last_error for each in deliveries)),
            "job": Job.objects.filter(maker=issuing.RENDER, arguments__report=report.pk).last(),
            "pending_changes": issuing.changes_since(report) if flagged else [],
            "revising": Record.objects.filter(replaces__report_entries__report=report, state__in=OPEN)
            if flagged
            else [],
            "deliveries": deliveries,
            "not_yet_sent": unsent,
            "has_mail": bool(settings.EMAIL_HOST),
        }
    return render(request, "reports/detail.html", context, status=409 if refusal else 200)
