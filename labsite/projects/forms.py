from typing import Any

from django import forms

from labsite.accounts.models import Role, User
from labsite.fields import NumberField
from labsite.projects.models import Project


class MemberField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name} ({obj.role})"


class ProjectForm(forms.ModelForm):
    members = MemberField(
        User.objects.filter(role__in=[Role.TECHNICIAN, Role.CONTRACTOR]),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Technicians work on their projects; contractors see their approved records. Supervisors see all.",
    )

    class Meta:
        model = Project
        fields = [
            *("number", "name", "contract_number", "contractor", "agency", "units", "members", "rounding"),
            *("least_plausible_pct", "most_plausible_pct", "test_spacing", "closed"),
        ]
        field_classes = {"least_plausible_pct": NumberField, "most_plausible_pct": NumberField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["rounding"].required = False
        self.fields["rounding"].choices = Project.ROUNDINGS  # type: ignore[attr-defined]
        if not self.instance.pk:
            del self.fields["closed"]
        elif self.instance.records.exists():
            self.fields["units"].disabled = True

    def clean_rounding(self) -> str:
        return str(self.cleaned_data["rounding"] or self.instance.rounding)
