from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery

from labsite import clock
from labsite.accounts.models import User
from labsite.records.facts.basis import Basis
from labsite.records.models.record import IN_FORCE, Record, State


class Action(models.TextChoices):
    CREATED = "created"
    CHANGED = "changed"
    REWORKED = "reworked", "Recalculated"
    SUBMITTED = "submitted"
    RECALLED = "recalled", "Recalled"
    RETURNED = "returned"
    APPROVED = "approved"
    REVISED = "revised", "Revision started"
    SUPERSEDED = "superseded"
    VOIDED = "voided"
    DISCARDED = "discarded"
    ATTACHED = "attached", "File attached"
    DOUBTED = "doubted", "Put under review"
    CLEARED = "cleared", "Current again"
    KEPT = "kept", "Kept as approved"
    ACCEPTED = "accepted", "Failure accepted"
    REOPENED = "reopened", "Failure reopened"
    TOLD = "told", "Preliminary result given"


STATE_AFTER = {
    **dict.fromkeys((Action.CREATED, Action.REVISED, Action.RECALLED, Action.RETURNED), State.DRAFT),
    Action.SUBMITTED: State.SUBMITTED,
    Action.APPROVED: State.APPROVED,
    Action.SUPERSEDED: State.SUPERSEDED,
    Action.VOIDED: State.VOID,
    Action.DISCARDED: State.DISCARDED,
}
"""By each action that is a move."""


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


def last_moved_by(action: Action, last_event: Any) -> Q:
    """Picks out the records whose last move, up to that line of history, was this one."""
    moves = Event.objects.filter(record=OuterRef("record"), action__in=STATE_AFTER, pk__lte=last_event)
    own = Event.objects.filter(record=OuterRef("pk"), action=action, pk__lte=last_event)
    return Q(Exists(own.exclude(Exists(moves.filter(pk__gt=OuterRef("pk"))))))


def returns_of(record: Record | OuterRef) -> models.QuerySet:
    """The comments with which it was returned, the latest first."""
    return Event.objects.filter(record=record, action=Action.RETURNED).order_by("-pk").values_list("reason", flat=True)


def in_force_for(record: Record, basis: Basis) -> Q:
    """`IN_FORCE`, as it was at the record's approval where the basis is the one of that time."""
    if not basis.as_approved:
        return IN_FORCE
    approval = Subquery(Event.objects.filter(record=record.pk, action=Action.APPROVED).values("pk")[:1])
    return last_moved_by(Action.APPROVED, approval) | (last_moved_by(Action.SUBMITTED, approval) & Q(revision=0))
