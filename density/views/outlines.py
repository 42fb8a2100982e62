"""The page on which an area's lots are outlined on its plan."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from density.outlining import OutlinesForm
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.history.versions import StaleForm
from labsite.pages import posted
from labsite.projects.views import get_project

MOST_NAMED = 5


@allow(*REVIEWERS)
def outline_lots(request: Request, pk: int, area: int) -> HttpResponse:
    project = get_project(request, pk)
    found = get_object_or_404(project.areas, pk=area)
    form, back = OutlinesForm(posted(request), area=found), reverse("lot_list", args=[pk, area])
    if form.plan and form.lots and form.is_valid():
        with suppress(StaleForm):
            form.save()
            _say_what_was_saved(request, form)
            return redirect(back)
    context = {"title": "Outline lots", "project": project, "area": found, "form": form, "back": back}
    return render(request, "density/outlines.html", context, status=form.status)


def _say_what_was_saved(request: Request, form: OutlinesForm) -> None:
    count = sum(map(bool, form.cleaned_data.values()))
    messages.success(request, f"The outlines are saved. Lots outlined in {form.area}: {count} of {len(form.lots)}.")
    if pairs := [f"{one} and {other}" for one, other in form.overlaps()]:
        named = "; ".join(pairs[:MOST_NAMED]) + ("; and more" if pairs[MOST_NAMED:] else "")
        messages.warning(request, f"These outlines overlap, and a pin that lies in both picks neither lot: {named}.")
