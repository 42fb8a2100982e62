import uuid

from django.db import models
from django.urls import reverse

from labsite import clock
from labsite.accounts.models import User
from labsite.records.models.record import Record


class Attachment(models.Model):
    """A certificate or a photo. It belongs to every revision of its record, and cannot be changed or removed."""

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    record = models.ForeignKey(Record, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=120)
    caption = models.CharField(max_length=200, blank=True)
    file = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    added_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.uid])

    @property
    def is_picture(self) -> bool:
        return self.name.endswith(".jpg")
