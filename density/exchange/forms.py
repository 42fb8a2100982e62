from typing import Any

from django import forms

from labsite.records.working.registry import Kind
from labsite.tables.dates import ORDERS
from labsite.tables.decoding import CODE_PAGES
from labsite.tables.reading import TableError, check_size

AS_THE_FILE_SHOWS = ("", "As the file shows")


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        help_text="CSV, TSV or XLSX, up to 10 MB and 50,000 rows. Samples, curves and gauge tests may also be AGS4.",
    )
    pasted = forms.CharField(
        label="Or paste from a spreadsheet, with its headings",
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5}),
    )

    def clean(self) -> dict[str, Any]:
        upload, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if not self.errors and bool(upload) == bool(pasted.strip()):
            raise forms.ValidationError("Choose a file or paste the rows: one of the two.")
        try:
            check_size(upload.size if upload else len(pasted))
        except TableError as problem:
            raise forms.ValidationError(str(problem)) from problem
        return {
            "name": upload.name[:100] if upload else "a paste",
            "content": upload.read() if upload else pasted.encode(),
        }


class AnswersForm(forms.Form):
    """For what a file leaves open."""

    date_order = forms.ChoiceField(label="Order of dates", choices=[AS_THE_FILE_SHOWS, *ORDERS.items()], required=False)
    decimal_mark = forms.ChoiceField(choices=[AS_THE_FILE_SHOWS, (".", "Point"), (",", "Comma")], required=False)
    code_page = forms.ChoiceField(choices=[AS_THE_FILE_SHOWS, *CODE_PAGES.items()], required=False)
    method = forms.ChoiceField(required=False)

    def __init__(self, *args: Any, what: str, kinds: list[Kind], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        methods = [(kind.key, f"{kind.method.name}: {kind.key}") for kind in kinds]
        self.fields["method"].choices = [AS_THE_FILE_SHOWS, *methods]  # type: ignore[attr-defined]
        for name in {"tests": [], "curves": ["method"], "samples": ["method"], "chart": ["method", "date_order"]}[what]:
            del self.fields[name]
