"""Items, and the events that end their calibrations."""

from contextlib import suppress
from datetime import date

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from equipment.due import Status, statuses
from equipment.forms import IncidentForm, ItemForm
from equipment.marking import approved_since
from equipment.models import Calibration, Incident, Item
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, STAFF
from labsite.history.versions import StaleForm
from labsite.pages import form_page, onward, paged, posted
from labsite.records.life import affected, moves, reworking


@allow(*STAFF)
@require_safe
def item_list(request: Request) -> HttpResponse:
    by_item: dict[Item, list[Status]] = {item: [] for item in Item.objects.all()}
    for status in statuses(by_item, request.lab.today()):
        by_item[status.item].append(status)
    return render(request, "equipment/list.html", {"items": by_item.items()})


@allow(*STAFF)
@require_safe
def due_list(request: Request) -> HttpResponse:
    due = [status for status in statuses(Item.objects.all(), request.lab.today()) if status.needs_action]
    return render(request, "equipment/due.html", {"statuses": sorted(due, key=lambda each: each.word == "due soon")})


@allow(*STAFF)
@require_safe
def item_detail(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk)
    calibrations = Calibration.objects.visible_to(request.user).listed().filter(Q(item=item) | Q(partner=item))
    context = {
        "item": item,
        "statuses": statuses([item], request.lab.today(), with_daily=True),
        "page": paged(request, calibrations.select_related("technician").order_by("-tested_on", "-pk")),
        "incidents": item.incidents.prefetch_related("logged_by", "withdrawn_by").reverse(),
        "cones": Item.objects.filter(type="cone", retired_on=None) if item.type == "sand" else [],
    }
    return render(request, "equipment/item.html", context)


@allow(*STAFF)
def item_edit(request: Request, pk: int | None = None) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk) if pk else None
    initial = {} if item else {"type": request.GET.get("type")}
    form = ItemForm(posted(request), instance=item, initial=initial, may_end_doubts=request.user.reviews)
    if form.is_valid():
        with suppress(StaleForm):
            with moves.locked():
                form.check_version()
                item = form.save()
            if "retired_on" in form.changed_data and item.retired_on:
                _say_doubted(request, item, item.retired_on)
            return redirect(onward(request, item.get_absolute_url()))
    return form_page(request, form, item.name if item else "Add equipment")


@allow(*STAFF)
def incident_new(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk)
    form = IncidentForm(posted(request), instance=Incident(item=item, logged_by=request.user))
    if form.is_valid():
        with moves.locked():
            incident = form.save()
        messages.success(request, f"Logged. Calibrate {item.name} again before its next test.")
        _say_doubted(request, item, incident.happened_on)
        return redirect(item)
    intro = "An event ends the item's calibrations. A new balloon or a new job ends only that of the pressure gauge."
    return form_page(request, form, f"Log an event: {item.name}", intro=intro)


@allow(*REVIEWERS)
@require_POST
def incident_withdraw(request: Request, pk: int) -> HttpResponse:
    incident = get_object_or_404(Incident, pk=pk)
    with moves.locked():
        incident.refresh_from_db()
        incident.withdrawn_by = incident.withdrawn_by or request.user
        incident.save()
    return redirect(incident.item)


def _say_doubted(request: Request, item: Item, day: date) -> None:
    since = approved_since(item, day)
    if not reworking.catch_up_under(since):
        messages.warning(request, "The approved records made with it since then are being checked.")
    elif count := since.filter(pk__in=affected.open_doubts().values("record")).count():
        records = "1 approved record was" if count == 1 else f"{count} approved records were"
        messages.warning(request, f"{records} made with it after that date. The supervisor's home page now says so.")
