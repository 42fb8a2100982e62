"""Handing or sending the foreman a result before its review."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils import timezone

from density import notices
from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.pages import download, file_name, form_page, posted
from labsite.pdf.render import letterhead, render_pdf
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import Family
from labsite.records.views.loading import get_record


class NoticeForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    name = forms.CharField(label="Who gets it", max_length=100)
    email = forms.EmailField(label="Their e-mail", required=False, help_text="Leave it blank for a PDF to hand over.")


@allow(*STAFF)
def preliminary(request: Request, uid: UUID) -> HttpResponse:
    test = moves.refresh(get_record(request, uid))
    if test.family != Family.FIELD_TEST:
        raise Http404
    form, title = NoticeForm(posted(request), initial={"version": test.version}), f"Preliminary result of {test.label}"
    if form.is_valid():
        version, name, email = (form.cleaned_data[each] for each in ("version", "name", "email"))
        try:
            test = notices.give_preliminary(request.user, test, version, name, email.lower())
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            if email:
                messages.success(request, f"The preliminary result is on its way to {email}.")
                return redirect(test)
            context = letterhead(request.lab) | {"facts": notices.facts(test), "caveat": notices.CAVEAT, "name": name}
            context |= {"test": test, "now": timezone.localtime()}
            content = render_pdf(render_to_string("paper/preliminary.html", context), request.lab, title)
            return download(content, file_name(f"preliminary-{test.number}", "pdf"), "application/pdf")
    intro = f"{test.headline} {test.verdict.capitalize()} at {test.subject}. Who was told goes into its history."
    return form_page(request, form, title, button="Give it", intro=intro)
