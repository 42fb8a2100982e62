from django.conf import settings
from django.db import models
from django.utils import timezone


class Mail(models.Model):
    """One message to one address. It waits here until a mail server takes it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        REFUSED = "refused"
        WITHDRAWN = "withdrawn"

    recipient = models.EmailField()
    subject = models.CharField(max_length=300)
    body = models.TextField()
    blocks = models.JSONField(default=list, help_text="What the body was made from. Empty in an earlier release's.")
    sender = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False, help_text="Gets replies."
    )
    attachment = models.CharField(max_length=200, blank=True, help_text="A PDF's name in file storage.")
    attachment_name = models.CharField(max_length=120, blank=True)
    secret = models.BooleanField(default=False, help_text="The body holds a password link, and is wiped once sent.")
    message_id = models.CharField(max_length=200)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    queued_at = models.DateTimeField(default=timezone.now)
    next_try_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.CharField(max_length=300, blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "next_try_at"])]

    def __str__(self) -> str:
        return f"{self.subject} to {self.recipient}"
