import uuid
from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labsite.accounts.models import User
from labsite.worker import still_working

LEASE = timedelta(seconds=45)
"""How long a silent worker keeps a job, before another takes it over."""


class Job(models.Model):
    """Work that is too long for a web request. Its user watches it, and may download what it made."""

    class State(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        FAILED = "failed"

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    maker = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    queued_at = models.DateTimeField(default=timezone.now)
    held_until = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True, help_text="What it did, or why it failed.")
    file = models.CharField(max_length=200, blank=True)
    file_name = models.CharField(max_length=120, blank=True)
    next_url = models.CharField(max_length=200, blank=True)

    class Meta:
        indexes = [models.Index(fields=["state", "held_until"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.uid])

    def report_progress(self, share: float) -> None:
        still_working()
        percent = min(99, int(100 * share))
        if percent != self.percent:
            self.percent = percent
            Job.objects.filter(pk=self.pk).update(percent=percent)
