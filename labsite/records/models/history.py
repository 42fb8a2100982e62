from django.db import models

from labsite import clock
from labsite.accounts.models import User
from labsite.records.models.record import Record


class Action(models.TextChoices):
    CREATED = "created"
    CHANGED = "changed"
    REWORKED = "reworked", "Worked again"
    SUBMITTED = "submitted"
    RECALLED = "recalled", "Taken back"
    RETURNED = "returned"
    APPROVED = "approved"
    REVISED = "revised", "Revision started"
    SUPERSEDED = "superseded"
    VOIDED = "voided"
    DISCARDED = "discarded"
    ATTACHED = "attached", "File attached"
    DOUBTED = "doubted", "Put in doubt"
    CLEARED = "cleared", "Doubt withdrawn"
    KEPT = "kept", "Kept as approved"
    ACCEPTED = "accepted", "Failure accepted"
    REOPENED = "reopened", "Failure reopened"
    TOLD = "told", "Preliminary result given"


class Event(models.Model):
    """One line of a record's history. The database refuses to change or delete it."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="events")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    user_name = models.CharField(max_length=100, blank=True, help_text="As it was then.")
    at = models.DateTimeField(default=clock.now)
    action = models.CharField(max_length=12, choices=Action)
    reason = models.TextField(blank=True)
    changes = models.JSONField(default=list, help_text="Each is a line's label, its old value and its new one.")
    about = models.ForeignKey(Record, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [
            models.Index(fields=["action"], condition=models.Q(action=action), name=f"event_{action}")
            for action in ("doubted", "reopened")
        ]

    def __str__(self) -> str:
        return f"{self.record.label} {self.action}"
