import uuid

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from density.methods.verdict import Limits
from labsite import clock
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.projects.models import Project
from labsite.worksheet.exact import Exact


class Specification(models.Model):
    """One revision. A change adds a row, so that each test keeps the limits that judged it."""

    LIMITS = ("least_pct", "most_pct", "most_dry_pct", "most_wet_pct", "whole_percent")

    project = models.ForeignKey(Project, models.PROTECT, related_name="specifications")
    lineage = models.UUIDField(default=uuid.uuid4)
    revision = models.PositiveIntegerField(default=0)
    latest = models.BooleanField(default=True)
    name = models.CharField(max_length=60, help_text="Such as: Embankment, or Top 0.3 m.")
    least_pct = ReadingField("least percent compaction")
    most_pct = ReadingField("greatest percent compaction", help_text="Blank for no upper limit.")
    most_dry_pct = ReadingField(
        "moisture may be this far below optimum",
        signed=True,
        help_text="In points of moisture. Blank for no limit; 0 for no drier than optimum.",
    )
    most_wet_pct = ReadingField("moisture may be this far above optimum", signed=True, help_text="Blank for no limit.")
    whole_percent = models.BooleanField(
        "judge compaction to a whole percent", default=False, help_text="Then 94.5 % meets 95 %."
    )
    retired = models.BooleanField(default=False, help_text="It is no longer offered for new tests.")
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["name", "-revision"]
        constraints = [
            models.UniqueConstraint(fields=["lineage", "revision"], name="specification_revision_once"),
            models.UniqueConstraint("project", Lower("name"), condition=Q(latest=True), name="specification_name_once"),
            models.CheckConstraint(condition=Q(least_pct__isnull=False), name="specification_has_least"),
        ]

    def __str__(self) -> str:
        return f"{self.name} (rev. {self.revision})" if self.revision else self.name

    @property
    def limits(self) -> Limits:
        least, most, dry, wet = (Exact(getattr(self, name)) for name in self.LIMITS[:4])
        return Limits(least, most, dry, wet, self.whole_percent)

    def current(self) -> "Specification":
        return self if self.latest else Specification.objects.get(lineage=self.lineage, latest=True)
