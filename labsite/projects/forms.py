import json
from dataclasses import dataclass
from typing import Any

from django import forms

from labsite.accounts.models import Role, User
from labsite.fields import NumberField
from labsite.history.versions import VersionedForm
from labsite.projects.models import Project
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, PRESETS, kinds_in
from labsite.regions import current_region

FAMILIES = {Family.FIELD_TEST: "Field density tests", Family.CURVE: "Proctor curves"}
SINCE_THE_FIRST_RELEASE = (
    *("methods", "needs_correlation", "client", "site_address", "prints_worksheets", "tells_of_failures"),
)
QUOTAS = ("check_every", "proctor_each_volume")
FOR_PROGRAMS = ("test_spacing", "closed")
"""A program may post these. A person closes a project on its own page, and gives each area its longest stretch."""


@dataclass(frozen=True)
class Fold:
    title: str
    hint: str
    fields: list[forms.BoundField]
    is_open: bool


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


def units_of(preset: str) -> str:
    """An agency's own forms have their units. Any other standard takes those of the lab's region."""
    fixed = (KINDS[key].method.units for key in PRESETS[preset].methods) if preset else ()
    return next(filter(None, fixed), current_region().units)


class ProjectForm(VersionedForm, forms.ModelForm):
    members = MemberField(
        User.objects.filter(role__in=[Role.TECHNICIAN, Role.CONTRACTOR]),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Technicians work on their projects; contractors see their approved records. Supervisors see all.",
    )
    preset = forms.ChoiceField(
        label="Standard",
        choices=lambda: [("", "Not selected"), *((name, name) for name in PRESETS)],
        required=False,
        show_hidden_initial=True,
        help_text="It sets the test methods. Left blank, they are Alberta's in SI units and North Dakota's in US.",
    )
    methods = forms.MultipleChoiceField(
        choices=method_choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none selected, the project gets its standard's.",
    )

    class Meta:
        model = Project
        fields = [
            *("number", "name", "client", "site_address", "contract_number", "contractor", "agency", "members"),
            *("units", "preset", "methods", "needs_correlation", "prints_worksheets", "tells_of_failures"),
            *("rounding", "least_plausible_pct", "most_plausible_pct", *QUOTAS, *FOR_PROGRAMS),
        ]
        labels = {"number": "Project number"}
        help_texts = {
            "client": "",
            "units": "Fixed once the project has a record.",
            "check_every": "Such as 10, for one in ten. A check is a direct test, or an oven moisture.",
            "proctor_each_volume": "In m³ or yd³, as the project's units are. The volumes of its lots are added up.",
        }
        field_classes = {"least_plausible_pct": NumberField, "most_plausible_pct": NumberField}

    class Media:
        js = [forms.Script("js/presets.js", type="module")]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "test_spacing" not in self.data:
            del self.fields["test_spacing"]
        for name in QUOTAS:
            self.fields[name].widget.attrs["min"] = 1
        self.fields["rounding"].required = False
        self.fields["rounding"].choices = Project.ROUNDINGS  # type: ignore[attr-defined]
        choices = [("unknown", "If it uses an agency's own forms"), ("true", "Always"), ("false", "Never")]
        self.fields["prints_worksheets"].widget.choices = choices
        self._add_citations()
        presets = {name: self.selected_by(name) for name in PRESETS}
        if self.instance.pk:
            self._start_from_project()
        else:
            self._start_new()
            presets = {name: each | {"units": units_of(name)} for name, each in presets.items()}
        self.fields["preset"].widget.attrs["data-presets"] = json.dumps(presets)

    def _start_new(self) -> None:
        del self.fields["closed"]
        # With no JavaScript to select the standard's units, a blank leaves them to `clean`.
        usual = f"The standard's, or else {current_region().units.upper()}"
        self.fields["units"].choices = [("", usual), *Project.UNITS]  # type: ignore[attr-defined]
        self.fields["units"].required, self.initial["units"] = False, ""
        # A small lab's only technician works on everything.
        technicians = list(User.objects.filter(role=Role.TECHNICIAN, is_active=True)[:2])
        self.initial["members"] = technicians if len(technicians) == 1 else []

    def _start_from_project(self) -> None:
        """A project stores only its methods, so its standard is the one that it has all the methods of, if just one."""
        methods = [kind.key for family in FAMILIES for kind in kinds_in(self.instance, family)]
        standards = [name for name, preset in PRESETS.items() if preset.methods.keys() <= set(methods)]
        self.initial |= {"methods": methods, "preset": standards[0] if len(standards) == 1 else ""}  # type: ignore[operator]
        self.fields["units"].disabled = self.instance.records.exists()

    def _add_citations(self) -> None:
        for key, method in ((key, kind.method) for key, kind in KINDS.items() if kind.method.citations):
            choices = [
                ("", method.cited_by_default or "No standard"),
                *((each, each) for each in method.citations if each != method.cited_by_default),
            ]
            field = forms.ChoiceField(label=f"{method.name}: standard cited", choices=choices, required=False)
            field.initial, self.fields[citation_field(key)] = self.instance.citations.get(key, ""), field

    @staticmethod
    def selected_by(name: str) -> dict[str, Any]:
        preset = PRESETS[name]
        cited = {
            citation_field(key): preset.methods.get(key, "") for key, kind in KINDS.items() if kind.method.citations
        }
        return {"methods": list(preset.methods), "needs_correlation": preset.needs_correlation, **cited}

    def folds(self) -> list[Fold]:
        """One is open if it holds an error, or a value that someone else has changed meanwhile."""
        cited = [name for name in self.fields if name.startswith(citation_field(""))]
        groups = {
            ("Test methods", "Set by the standard"): ["methods", *cited, "needs_correlation"],
            ("Site and contract", "Address, contract number, agency"): ["site_address", "contract_number", "agency"],
            ("Reports and e-mail", "Worksheets, failure notices"): ["prints_worksheets", "tells_of_failures"],
            ("Checks and Proctors", "How many the contract asks for"): list(QUOTAS),
            ("Rounding and warnings", "Rounding rule, warning limits"): [
                *("rounding", "least_plausible_pct", "most_plausible_pct")
            ],
        }
        differing = {label for label, _, _ in self.compared or ()}
        return [
            Fold(title, hint, fields, any(each.errors or each.label in differing for each in fields))
            for (title, hint), names in groups.items()
            for fields in [[self[name] for name in names]]
        ]

    def method_boxes(self) -> list[tuple[str, list[Any]]]:
        boxes = list(self["methods"])
        return [
            (title, [box for box in boxes if family == KINDS[box.data["value"]].model.FAMILY])
            for family, title in FAMILIES.items()
        ]

    def _has_only_a_new_standard(self) -> bool:
        """With no JavaScript, the boxes of the old standard come back with the new one."""
        name = self.cleaned_data["preset"]
        was_switched = self.data.get(self["preset"].html_initial_name, name) != name
        return was_switched and not self.selected_by(name).keys() & self.changed_data

    def clean_rounding(self) -> str:
        return str(self.cleaned_data["rounding"] or self.instance.rounding)

    def clean(self) -> None:
        """What a program does not mention stays as it is."""
        super().clean()
        typed, project = self.cleaned_data, self.instance
        if typed.get("units") == "":
            typed["units"] = project.units = units_of(typed.get("preset", ""))
        for name in QUOTAS:
            if name not in self.data:
                typed[name] = getattr(project, name)
            elif typed.get(name) == 0:
                self.add_error(name, "The minimum is 1. Leave it blank if the contract asks for none.")
        least, most = typed.get("least_plausible_pct"), typed.get("most_plausible_pct")
        if least is not None and most is not None and least >= most:
            self.add_error("least_plausible_pct", "The lower warning limit must be under the upper one.")
        if typed.get("preset") and (not typed.get("methods") or self._has_only_a_new_standard()):
            typed |= self.selected_by(typed["preset"])
        elif "preset" not in self.data and not typed.get("methods"):
            typed |= {name: getattr(project, name) for name in SINCE_THE_FIRST_RELEASE if name not in self.data}
            return
        project.methods = typed.get("methods", [])
        project.needs_correlation = typed["needs_correlation"]
        project.citations = {key: cited for key in KINDS if (cited := typed.get(citation_field(key)))}
