from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from equipment.due import statuses
from equipment.forms import ItemForm
from equipment.models import Calibration, Item
from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.pages import form_page, paged, posted


@allow(*STAFF)
@require_safe
def item_list(request: Request) -> HttpResponse:
    items = Item.objects.prefetch_related("incidents")
    by_item = {item: [] for item in items}  # type: ignore[var-annotated]
    for status in statuses(items, request.lab.today()):
        by_item[status.item].append(status)
    return render(request, "equipment/list.html", {"items": by_item.items()})


@allow(*STAFF)
@require_safe
def item_detail(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Item.objects.prefetch_related("incidents"), pk=pk)
    calibrations = Calibration.objects.visible_to(request.user).listed().filter(item=item)
    context = {
        "item": item,
        "statuses": statuses([item], request.lab.today()),
        "page": paged(request, calibrations.select_related("technician").order_by("-tested_on", "-pk")),
    }
    return render(request, "equipment/item.html", context)


@allow(*STAFF)
def item_edit(request: Request, pk: int | None = None) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk) if pk else None
    form = ItemForm(posted(request), instance=item, initial={} if item else {"type": request.GET.get("type")})
    if form.is_valid():
        return redirect(form.save())
    return form_page(request, form, item.name if item else "Add equipment")
