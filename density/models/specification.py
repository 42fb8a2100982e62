import uuid
from dataclasses import fields
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from density.methods.retest import same_limits
from density.methods.verdict import Limits
from labsite import clock
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.projects.models import Project
from labsite.worksheet.exact import Exact
from proctor.methods.effort import EFFORTS


class Specification(models.Model):
    """One revision. A change adds a row, so that each test keeps the limits that judged it."""

    LIMITS = tuple(field.name for field in fields(Limits))
    FIGURES = tuple(field.name for field in fields(Limits) if field.type is Exact)

    project = models.ForeignKey(Project, models.PROTECT, related_name="specifications")
    lineage = models.UUIDField(default=uuid.uuid4)
    revision = models.PositiveIntegerField(default=0)
    latest = models.BooleanField(default=True)
    name = models.CharField(max_length=60, help_text="Such as: Embankment, or Top 0.3 m.")
    effort = models.CharField(max_length=8, choices=EFFORTS, blank=True, help_text="Blank where it is not stated.")
    least_pct = ReadingField("minimum percent compaction")
    most_pct = ReadingField("maximum percent compaction", help_text="Blank for no upper limit.")
    most_dry_pct = ReadingField(signed=True)
    most_wet_pct = ReadingField(signed=True)
    most_dry_share_pct = ReadingField(signed=True)
    most_wet_share_pct = ReadingField(signed=True)
    least_moisture_pct = ReadingField()
    most_moisture_pct = ReadingField()
    whole_percent = models.BooleanField(
        "judge compaction to a whole percent", default=False, help_text="Then 94.51 % meets 95 %, and 94.49 % fails."
    )
    corrects = models.BooleanField(default=False, help_text="The revision before it was typed wrongly.")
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
        return _limits(tuple(getattr(self, name) for name in self.FIGURES), self.whole_percent, self.effort)

    def current(self) -> "Specification":
        return self if self.latest else Specification.objects.get(lineage=self.lineage, latest=True)

    def bears_on(self) -> Q:
        """Picks out the tests that any revision of it judges, and those in an area where it is the usual one."""
        return Q(specification__lineage=self.lineage) | Q(area__specification__lineage=self.lineage)

    def in_force_at(self, moment: datetime) -> "Specification | None":
        """The revision that was the latest then."""
        return Specification.objects.filter(lineage=self.lineage, made_at__lte=moment).order_by("revision").last()

    def corrected(self) -> "Specification":
        """The revision that holds for the tests that this one judged: its last correction before the contract changed.

        A revision that only renames it, or retires it, is neither.
        """
        later = Specification.objects.filter(lineage=self.lineage, revision__gt=self.revision).order_by("revision")
        found = before = self
        for each in () if self.latest else later:
            if each.corrects:
                found = each
            elif not same_limits(before.limits, each.limits):
                break
            before = each
        return found


@lru_cache(maxsize=256)
def _limits(figures: tuple[Decimal | None, ...], whole_percent: bool, effort: str) -> Limits:
    named = dict(zip(Specification.FIGURES, map(Exact, figures), strict=True))
    return Limits(**named, whole_percent=whole_percent, effort=effort)
