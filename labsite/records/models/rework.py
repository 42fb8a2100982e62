import uuid

from django.db import models

from labsite.records.models.record import Record


class Rework(models.Model):
    """Marks a record that a change could touch, until it is worked again or, if it is approved, compared."""

    record = models.OneToOneField(Record, models.PROTECT, primary_key=True, related_name="+")
    mark = models.UUIDField(default=uuid.uuid4, db_index=True, help_text="Names the last transaction that marked it.")

    def __str__(self) -> str:
        return f"{self.record.label} is to be worked again"
