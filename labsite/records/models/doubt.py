from typing import Any

from django.apps import apps
from django.db import models

from labsite.records.models.history import Event
from labsite.records.models.record import Record


class Doubt(models.Model):
    """A reason, found after its approval, why a record may be wrong. Only a supervisor's decision ends it."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="doubts")
    cause_model = models.CharField(max_length=60, help_text="With `cause_key`: a record, an item or an item's event.")
    cause_key = models.BigIntegerField(null=True)
    words = models.TextField(help_text="The cause as it was named then. Nothing is matched by it.")
    raised = models.ForeignKey(Event, models.PROTECT, related_name="+", db_index=False)
    ended = models.ForeignKey(
        Event, models.PROTECT, null=True, related_name="+", help_text="Kept, withdrawn, superseded or voided."
    )

    def __str__(self) -> str:
        return f"{self.record.label}: {self.words}"

    @property
    def cause(self) -> Any:
        return apps.get_model(self.cause_model).objects.get(pk=self.cause_key) if self.cause_model else None

    @staticmethod
    def pointing_at(cause: models.Model) -> dict[str, Any]:
        model = Record if isinstance(cause, Record) else type(cause)
        return {"cause_model": model._meta.label_lower, "cause_key": cause.pk}
