from contextlib import nullcontext, suppress

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.forms import TareForm
from equipment.models import Tare
from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.history.tracking import lab_locked
from labsite.history.versions import StaleForm
from labsite.pages import posted


@allow(*STAFF)
def tares(request: Request, pk: int | None = None) -> HttpResponse:
    # A tare can be removed, so a post takes the lock before it looks for one.
    with suppress(StaleForm), lab_locked() if request.method == "POST" else nullcontext():
        is_gone = bool(pk and request.POST.get("version") and not Tare.objects.filter(pk=pk).exists())
        tare = get_object_or_404(Tare, pk=pk) if pk and not is_gone else None
        form = TareForm(posted(request), instance=tare)
        if pk and "remove" in request.POST:
            if tare:
                form.check_version()
                tare.delete()
            return redirect("tare_list")
        if not is_gone and form.is_valid():
            form.check_version()
            messages.success(request, f"The tare of {form.save()} is saved.")
            return redirect("tare_list")
    context = {"tares": Tare.objects.all(), "form": form, "tare": tare, "is_gone": is_gone}
    return render(request, "equipment/tares.html", context, status=409 if is_gone else form.status)
