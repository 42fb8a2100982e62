"""The parts of a site, and their plans."""

import uuid

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from density.models.specification import Specification
from labsite import clock
from labsite.accounts.models import User
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.projects.models import Project
from proctor.models import Curve


class Area(KeepsHistory):
    HISTORY_TITLE = "Work areas"

    project = models.ForeignKey(Project, models.PROTECT, related_name="areas", db_index=False)
    name = models.CharField(max_length=60, help_text="Such as: Building pad, or Storm line F.")
    specification = models.ForeignKey(
        Specification, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="usual specification"
    )
    curve = models.ForeignKey(
        Curve, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="usual curve"
    )
    finished = models.BooleanField(default=False, help_text="It is no longer offered for new tests.")
    history = history_of_all_but()

    class Meta:
        ordering = ["finished", "name"]
        constraints = [models.UniqueConstraint("project", Lower("name"), name="area_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def plan(self) -> "Plan | None":
        return max(self.plans.all(), key=lambda plan: plan.pk, default=None)


class Plan(models.Model):
    """A picture of an area. A newer one takes its place for new tests. A pin stays on the one it was put on."""

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    area = models.ForeignKey(Area, models.PROTECT, related_name="plans")
    name = models.CharField(max_length=120)
    file = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    added_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.uid])
