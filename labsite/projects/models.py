from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models.signals import m2m_changed
from django.dispatch import receiver
from django.urls import reverse

from labsite.accounts.models import User
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.worksheet.rounding import HALF_EVEN, HALF_UP
from labsite.worksheet.units import SI, US


class ProjectQuerySet(models.QuerySet["Project"]):
    def visible_to(self, user: User) -> "ProjectQuerySet":
        return self if user.reviews else self.filter(members=user)


class Project(KeepsHistory):
    HISTORY_TITLE = "Projects"
    UNITS = [(SI, "SI: kg/m³, metres"), (US, "US: pcf, feet")]

    ROUNDINGS = [(HALF_EVEN, "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"), (HALF_UP, "Up: 97.65 is 97.7")]

    number = models.CharField(max_length=30, unique=True)
    name = models.CharField(max_length=150)
    contract_number = models.CharField(max_length=50, blank=True)
    client = models.CharField(max_length=150, blank=True, help_text="Who the lab works for.")
    site_address = models.CharField(max_length=200, blank=True)
    contractor = models.CharField(max_length=150, blank=True)
    agency = models.CharField(max_length=150, blank=True)
    units = models.CharField(
        max_length=2,
        choices=UNITS,
        default=SI,
        help_text="Fixed once the project has a record. An agency's own form keeps its own.",
    )
    methods = models.JSONField(
        default=list, blank=True, help_text="Their keys. Empty for the agency's that its units suit."
    )
    citations = models.JSONField(
        default=dict, blank=True, help_text="By method: the standard that it is said to follow."
    )
    needs_correlation = models.BooleanField(
        "a gauge or a microwave needs a correlation",
        default=False,
        help_text="As in Alberta: it counts on a soil only after paired tests have compared it with direct ones.",
    )
    prints_worksheets = models.BooleanField(
        "worksheets in a daily report", null=True, blank=True, help_text="A project book always has them."
    )
    tells_of_failures = models.BooleanField(
        "e-mail each failure as it is submitted", default=False, help_text="To the distribution list, as preliminary."
    )
    members = models.ManyToManyField(User, related_name="projects", blank=True)
    rounding = models.CharField(
        "an exact half is rounded",
        max_length=10,
        choices=ROUNDINGS,
        default=HALF_EVEN,
        help_text="Reports print the rule. Approved records keep the one that they were calculated with.",
    )
    least_plausible_pct = models.DecimalField(
        "warn under this percent compaction", max_digits=4, decimal_places=1, default=Decimal(75)
    )
    most_plausible_pct = models.DecimalField(
        "warn over this percent compaction", max_digits=4, decimal_places=1, default=Decimal(105)
    )
    test_spacing = models.PositiveIntegerField(
        "longest stretch with no test",
        null=True,
        blank=True,
        help_text="In metres or feet. The project's picture marks longer ones. Blank: 300 m or 1000 ft.",
    )
    check_every = models.PositiveSmallIntegerField(
        "gauge tests to each check test", null=True, blank=True, help_text="A check is a sand cone or an oven moisture."
    )
    proctor_each_volume = models.PositiveIntegerField(
        "volume of fill to each Proctor", null=True, blank=True, help_text="In m³ or yd³."
    )
    closed = models.BooleanField(default=False, help_text="A closed project takes no new tests, and stays readable.")

    objects = ProjectQuerySet.as_manager()
    history = history_of_all_but()

    class Meta:
        ordering = ["closed", "number"]
        constraints = [
            models.CheckConstraint(condition=models.Q(units__in=[SI, US]), name="project_units_known"),
            models.CheckConstraint(
                condition=models.Q(least_plausible_pct__lt=models.F("most_plausible_pct")),
                name="project_plausible_range",
                violation_error_message="The lower warning limit must be under the upper one.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    def extras(self) -> dict[str, Any]:
        return {"members": sorted(self.members.values_list("pk", flat=True))}

    def extra_in_words(self, name: str, value: Any) -> str:
        return ", ".join(User.objects.filter(pk__in=value).values_list("name", flat=True))

    @property
    def longest_gap(self) -> int:
        return self.test_spacing or (1000 if self.units == US else 300)


@receiver(m2m_changed, sender=Project.members.through)
def note_members(instance: Any, action: str, reverse: bool, pk_set: set[int] | None, **signal: Any) -> None:
    """From a person's page as well as from the project's."""
    if action.startswith("post_"):
        keys = pk_set if reverse else {instance.pk}
        for project in Project.objects.all() if keys is None else Project.objects.filter(pk__in=keys):
            project.save()
