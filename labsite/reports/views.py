"""Issued reports: their list, their page, their file and their public proof."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow, public
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.files import stored_download
from labsite.jobs.models import Job
from labsite.jobs.running import start_job
from labsite.mail.outbox import sends_mail, try_again
from labsite.pages import paged, posted
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Family, Record, State
from labsite.reports import alerts, delivery, issuing
from labsite.reports.forms import IssueForm
from labsite.reports.models import Report, ReportEntry
from labsite.reports.standing import IN_DOUBT, standing_of, with_standing, with_standings
from labsite.reports.statements import NEWS


def get_report(request: Request, uid: UUID) -> Report:
    return get_object_or_404(Report.objects.visible_to(request.user), uid=uid)


@allow(*EVERYONE)
@require_safe
def report_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    reports = Report.objects.visible_to(request.user).filter(project=project).order_by("-number")
    page = paged(request, reports.defer("changes", "as_issued"))
    has_letters = reports.filter(kind=Report.Kind.LETTER, state=Report.State.CURRENT).exists()
    context = {"project": project, "page": page, "reports": with_standings(page), "has_letters": has_letters}
    return render(request, "reports/list.html", context)


@allow(*REVIEWERS)
def report_new(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    tests = project.records.filter(family=Family.FIELD_TEST)
    reported = ReportEntry.objects.filter(record=OuterRef("pk"), report__state__in=Report.LIVE)
    unreported = project.records.filter(~Exists(reported), family__in=issuing.REPORTED, state=State.APPROVED)
    unreported = unreported.order_by("tested_on")
    first_day = unreported.values_list("tested_on", flat=True).first()
    form, overlap = IssueForm(posted(request), initial={"since": first_day} if first_day else {}), None
    if form.is_valid():
        uid, kind, since, until = (form.cleaned_data[name] for name in ("uid", "kind", "since", "until"))
        if "preview" in request.POST:
            scope = {"project": project.pk, "kind": kind, "since": since and str(since), "until": str(until)}
            scope["comment"] = form.cleaned_data["comment"]
            return redirect(start_job(request.user, "report-preview", f"Preview for {project.number}", **scope))
        try:
            more = {
                "supplement": bool({"supplement", "again"} & set(request.POST)),
                "comment": form.cleaned_data["comment"],
            }
            return redirect(issuing.issue(request.user, project, kind, since, until, uid, **more))
        except issuing.AlreadyReported as refusal:
            overlap = refusal
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {
        "project": project,
        "form": form,
        "overlap": overlap,
        "overlapping": with_standings(overlap.reports) if overlap else [],
        "unreported": unreported.filter(family=Family.FIELD_TEST).count(),
        "unapproved": tests.filter(state__in=OPEN).count(),
        "has_mail": sends_mail(),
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
            return redirect(issuing.amend(request.user, report, reason, request.POST.get("comment", "")))
        if move == "void":
            issuing.void(request.user, report, reason)
            messages.success(request, f"{report} is void.")
        elif move == "tell":
            standing_of(report)
            if count := alerts.tell_recipients(request.user, report):
                messages.success(request, f"An e-mail is on its way to {count} recipient{pluralize(count)}.")
        elif move == "render" and report.state == Report.State.PREPARING:
            issuing.start_rendering(request.user, report)
        elif move == "send" and report.state == Report.State.CURRENT:
            with moves.locked() as lab:
                delivery.send(report, lab)
                try_again(delivery.mail_of(report))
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
    amendment = Report.objects.filter(replaces=report).exclude(state=Report.State.PREPARING).first()
    context = {"report": report, "standing": standing_of(report), "amendment": amendment}
    return render(request, "reports/proof.html", context)


def _report_page(request: Request, report: Report, refusal: str = "") -> HttpResponse:
    user, current = request.user, report.state == Report.State.CURRENT
    shown = with_standing(report)
    flagged = shown.standing.word == IN_DOUBT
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
            "to_tell": alerts.recipients_of(report) if flagged and current and sends_mail() else [],
            "news": list(NEWS[report.kind](report)) if current and report.kind in NEWS else [],
            "deliveries": deliveries,
            "not_yet_sent": unsent,
            "has_mail": sends_mail(),
        }
    return render(request, "reports/detail.html", context, status=409 if refusal else 200)


@allow(*REVIEWERS)
@require_POST
def report_about(request: Request, uid: UUID) -> HttpResponse:
    record = get_object_or_404(Record, uid=uid)
    try:
        return redirect(issuing.issue_about(request.user, record, request.POST.get("comment", "")))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(record)
