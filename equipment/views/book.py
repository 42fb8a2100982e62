"""The calibration book, its labels and its settings."""

from contextlib import suppress
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from equipment.book import TITLE
from equipment.forms import SettingsForm
from equipment.models import Calibration
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, STAFF
from labsite.history.tracking import lab_locked
from labsite.history.versions import StaleForm
from labsite.jobs.running import start_job
from labsite.pages import form_page, pdf_response, posted
from labsite.pdf.render import render_pdf
from labsite.records.showing.layout import key_results
from labsite.records.showing.paper import Column
from labsite.records.views.loading import get_record


@allow(*STAFF)
@require_POST
def calibration_book(request: Request) -> HttpResponse:
    return redirect(start_job(request.user, "calibration-book", TITLE))


@allow(*STAFF)
@require_safe
def label(request: Request, uid: UUID) -> HttpResponse:
    """ATT-23 hint 5."""
    calibration = get_record(request, uid)
    if not isinstance(calibration, Calibration):
        raise Http404
    context = {"record": calibration, "results": key_results(calibration), "stamp": Column(calibration).stamp}
    body = render_to_string("paper/label.html", context | {"lab": request.lab})
    title = f"Label {calibration.item.code}"
    return pdf_response(render_pdf(body, request.lab, title, numbered=False), title)


@allow(*REVIEWERS)
def calibration_settings(request: Request) -> HttpResponse:
    form = SettingsForm(posted(request))
    if form.is_valid():
        with suppress(StaleForm):
            with lab_locked():
                form.check_version()
                form.save()
            messages.success(request, "The intervals and limits are saved.")
            return redirect("item_list")
    intro = (
        "A change applies to what is not yet approved. The limits here are defaults: no method that we hold gives them."
    )
    return form_page(request, form, "Intervals and limits", intro=intro)
