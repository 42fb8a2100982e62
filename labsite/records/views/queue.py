"""What waits for review, and approving clean tests together."""

from django.contrib import messages
from django.db.models import Case, Exists, OuterRef, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, User
from labsite.pages import onward, paged
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN, Family, Record, State, Use
from labsite.records.models.record import SUMMARY
from labsite.records.showing.lists import QueueFilter
from labsite.records.views.loading import whole_number
from labsite.records.working.registry import KINDS


def waiting(user: User) -> QuerySet:
    """Each family after those that it rests on."""
    first = (Family.CALIBRATION, Family.SAMPLE, Family.INDEX_TEST, Family.CURVE)
    order = Case(*(When(family=family, then=place) for place, family in enumerate(first)), default=len(first))
    submitted = Record.objects.visible_to(user).filter(state=State.SUBMITTED).only(*SUMMARY, "project__number")
    return submitted.select_related("project").order_by(order, "tested_on", "pk")


@allow(*REVIEWERS)
def queue(request: Request) -> HttpResponse:
    if request.method == "POST":
        _approve_all(request, dict(each.partition(":")[::2] for each in request.POST.getlist("chosen")))
        return redirect(onward(request, request.get_full_path()))
    chosen = QueueFilter(request.GET, waiting(request.user))
    # A clean calibration is ticked along with its tests, and is approved first.
    routine = [kind.key for kind in KINDS.values() if kind.model.APPROVED_IN_BULK]
    unapproved = Use.objects.filter(record=OuterRef("pk"), used__state__in=OPEN)
    unapproved = unapproved.exclude(used__kind__in=routine, used__warnings=0)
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
