from django.db import models

from labsite.records.models import Record


class Receipt(models.Model):
    """One send from a tablet that was carried out. If its answer was lost, the repeat finds this and writes nothing."""

    send = models.UUIDField(primary_key=True)
    record = models.ForeignKey(Record, models.PROTECT, related_name="+", db_index=False)
    version = models.PositiveIntegerField(help_text="Of the record, once the send was done.")
    refusal = models.TextField(blank=True, help_text="Why it was saved but not submitted.")
    copy = models.CharField(max_length=36, blank=True, help_text="Which tablet's copy of the sheet it came from.")
    step = models.PositiveBigIntegerField(null=True, help_text="Its place among the sends of that copy.")
    last_act = models.PositiveBigIntegerField(
        null=True, help_text="Where it came in a file: the key of the last line of history that it wrote."
    )

    def __str__(self) -> str:
        return str(self.send)
