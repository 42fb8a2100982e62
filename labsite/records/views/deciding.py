"""Revising or keeping the approved records that a later change affects."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.pages import paged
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
    reworking.compare_now(paged(request, undecided))
    seen, page = affected.last_event(), paged(request, undecided)
    effects = [affected.effect_on(record) for record in page]
    context = {"page": page, "effects": effects, "seen": seen, "typed": request.POST}
    return render(request, "records/affected.html", context | {"being_checked": reworking.approved_marks().count()})


def _decide(request: Request, records: list[Record]) -> None:
    reason, revising, done = request.POST.get("reason", ""), request.POST.get("move") == "revise", 0
    try:
        if not records:
            raise Refused("Select the records to decide on.")
        for record in records:
            reworking.compare_now([record])
            with moves.locked():
                if affected.has_news(record, whole_number(request.POST.get("seen"))):
                    raise Refused(f"What {record.label} rests on has changed again. Look at its new result first.")
                if not revising:
                    moves.keep(request.user, record, record.version, reason)
                elif not findings_of(draft := moves.revise(request.user, record, record.version, reason), Level.ERROR):
                    moves.submit(request.user, draft, draft.version)
            done += 1
    except Refused as refusal:
        messages.error(request, str(refusal))
    if done:
        outcome = "revised. Approve the new revisions under Review" if revising else "kept as approved"
        messages.success(request, f"{done} {outcome}.")
