from typing import Any

from django import forms

from equipment.models import Item
from labsite.records.lists import DATE


class ItemForm(forms.ModelForm):
    class Meta:
        model = Item
        fields = ["type", "code", "description", "serial_number", "retired_on"]
        widgets = {"retired_on": DATE}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["type"].disabled = True
        else:
            del self.fields["retired_on"]
