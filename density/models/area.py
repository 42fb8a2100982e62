"""The parts of a site, and their plans."""

import uuid

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from density.methods.coverage import RULE_NAMES, Rules
from density.models.sized import Sized
from density.models.specification import Specification
from labsite import clock
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.projects.models import Project
from labsite.worksheet.exact import Exact
from proctor.models import Curve


class Area(KeepsHistory, Sized):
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
    shared_plan = models.ForeignKey(
        "Plan", models.PROTECT, null=True, blank=True, related_name="+", help_text="A plan that another area uploaded."
    )
    takes_unassigned = models.BooleanField("also count the tests that name no work area", default=False)
    # The contract's test frequency, in the project's units.
    test_each_surface = ReadingField()
    test_each_length = ReadingField()
    least_per_lift = models.PositiveSmallIntegerField("minimum tests on a lift", null=True, blank=True)
    longest_gap = ReadingField("longest stretch with no test")
    test_each_volume = ReadingField()
    longest_rise = ReadingField("maximum rise with no test")
    least_mean_pct = ReadingField("minimum mean compaction")
    history = history_of_all_but()

    class Meta:
        ordering = ["finished", "name"]
        constraints = [models.UniqueConstraint("project", Lower("name"), name="area_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def plan(self) -> "Plan | None":
        return self.shared_plan or max(self.plans.all(), key=lambda plan: plan.pk, default=None)

    def plans_used(self) -> list["Plan"]:
        """Every plan that a pin in this area may be on. The one for new tests is last."""
        used = models.Q(area=self) | models.Q(pk__in=self.history.values("shared_plan"))
        return sorted(Plan.objects.filter(used), key=lambda plan: (plan == self.plan, plan.pk))

    @property
    def rules(self) -> Rules:
        return Rules(*(Exact(getattr(self, name)) for name in RULE_NAMES))

    @property
    def has_rules(self) -> bool:
        return any(getattr(self, name) is not None for name in RULE_NAMES)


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
