"""Model and form fields for numbers as people type them."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import models

from labsite.worksheet.numbers import LIMIT, MOST_PLACES, NumberError, check_reading, parse_number, plain_text


class NumberField(forms.DecimalField):
    widget = forms.TextInput

    def __init__(self, *, signed: bool = False, **kwargs: Any) -> None:
        self.signed = signed
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "autocomplete": "off"}

    def prepare_value(self, value: Any) -> Any:
        return plain_text(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return Decimal(plain_text(check_reading(parse_number(str(value)), signed=self.signed)))
        except NumberError as problem:
            raise forms.ValidationError(str(problem)) from problem


class ReadingField(models.DecimalField):
    """A reading as it was typed. It may be blank; the database refuses one that is negative or huge."""

    OPTIONS = {"max_digits": 6 + MOST_PLACES, "decimal_places": MOST_PLACES, "null": True, "blank": True}

    def __init__(self, *args: Any, signed: bool = False, **kwargs: Any) -> None:
        self.signed = signed
        super().__init__(*args, **(self.OPTIONS | kwargs))

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        kwargs = {key: value for key, value in kwargs.items() if key not in self.OPTIONS}
        return name, path, args, kwargs | ({"signed": True} if self.signed else {})

    def db_check(self, connection: Any) -> str:
        column = connection.ops.quote_name(self.column)
        return f"{column} >= {-LIMIT if self.signed else 0} AND {column} < {LIMIT}"

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        kwargs.setdefault("form_class", NumberField)
        return super().formfield(*args, signed=self.signed, **kwargs)
