"""The review page, its moves, and the lists that lead to it."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Case, Exists, OuterRef, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS, STAFF, User
from labsite.pages import paged
from labsite.records import affected, layout, moves, rules
from labsite.records.changes import differences
from labsite.records.evaluation import findings_of
from labsite.records.lists import QueueFilter
from labsite.records.models import OPEN, Attachment, Event, Family, Record, State, Use
from labsite.records.models.record import SUMMARY
from labsite.records.paper import chart_rows
from labsite.records.refusals import Refused
from labsite.records.registry import KINDS
from labsite.records.views.loading import get_record, whole_number
from labsite.reports.models import Report
from labsite.worksheet.findings import Level


def waiting(user: User) -> QuerySet:
    """Calibrations first, then curves, since tests rest on them."""
    order = Case(When(family=Family.CALIBRATION, then=0), When(family=Family.CURVE, then=1), default=2)
    submitted = Record.objects.visible_to(user).filter(state=State.SUBMITTED).only(*SUMMARY, "project__number")
    return submitted.select_related("project").order_by(order, "tested_on", "pk")


@allow(*REVIEWERS)
def queue(request: Request) -> HttpResponse:
    if request.method == "POST":
        _approve_all(request, dict(each.partition(":")[::2] for each in request.POST.getlist("chosen")))
        return redirect(request.get_full_path())
    chosen = QueueFilter(request.GET, waiting(request.user))
    # A daily check is ticked along with its tests, and is approved first.
    routine = [kind.key for kind in KINDS.values() if kind.model.ROUTINE]
    unapproved = Use.objects.filter(record=OuterRef("pk"), used__state__in=OPEN).exclude(used__kind__in=routine)
    page = paged(request, chosen.qs.annotate(is_held_up=Exists(unapproved)))
    return render(request, "records/queue.html", {"filter": chosen, "page": page})


def _approve_all(request: Request, versions: dict[str, str]) -> None:
    """Nothing is acknowledged here, so a record with a warning is refused like any other."""
    approved = 0
    for record in waiting(request.user).filter(pk__in=[whole_number(key) for key in versions]):
        try:
            moves.approve(request.user, record, whole_number(versions.get(str(record.pk))))
            approved += 1
        except Refused as refusal:
            of_project = f" of {record.project.number}" if record.project else ""
            messages.warning(request, f"{record.label}{of_project} is not approved. {refusal}")
    if approved:
        messages.success(request, f"{approved} approved.")
    elif not versions:
        messages.warning(request, "Tick the tests to approve.")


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
        return review_page(request, record.whole(), refusal=refusal, typed=request.POST, status=409)
    messages.success(request, f"{record.label} is {rules.RULES[name].done}.")
    if name == "revise":
        return redirect("record_edit", moved.uid)
    if name in ("approve", "return"):
        if name == "approve" and moved.replaces and affected.undecided(user).filter(uses__used=moved.replaces).exists():
            return redirect("affected")
        others = waiting(user) if request.lab.self_approval else waiting(user).exclude(technician=user)
        return redirect(others.first() or "review_queue")
    return redirect(moved)


@allow(*REVIEWERS)
def affected_records(request: Request) -> HttpResponse:
    undecided = affected.undecided(request.user).select_related("project").order_by("project", "family", "number")
    if request.method == "POST":
        chosen = undecided.filter(pk__in=[whole_number(pk) for pk in request.POST.getlist("chosen")])
        _decide(request, list(chosen))
    page = paged(request, undecided)
    effects = [affected.effect_on(record) for record in page]
    return render(request, "records/affected.html", {"page": page, "effects": effects, "typed": request.POST})


def _decide(request: Request, records: list[Record]) -> None:
    reason, revising, done = request.POST.get("reason", ""), request.POST.get("move") == "revise", 0
    try:
        if not records:
            raise Refused("Tick the records to decide on.")
        for record in records:
            if revising:
                draft = moves.revise(request.user, record, record.version, reason)
                if not findings_of(draft, Level.ERROR):
                    moves.submit(request.user, draft, draft.version)
            else:
                moves.keep(request.user, record, record.version, reason)
            done += 1
    except Refused as refusal:
        messages.error(request, str(refusal))
    if done:
        outcome = "revised. Approve the new revisions under Review" if revising else "kept as approved"
        messages.success(request, f"{done} {outcome}.")


def review_page(request: Request, record: Record, *, status: int = 200, **more: Any) -> HttpResponse:
    user = request.user
    record = moves.refresh(record)
    warnings = findings_of(record, Level.WARNING)
    context: dict[str, Any] = {
        "record": record,
        "blocks": layout.printed_blocks(record),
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
    events = Event.objects.filter(record__in=revisions).select_related("user", "record").defer("record__outcome")
    states = dict(record.uses.values_list("role", "used__state"))
    context: dict[str, Any] = {
        "revisions": revisions if len(revisions) > 1 else [],
        "open_revision": next((each for each in revisions if each.state in OPEN and each.pk != record.pk), None),
        "attachments": Attachment.objects.filter(record__in=revisions).order_by("pk"),
        "reports": Report.objects.filter(entries__record__in=revisions).distinct().order_by("-number"),
        "events": events.order_by("-pk"),
        "uses": [use | {"state": states.get(use["role"])} for use in record.outcome["uses"]],
    }
    if record.replaces:
        context["revised"] = differences(record.registered, record.replaces.outcome, record.outcome)
    if record.state == State.SUBMITTED and request.user.reviews:
        context["approval_bar"] = rules.approval_bar(request.user, record, request.lab)
    if record.family != Family.FIELD_TEST:
        users = Record.objects.visible_to(request.user).listed().filter(uses__used__in=revisions)
        context["used_by"] = paged(request, users.select_related("project").order_by("-uses__pk"))
    return context
