"""People's certifications."""

import hashlib
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from equipment.models import Certification
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, STAFF, User
from labsite.files import store, stored_download
from labsite.history.versions import StaleForm, VersionedForm
from labsite.pages import form_page, posted
from labsite.projects.forms import method_choices
from labsite.records.life import moves
from labsite.records.life.attaching import checked_file
from labsite.records.life.refusals import Refused
from labsite.records.showing.lists import DATE


class CertificationForm(VersionedForm, forms.ModelForm):
    person = forms.ModelChoiceField(User.objects.filter(role__in=STAFF))
    methods = forms.MultipleChoiceField(choices=method_choices, widget=forms.CheckboxSelectMultiple)
    scan = forms.FileField(required=False, help_text="PDF, PNG or JPEG.")

    class Meta:
        model = Certification
        fields = ["person", "name", "methods", "since", "until"]
        widgets = {"since": DATE, "until": DATE}

    def beside_fields(self) -> dict[str, str]:
        return {"Scan": self.instance.sha256 and f"File {self.instance.sha256[:8]}"}

    def clean_scan(self) -> tuple[bytes, str] | None:
        try:
            return checked_file(upload) if (upload := self.cleaned_data["scan"]) else None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal

    def clean(self) -> None:
        super().clean()
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", "This is before the day from which it is valid.")

    def save(self, commit: bool = True) -> Any:
        if self.cleaned_data["scan"]:
            content, self.instance.extension = self.cleaned_data["scan"]
            self.instance.file, self.instance.sha256 = store("scans", content), hashlib.sha256(content).hexdigest()
        return super().save(commit)


def _visible(user: User) -> Any:
    return Certification.objects.filter(**{} if user.reviews else {"person": user}).select_related("person")


@allow(*STAFF)
@require_safe
def certification_list(request: Request) -> HttpResponse:
    context = {"certifications": _visible(request.user), "today": request.lab.today()}
    return render(request, "equipment/certifications.html", context)


@allow(*REVIEWERS)
def certification_edit(request: Request, uid: UUID | None = None) -> HttpResponse:
    old = get_object_or_404(Certification, uid=uid) if uid else None
    form = CertificationForm(posted(request), request.FILES or None, instance=old)
    if form.is_valid():
        with suppress(StaleForm), moves.locked():
            form.check_version()
            form.save()
            return redirect("certification_list")
    intro = "For a renewal, add a new one, so that earlier tests keep theirs."
    return form_page(request, form, "Correct a certification" if old else "Add a certification", intro=intro)


@allow(*STAFF)
@require_safe
def certification_scan(request: Request, uid: UUID) -> HttpResponseBase:
    found = get_object_or_404(_visible(request.user), uid=uid)
    if not found.file:
        raise Http404
    return stored_download(found.file, f"certificate.{found.extension}")
