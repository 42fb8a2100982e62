from django.db import models
from django.db.models import Q

from density.methods.verdict import FAIL
from labsite.projects.models import Project
from labsite.records.models import OPEN, Record, State

FAILED_UNAPPROVED = Q(state__in=OPEN) & (Q(state=State.SUBMITTED, verdict=FAIL) | (Q(replaces=None) & ~Q(failed_as=[])))
"""A test that has failed stays a failure until it is approved, though it now passes or has no result."""


class Failure(models.Model):
    """An approved test that failed, and what became of it. `failures.settle` derives it from tests and history."""

    test = models.OneToOneField(Record, models.PROTECT, primary_key=True, related_name="failure")
    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    place = models.UUIDField(null=True, help_text="The lineage of the first test there, which its retests share.")
    is_open = models.BooleanField()
    closed_by = models.ForeignKey(
        Record, models.PROTECT, null=True, related_name="+", help_text="The retest that it cites."
    )
    why = models.CharField(max_length=200)
    standing = models.TextField(help_text="Its retests, or who accepted it and why.")

    class Meta:
        indexes = [models.Index(fields=["project"], condition=models.Q(is_open=True), name="failure_open")]

    def __str__(self) -> str:
        return f"{self.test.label}: {self.why}"
