from typing import Any
from uuid import uuid4

from django import forms

from density.closeout.wording import FIELDS, wording_problem
from density.models import Wording
from labsite.history.versions import VersionedForm
from labsite.pdf import fonts
from labsite.records.working.entry import clean_text
from labsite.reports.models import Report

FIELDS_HINT = f"Hardpan fills in these fields, here and in the opinion: {', '.join(f'{{{name}}}' for name in FIELDS)}."


class ProseField(forms.CharField):
    """Text that may hold fields."""

    def __init__(self, rows: int, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea(attrs={"rows": rows}), **kwargs)

    def clean(self, value: Any) -> str:
        text = str(super().clean(clean_text(value or "")))
        if problem := wording_problem(text):
            raise forms.ValidationError(problem)
        for char in sorted(fonts.unprintable(text)):
            around = text[max(text.index(char) - 20, 0) : text.index(char) + 20]
            raise forms.ValidationError(f"The character U+{ord(char):04X} in “{around}” cannot be printed. Retype it.")
        return text


class WordsForm(forms.Form):
    narrative = ProseField(6, required=False, max_length=8000, help_text=FIELDS_HINT)
    opinion = ProseField(
        4, max_length=3000, error_messages={"required": "Give your opinion. Hardpan never writes one."}
    )


class WordingForm(VersionedForm, WordsForm, forms.ModelForm):
    class Meta:
        model = Wording
        fields = ["name", "narrative", "opinion"]

    def clean_name(self) -> str:
        return clean_text(self.cleaned_data["name"], one_line=True)


class LetterForm(WordsForm):
    """Its view keeps only the fields that apply."""

    uid = forms.UUIDField(initial=uuid4, widget=forms.HiddenInput)
    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    kind = forms.ChoiceField(
        label="Report",
        choices=[
            (Report.Kind.FINAL, "Final: the work is finished"),
            (Report.Kind.INTERIM, "Interim: the work goes on"),
        ],
    )
    reason = forms.CharField(
        label="Reason for the amendment", max_length=1000, widget=forms.Textarea(attrs={"rows": 2})
    )
    exception = forms.CharField(
        label="Your reason for issuing it with these open",
        required=False,
        max_length=1000,
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text="It prints on page one. No reason covers a test that is under review: first revise or keep that.",
    )
    worksheets = forms.BooleanField(label="Add the worksheets of every curve and test", required=False)
    save_as = forms.CharField(
        label="Keep this wording as a template named",
        required=False,
        max_length=60,
        help_text="Leave it blank to keep none.",
    )

    def __init__(self, *args: Any, without: tuple[str, ...] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in without:
            del self.fields[name]

    def clean_exception(self) -> str:
        return clean_text(self.cleaned_data["exception"])

    def clean_save_as(self) -> str:
        name, typed = clean_text(self.cleaned_data["save_as"], one_line=True), self.cleaned_data
        same = {"narrative": typed.get("narrative", ""), "opinion": typed.get("opinion", "")}
        if Wording.objects.filter(name=name).exclude(**same).exists():
            raise forms.ValidationError("Another template has that name. Choose a new one.")
        return name

    def keep_wording(self) -> None:
        if name := self.cleaned_data["save_as"]:
            Wording.objects.get_or_create(
                name=name, defaults={it: self.cleaned_data[it] for it in ("narrative", "opinion")}
            )
