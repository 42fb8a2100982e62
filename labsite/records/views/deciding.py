"""Revising or keeping the approved records that a later change affects."""

from collections import Counter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.pages import paged
from labsite.reading_once import remembering
from labsite.records.life import affected, moves, reworking
from labsite.records.life.refusals import Refused
from labsite.records.models import Record
from labsite.records.views.loading import whole_number
from labsite.records.working.evaluation import findings_of
from labsite.worksheet.findings import Level


@allow(*REVIEWERS)
def affected_records(request: Request) -> HttpResponse:
    undecided = affected.undecided(request.user).select_related("project").order_by("project", "family", "number")
    if request.method == "POST":
        chosen = undecided.filter(pk__in=[whole_number(pk) for pk in request.POST.getlist("chosen")])
        _decide(request, list(chosen))
    reworking.catch_up_under(Record.objects.filter(pk__in=[record.pk for record in paged(request, undecided)]))
    seen, page = affected.last_event(), paged(request, undecided)
    with remembering():
        effects = [affected.effect_on(record) for record in page]
    context = {"page": page, "effects": effects, "seen": seen, "typed": request.POST}
    return render(request, "records/affected.html", context | {"being_checked": reworking.approved_marks().count()})


def _decide(request: Request, records: list[Record]) -> None:
    done = Counter[str]()
    try:
        if not records:
            raise Refused("Select the records to decide on.")
        for record in records:
            done[_decide_on(request, record)] += 1
    except Refused as refusal:
        messages.error(request, str(refusal))
    for outcome, count in done.items():
        messages.success(request, f"{count} {outcome}.")


def _decide_on(request: Request, record: Record) -> str:
    """Returns what became of it."""
    user, reason = request.user, request.POST.get("reason", "")
    reworking.compare_now([record])
    with moves.locked():
        if affected.has_news(record, whole_number(request.POST.get("seen"))):
            raise Refused(f"What {record.label} relies on has changed again. Look at its new result first.")
        if request.POST.get("move") != "revise":
            moves.keep(user, record, record.specific().version, reason)
            return "kept as approved"
        draft = moves.revise(user, record, record.specific().version, reason)
        if findings_of(draft, Level.ERROR):
            return "revised, but not finished. The drafts are with their technicians, and on your home page"
        moves.submit(user, draft, draft.version)
        return "revised. Approve the new revisions under Review"
