from django.db import models

from labsite.records.models.record import Record


class Rework(models.Model):
    """Marks an unapproved record whose stored results are behind what it rests on, until the worker reaches it."""

    record = models.OneToOneField(Record, models.PROTECT, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.record.label} is to be worked again"
