from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.forms import TareForm
from equipment.models import Tare
from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.pages import posted


@allow(*STAFF)
def tares(request: Request, pk: int | None = None) -> HttpResponse:
    tare = get_object_or_404(Tare, pk=pk) if pk else None
    if tare and "remove" in request.POST:
        tare.delete()
        return redirect("tare_list")
    form = TareForm(posted(request), instance=tare)
    if form.is_valid():
        messages.success(request, f"The tare of {form.save()} is saved.")
        return redirect("tare_list")
    return render(request, "equipment/tares.html", {"tares": Tare.objects.all(), "form": form, "tare": tare})
