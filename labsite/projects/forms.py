import json
from typing import Any

from django import forms

from labsite.accounts.models import Role, User
from labsite.fields import NumberField
from labsite.history.versions import VersionedForm
from labsite.projects.models import Project
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, PRESETS, kinds_in

FAMILIES = (Family.FIELD_TEST, Family.CURVE)
SINCE_THE_FIRST_RELEASE = (
    *("methods", "needs_correlation", "client", "site_address", "prints_worksheets", "tells_of_failures"),
)


class MemberField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name} ({obj.role})"


def method_choices() -> list[tuple[str, str]]:
    kinds = [kind for family in FAMILIES for kind in KINDS.values() if family == kind.model.FAMILY]
    return [
        (kind.key, kind.method.name + (f", in {kind.method.units.upper()} units" if kind.method.units else ""))
        for kind in kinds
    ]


def citation_field(key: str) -> str:
    return f"cites_{key}"


class ProjectForm(VersionedForm, forms.ModelForm):
    members = MemberField(
        User.objects.filter(role__in=[Role.TECHNICIAN, Role.CONTRACTOR]),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Technicians work on their projects; contractors see their approved records. Supervisors see all.",
    )
    preset = forms.ChoiceField(
        label="Standards",
        choices=lambda: [("", "–"), *((name, name) for name in PRESETS)],
        required=False,
        help_text="Choosing a set ticks its methods below. You can then tick others.",
    )
    methods = forms.MultipleChoiceField(
        choices=method_choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none ticked, an SI project gets Alberta's and a US one North Dakota's.",
    )

    class Meta:
        model = Project
        fields = [
            *("number", "name", "client", "site_address", "contract_number", "contractor", "agency", "members"),
            *("units", "preset", "methods", "needs_correlation", "prints_worksheets", "tells_of_failures"),
            *("rounding", "least_plausible_pct", "most_plausible_pct", "test_spacing", "closed"),
        ]
        field_classes = {"least_plausible_pct": NumberField, "most_plausible_pct": NumberField}

    class Media:
        js = [forms.Script("js/presets.js", type="module")]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["rounding"].required = False
        self.fields["rounding"].choices = Project.ROUNDINGS  # type: ignore[attr-defined]
        choices = [("unknown", "If it uses an agency's own forms"), ("true", "Always"), ("false", "Never")]
        self.fields["prints_worksheets"].widget.choices = choices
        presets = {name: self.ticked_by(name) for name in PRESETS}
        self.fields["preset"].widget.attrs["data-presets"] = json.dumps(presets)
        self._add_citations()
        if not self.instance.pk:
            del self.fields["closed"]
            # A small lab's only technician works on everything.
            technicians = list(User.objects.filter(role=Role.TECHNICIAN, is_active=True)[:2])
            self.initial["members"] = technicians if len(technicians) == 1 else []
            return
        self.initial["methods"] = [kind.key for family in FAMILIES for kind in kinds_in(self.instance, family)]
        self.fields["units"].disabled = self.instance.records.exists()

    def _add_citations(self) -> None:
        order = list(self.fields)
        for key, method in ((key, kind.method) for key, kind in KINDS.items() if kind.method.citations):
            choices = [
                ("", method.cited_by_default or "No standard"),
                *((each, each) for each in method.citations if each != method.cited_by_default),
            ]
            field = forms.ChoiceField(
                label=f"{method.name}: the standard that it cites", choices=choices, required=False
            )
            field.initial, self.fields[citation_field(key)] = self.instance.citations.get(key, ""), field
            order.insert(order.index("needs_correlation"), citation_field(key))
        self.order_fields(order)

    @staticmethod
    def ticked_by(name: str) -> dict[str, Any]:
        preset = PRESETS[name]
        cited = {
            citation_field(key): preset.methods.get(key, "") for key, kind in KINDS.items() if kind.method.citations
        }
        return {"methods": list(preset.methods), "needs_correlation": preset.needs_correlation, **cited}

    def clean_rounding(self) -> str:
        return str(self.cleaned_data["rounding"] or self.instance.rounding)

    def clean(self) -> None:
        """What a program does not mention stays as it is."""
        super().clean()
        typed, project = self.cleaned_data, self.instance
        if typed.get("preset") and not typed.get("methods"):
            typed |= self.ticked_by(typed["preset"])
        elif "preset" not in self.data and not typed.get("methods"):
            typed |= {name: getattr(project, name) for name in SINCE_THE_FIRST_RELEASE if name not in self.data}
            return
        project.methods = typed.get("methods", [])
        project.needs_correlation = typed["needs_correlation"]
        project.citations = {key: cited for key in KINDS if (cited := typed.get(citation_field(key)))}
