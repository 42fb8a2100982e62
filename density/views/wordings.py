"""The lab's templates for the words of final reports and lot letters."""

from contextlib import suppress

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from density.closeout.forms import WordingForm
from density.models import Wording
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.history.versions import StaleForm
from labsite.pages import posted
from labsite.records.life import moves


@allow(*REVIEWERS)
@require_safe
def wording_list(request: Request) -> HttpResponse:
    return render(request, "density/wordings.html", {"title": "Letter templates", "wordings": Wording.objects.all()})


@allow(*REVIEWERS)
def wording_edit(request: Request, pk: int | None = None) -> HttpResponse:
    wording = get_object_or_404(Wording, pk=pk) if pk else Wording()
    if pk and "delete" in request.POST:
        wording.delete()
        return redirect("wording_list")
    title, form = f"Change {wording}" if pk else "New letter template", WordingForm(posted(request), instance=wording)
    if form.is_valid():
        with suppress(StaleForm), moves.locked():
            form.check_version()
            form.save()
            return redirect("wording_list")
    return render(request, "density/wording.html", {"form": form, "title": title}, status=form.status)
