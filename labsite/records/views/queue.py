"""What waits for review, and approving clean tests together."""

from itertools import groupby
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, User
from labsite.pages import onward, paged
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Family, Record, State, Use
from labsite.records.models.history import returns_of
from labsite.records.models.record import SUMMARY
from labsite.records.showing.lists import QueueFilter
from labsite.records.views.loading import get_record, whole_number
from labsite.records.working.evaluation import findings_of
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import Level

IN_ORDER = (Family.CALIBRATION, Family.SAMPLE, Family.INDEX_TEST, Family.CURVE, Family.FIELD_TEST, Family.VISIT)
"""Each family comes after those that it rests on."""
AS_APPROVED = ("replaces__headline", "replaces__verdict")


def waiting(user: User) -> QuerySet:
    """By family, and then by project and day."""
    rank = Case(*(When(family=family, then=place) for place, family in enumerate(IN_ORDER)))
    submitted = Record.objects.visible_to(user).filter(state=State.SUBMITTED).only(*SUMMARY, "project__number")
    return submitted.select_related("project").alias(rank=rank).order_by("rank", "project_id", "tested_on", "pk")


def next_waiting(request: Request, record: Record) -> Record | None:
    """The one after it in the queue, or else the first, among those that this reviewer did not make."""
    others = waiting(request.user).exclude(pk=record.pk)
    others = others if request.lab.self_approval else others.exclude(technician=request.user)
    later = Q(tested_on__gt=record.tested_on) | Q(tested_on=record.tested_on, pk__gt=record.pk)
    if record.project_id:
        later = Q(project__gt=record.project_id) | Q(later, project=record.project_id)
    later = Q(family__in=IN_ORDER[IN_ORDER.index(Family(record.family)) + 1 :]) | Q(later, family=record.family)
    return others.filter(later).first() or others.first()


@allow(*REVIEWERS)
def queue(request: Request) -> HttpResponse:
    if request.method == "POST":
        _approve_all(request, dict(each.partition(":")[::2] for each in request.POST.getlist("chosen")))
        return redirect(onward(request, request.get_full_path()))
    chosen = QueueFilter(request.GET, waiting(request.user))
    # A clean calibration is selected along with its tests, and is approved first.
    routine = [kind.key for kind in KINDS.values() if kind.model.APPROVED_IN_BULK]
    unapproved = Use.objects.filter(record=OuterRef("pk"), used__state__in=OPEN)
    unapproved = unapproved.exclude(used__kind__in=routine, used__warnings=0)
    names = {"technician_name": F("technician__name"), "project_name": F("project__name")}
    returned_for = Subquery(returns_of(OuterRef("pk"))[:1])
    page = paged(request, chosen.qs.annotate(is_held_up=Exists(unapproved), returned_for=returned_for, **names))
    return render(request, "records/queue.html", {"filter": chosen, "page": page, "tables": _tables(list(page))})


def _tables(records: list[Any]) -> list[tuple[str, list[Record]]]:
    """Each table's template and its records. A record gains what its row shows."""
    whole = Record.objects.select_related("replaces").only("outcome", "revision_reason", *AS_APPROVED)
    unusual = whole.in_bulk([record.pk for record in records if record.warnings or record.revision])
    tables = []
    for template, group in groupby(records, lambda record: record.registered.model.QUEUE_TABLE):
        rows = list(group)
        details = rows[0].registered.model.queue_details([record.pk for record in rows])
        for record in rows:
            record.details = details.get(record.pk)
            record.warned_of = findings_of(unusual[record.pk], Level.WARNING) if record.warnings else []
            record.needs_a_look = any((record.warnings, record.notice, record.is_held_up, record.returned_for))
            record.is_selectable = not record.needs_a_look and record.registered.model.APPROVED_IN_BULK
            record.as_revision = unusual[record.pk] if record.revision else None
            record.project_day = record.project_id, record.tested_on
        tables.append((template, rows))
    return tables


@allow(*REVIEWERS)
@require_safe
def skip(request: Request, uid: UUID) -> HttpResponse:
    """Leads to the next record in the queue, and leaves this one there."""
    return redirect(next_waiting(request, get_record(request, uid)) or "review_queue")


def _approve_all(request: Request, versions: dict[str, str]) -> None:
    """Nothing is acknowledged here, so a record with a warning is refused like any other."""
    approved = failures = 0
    for record in waiting(request.user).filter(pk__in=[whole_number(key) for key in versions]):
        try:
            moves.approve(request.user, record, whole_number(versions.get(str(record.pk))))
            approved += 1
            failures += record.verdict == "fail"
        except Refused as refusal:
            of_project = f" of {record.project.number}" if record.project else ""
            messages.warning(request, f"{record.label}{of_project} is not approved. {refusal}")
    if approved:
        including = f", including {failures} failure{pluralize(failures)}" if failures else ""
        messages.success(request, f"{approved} approved{including}.")
    elif not versions:
        messages.warning(request, "Select the tests to approve.")
