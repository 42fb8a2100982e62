from typing import Any

from django.apps import apps
from django.db import models

from labsite.records.models.history import Event
from labsite.records.models.record import Record


class Doubt(models.Model):
    """How an approved record differs from what a new sheet of its readings would say.

    It ends when a supervisor decides on the record, or when the difference changes or goes away.
    """

    class Scope(models.TextChoices):
        RESULT = "result", "A result or a finding differs"
        WORKINGS = "workings", "Only a line on the way to the result differs"
        INHERITED = "inherited", "It only rests on a record that is in doubt"

    record = models.ForeignKey(Record, models.PROTECT, related_name="doubts")
    cause_model = models.CharField(max_length=60, help_text="With `cause_key`: a record, an item or an item's event.")
    cause_key = models.BigIntegerField(null=True)
    words = models.TextField(help_text="The cause as it was named then. Nothing is matched by it.")
    difference = models.JSONField(default=dict, help_text="See `working/comparing.py`. Empty from an earlier release.")
    scope = models.CharField(max_length=10, choices=Scope, default=Scope.RESULT.value)
    raised = models.ForeignKey(Event, models.PROTECT, related_name="+", db_index=False)
    ended = models.ForeignKey(
        Event, models.PROTECT, null=True, related_name="+", help_text="Kept, withdrawn, replaced, superseded or voided."
    )

    class Meta:
        indexes = [models.Index(fields=["record"], condition=models.Q(ended=None), name="doubt_open")]

    def __str__(self) -> str:
        return f"{self.record.label}: {self.words}"

    @property
    def cause(self) -> Any:
        return apps.get_model(self.cause_model).objects.get(pk=self.cause_key) if self.cause_model else None

    @staticmethod
    def pointing_at(cause: models.Model) -> dict[str, Any]:
        model = Record if isinstance(cause, Record) else type(cause)
        return {"cause_model": model._meta.label_lower, "cause_key": cause.pk}
