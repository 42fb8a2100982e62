from django.db import models

from labsite.records.models import Record


class Receipt(models.Model):
    """One send from a tablet that was carried out. If its answer was lost, the repeat finds this and writes nothing."""

    send = models.UUIDField(primary_key=True)
    record = models.ForeignKey(Record, models.PROTECT, related_name="+", db_index=False)
    version = models.PositiveIntegerField(help_text="Of the record, once the send was done.")
    refusal = models.TextField(blank=True, help_text="Why it was saved but not submitted.")

    def __str__(self) -> str:
        return str(self.send)
