from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from equipment.models import Incident, Item, Setting, Tare
from equipment.models.items import editable_limits, interval_setting, setting_labels
from labsite.fields import NumberField
from labsite.history.versions import VersionedForm
from labsite.records.models import Family
from labsite.records.showing.lists import DATE
from labsite.records.working.registry import kinds_of


def not_in_the_future(day: Any) -> None:
    if day > timezone.localdate():
        raise forms.ValidationError(f"{day} is in the future.")


class ItemForm(VersionedForm, forms.ModelForm):
    class Meta:
        model = Item
        fields = ["type", "code", "description", "model", "serial_number", "retired_on"]
        widgets = {"retired_on": DATE}

    def __init__(self, *args: Any, may_end_doubts: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["type"].disabled = True
            if self.instance.retired_on and not may_end_doubts:
                self.fields["retired_on"].disabled = True
                self.fields["retired_on"].help_text = "Only a supervisor can change or clear it."
        else:
            del self.fields["retired_on"]


class IncidentForm(forms.ModelForm):
    happened_on = forms.DateField(label="Date", widget=DATE, initial=timezone.localdate, validators=[not_in_the_future])

    class Meta:
        model = Incident
        fields = ["what", "happened_on", "note"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        what: Any = self.fields["what"]
        if self.instance.item.type != "volutester":
            what.choices = [choice for choice in what.choices if choice[0] not in Incident.PRESSURE_ONLY]


class TareForm(VersionedForm, forms.ModelForm):
    weighed_on = forms.DateField(widget=DATE, initial=timezone.localdate, validators=[not_in_the_future])

    class Meta:
        model = Tare
        fields = ["number", "weight", "unit", "weighed_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["weight"].required = True


class SettingsForm(VersionedForm, forms.Form):
    """Each kind's interval, and each limit that no method fixes. A blank one stays as it is."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        saved, labels = dict(Setting.objects.values_list("name", "value")), setting_labels()
        kinds: list[Any] = kinds_of(Family.CALIBRATION)
        for kind in kinds:
            if kind.model.MONTHS:
                name = interval_setting(kind.key)
                months = int(saved.get(name, kind.model.MONTHS))
                self.fields[name] = forms.IntegerField(
                    required=False, label=labels[name], min_value=1, max_value=120, initial=months
                )
        for line in editable_limits():
            self.fields[line.name] = NumberField(
                required=False, label=labels[line.name], initial=saved.get(line.name, Decimal(line.default))
            )

    def save(self) -> None:
        for name in self.changed_data:
            if self.cleaned_data[name] is not None:
                Setting.objects.update_or_create(name=name, defaults={"value": self.cleaned_data[name]})
