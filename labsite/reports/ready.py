"""Issuing the day's reports for every project at once."""

from dataclasses import dataclass
from datetime import date, timedelta
from uuid import uuid4

from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.projects.models import Project
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Family, Record, State
from labsite.regions import date_text
from labsite.reports import issuing
from labsite.reports.models import Report, ReportEntry

LOOKS_BACK = timedelta(days=14)


@dataclass(frozen=True)
class Day:
    """One project's day that has approved work in no daily report."""

    project: Project
    day: date
    tests: int
    failed: int
    unapproved: int

    @property
    def key(self) -> str:
        """With its counts, so that what is issued is what was seen."""
        return f"{self.project.pk}:{self.day}:{self.tests}:{self.unapproved}"


def unreported_days(today: date) -> list[Day]:
    daily = {"report__state__in": Report.LIVE, "report__kind": Report.Kind.DAILY}
    reported = ReportEntry.objects.filter(record__lineage=OuterRef("lineage"), **daily)
    lately = Record.objects.filter(
        state__in=[*OPEN, State.APPROVED], family__in=issuing.REPORTED, tested_on__gte=today - LOOKS_BACK
    )
    approved = Q(state=State.APPROVED)
    days = list(
        lately.exclude(Exists(reported))
        .values_list("project", "tested_on")
        .annotate(
            tests=Count("pk", filter=approved & Q(family=Family.FIELD_TEST)),
            failed=Count("pk", filter=approved & Q(verdict="fail")),
            unapproved=Count("pk", filter=~approved),
        )
        .alias(any_approved=Count("pk", filter=approved))
        .filter(any_approved__gt=0)
        .order_by("-tested_on", "project")
    )
    projects = Project.objects.in_bulk({key for key, *_ in days})
    return [Day(projects[key], *rest) for key, *rest in days]


@allow(*REVIEWERS)
def issue_ready(request: Request) -> HttpResponse:
    days, chosen = unreported_days(request.lab.today()), set(request.POST.getlist("chosen"))
    if request.method != "POST":
        return render(request, "reports/ready.html", {"days": days})
    issued = []
    for each in [each for each in reversed(days) if each.key in chosen]:
        try:
            scope = (each.project, Report.Kind.DAILY, each.day, each.day)
            issued.append(issuing.issue(request.user, *scope, uuid4(), supplement=True))
        except Refused as refusal:
            messages.warning(request, f"{each.project.number}, {date_text(each.day)}, is not issued. {refusal}")
    if chosen - {each.key for each in days}:
        messages.warning(request, "Some days have changed since this page was opened, and were not issued now.")
    if issued:
        messages.success(request, f"Issued: {', '.join(report.label for report in issued)}.")
    return redirect(issued[0] if len(issued) == len(chosen) == 1 else "issue_ready")
