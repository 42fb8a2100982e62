"""The review page and its moves."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, STAFF
from labsite.pages import paged
from labsite.records.life import affected, moves, reworking, rules
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Attachment, Event, Family, Record, State
from labsite.records.models.history import returns_of
from labsite.records.showing import layout
from labsite.records.showing.paper import chart_rows
from labsite.records.views.loading import get_record, whole_number
from labsite.records.views.queue import next_waiting
from labsite.records.working.changes import differences
from labsite.records.working.evaluation import findings_of
from labsite.reports.models import Report
from labsite.reports.standing import with_standings
from labsite.worksheet.findings import Level


@allow(*EVERYONE)
@require_safe
def detail(request: Request, uid: UUID) -> HttpResponse:
    if not request.user.in_lab:
        # A contractor's link to a revision that has been replaced leads to the one that stands.
        replaced = Record.objects.filter(uid=uid, state=State.SUPERSEDED).values("lineage")
        if standing := Record.objects.visible_to(request.user).filter(lineage__in=replaced).first():
            return redirect(standing)
    return review_page(request, get_record(request, uid))


@allow(*STAFF)
@require_POST
def move(request: Request, uid: UUID) -> HttpResponse:
    record, user = get_record(request, uid), request.user
    name, reason = request.POST.get("move", ""), request.POST.get("reason", "")
    version = whole_number(request.POST.get("version"))
    try:
        if name == "approve":
            moved = moves.approve(user, record, version, request.POST.getlist("acknowledged"), reason)
        elif name == "submit":
            moved = moves.submit(user, record, version)
        elif name in moves.WITH_A_REASON:
            moved = moves.WITH_A_REASON[name](user, record, version, reason)
        else:
            raise Refused("Choose what to do with this record.")
    except Refused as refusal:
        return review_page(request, record.specific(), refusal=refusal, typed=request.POST, status=409)
    messages.success(request, f"{record.label} is {rules.RULES[name].done}.")
    if name in ("revise", "recall"):
        return redirect("record_edit", moved.uid)
    if name in ("approve", "return"):
        if name == "approve" and moved.replaces and affected.undecided(user).filter(uses__used=moved.replaces).exists():
            return redirect("affected")
        return redirect(next_waiting(request, record) or "review_queue")
    return redirect(moved)


def review_page(request: Request, record: Record, *, status: int = 200, **more: Any) -> HttpResponse:
    user = request.user
    is_up_to_date = reworking.catch_up_under(itself := Record.objects.filter(pk=record.pk))
    record = moves.refresh(record)
    warnings = findings_of(record, Level.WARNING)
    blocks = layout.printed_blocks(record, most_columns=6, on_screen=True)
    for block in blocks:
        block.rows = [row for row in block.rows if request.user.in_lab or not row.line.lab_only]
    context: dict[str, Any] = {
        "record": record,
        "being_checked": not is_up_to_date,
        "kept": affected.kept_words(itself) if record.state == State.APPROVED else [],
        "blocks": blocks,
        "chart": chart_rows(record),
        "results": layout.key_results(record),
        "findings": findings_of(record),
        "warning_codes": {code: [w for w in warnings if w.code == code] for code in (w.code for w in warnings)},
        "needs_reason": any(warning.needs_reason for warning in warnings),
        "moves": rules.open_moves(user, record),
        "acknowledged": request.POST.getlist("acknowledged"),
        **(_lab_context(request, record) if user.in_lab else {}),
        **more,
    }
    context |= record.panel(user)
    if "in_doubt" in context:
        context["in_doubt"] = paged(request, context["in_doubt"])
    return render(request, "records/detail.html", context, status=status)


def _lab_context(request: Request, record: Record) -> dict[str, Any]:
    """What a contractor does not see."""
    revisions = list(Record.objects.filter(lineage=record.lineage).defer("outcome").order_by("revision"))
    events = Event.objects.filter(record__in=revisions).select_related("record").defer("record__outcome")
    states = dict(record.uses.values_list("role", "used__state"))
    context: dict[str, Any] = {
        "revisions": revisions if len(revisions) > 1 else [],
        "open_revision": next((each for each in revisions if each.state in OPEN and each.pk != record.pk), None),
        "attachments": Attachment.objects.filter(record__in=revisions).order_by("pk"),
        "reports": with_standings(Report.objects.filter(entries__record__in=revisions).distinct().order_by("-number")),
        "doubts": affected.words_of(record) if record.state == State.APPROVED else [],
        "events": events.order_by("-pk"),
        "uses": [use | {"state": states.get(use["role"])} for use in record.outcome["uses"]],
    }
    if record.replaces:
        context["revised"] = differences(record.registered, record.replaces.outcome, record.outcome)
    if record.state == State.SUBMITTED and request.user.reviews:
        context["approval_bar"] = rules.approval_bar(request.user, record, request.lab)
        context["returned_for"] = returns_of(record).first()
    if record.family != Family.FIELD_TEST:
        users = Record.objects.visible_to(request.user).listed().filter(uses__used__in=revisions)
        context["used_by"] = paged(request, users.select_related("project").order_by("-uses__pk"))
    return context
