from typing import Any
from uuid import uuid4

from django import forms
from django.utils import timezone

from labsite.records.showing.lists import DATE
from labsite.reports.models import Report


class IssueForm(forms.Form):
    uid = forms.UUIDField(initial=uuid4, widget=forms.HiddenInput)
    kind = forms.ChoiceField(
        label="Report",
        choices=[each for each in Report.Kind.choices if each[0] in (Report.Kind.DAILY, Report.Kind.BOOK)],
    )
    since = forms.DateField(label="From", widget=DATE, initial=timezone.localdate, required=False)
    until = forms.DateField(label="To", widget=DATE, initial=timezone.localdate, required=False)
    comment = forms.CharField(
        required=False, max_length=1000, widget=forms.Textarea(attrs={"rows": 2}), help_text="It prints over your name."
    )

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        if typed.get("kind") == Report.Kind.BOOK:
            return typed | {"since": None, "until": timezone.localdate()}
        for name in ("since", "until"):
            if name in typed and not typed[name]:
                self.add_error(name, "A daily report needs its dates.")
        if not self.errors and typed["until"] < typed["since"]:
            self.add_error("until", "This is before the first day.")
        elif not self.errors and typed["until"] > timezone.localdate():
            self.add_error("until", "This is in the future.")
        return typed


class PersonForm(forms.Form):
    name = forms.CharField(max_length=100)
    email = forms.EmailField(label="E-mail", max_length=150)
    invite = forms.BooleanField(
        label="Also invite them to sign in, as a contractor or client",
        required=False,
        help_text="They then see this project's reports, open failures and approved records.",
    )

    def clean_email(self) -> str:
        return str(self.cleaned_data["email"]).lower()
