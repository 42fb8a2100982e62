"""The lab's equipment, and what happens to it between calibrations."""

from typing import Any

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from labsite import clock
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.reading_once import read_once
from labsite.records.models import Family
from labsite.records.working.registry import METHODS, Kind, kinds_of
from labsite.worksheet.lines import Line
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import BALANCE_UNITS


def calibration_models() -> list[Any]:
    return [kind.model for kind in kinds_of(Family.CALIBRATION)]


@read_once
def item_types() -> dict[str, str]:
    """Each type that a registered calibration names. A sheet chooses an item on a line named by the type's key."""
    return dict(pair for model in calibration_models() for pair in (model.ITEM, model.PARTNER) if pair)


OTHER_LIMITS: list[Line] = []
"""Those that belong to no one method."""


class Item(KeepsHistory):
    HISTORY_TITLE = "Equipment"
    history = history_of_all_but()

    type = models.CharField(max_length=20, choices=item_types)
    code = models.CharField("number", max_length=30, help_text="As marked on the item, such as V-1.")
    description = models.CharField(max_length=150, blank=True)
    model = models.CharField("make and model", max_length=60, blank=True)
    serial_number = models.CharField(max_length=60, blank=True)
    retired_on = models.DateField(
        null=True, blank=True, help_text="Its last day of use. It is not offered for later tests."
    )

    class Meta:
        ordering = ["type", "code"]
        constraints = [
            models.UniqueConstraint(
                "type", Lower("code"), name="item_code_once", violation_error_message="That number is already in use."
            )
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("item", args=[self.pk])

    @property
    def name(self) -> str:
        return f"{item_types()[self.type]} {self.code}"

    @property
    def calibration_kinds(self) -> list[Kind]:
        kinds: list[Any] = kinds_of(Family.CALIBRATION)
        return [kind for kind in kinds if self.type in (kind.model.ITEM[0], *kind.model.PARTNER[:1])]


class Incident(KeepsHistory):
    """An event that ends a calibration early (ATT-8 3.1 step 2, ATT-23 hint 6)."""

    class What(models.TextChoices):
        BALLOON_CHANGED = "balloon-changed"
        NEW_JOB = "new-job"
        DAMAGED = "damaged"
        REPAIRED = "repaired"
        MOVED = "moved"

    HISTORY_TITLE = "Equipment events"
    history = history_of_all_but()
    PRESSURE_ONLY = (What.BALLOON_CHANGED, What.NEW_JOB)

    item = models.ForeignKey(Item, models.PROTECT, related_name="incidents")
    what = models.CharField("what happened", max_length=20, choices=What)
    happened_on = models.DateField("date")
    note = models.CharField(max_length=300, blank=True)
    logged_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    logged_at = models.DateTimeField(default=clock.now)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["happened_on", "pk"]

    def __str__(self) -> str:
        return f"{self.get_what_display().lower()} on {self.happened_on}"


class Tare(KeepsHistory):
    """A numbered pan or container. A sheet keeps the weight that it was given, whatever is changed here later."""

    HISTORY_TITLE = "Tares"
    history = history_of_all_but()

    number = models.CharField(max_length=20)
    weight = ReadingField()
    unit = models.CharField(max_length=2, choices=BALANCE_UNITS, default="g")
    weighed_on = models.DateField()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(
                Lower("number"), "unit", name="tare_once", violation_error_message="That number already has a tare."
            )
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def weight_text(self) -> str:
        return plain_text(self.weight, 1)


class Setting(KeepsHistory):
    """An interval or a limit that the lab has changed from its default."""

    HISTORY_TITLE = "Intervals and limits"
    history = history_of_all_but()

    name = models.CharField(max_length=60, unique=True)
    value = ReadingField()

    def __str__(self) -> str:
        return setting_labels().get(self.name, self.name)


def interval_setting(kind: str) -> str:
    return f"{kind}.months"


def editable_limits() -> list[Line]:
    of_methods = [
        line for method in METHODS.values() for line in method.lines.values() if line.setting and line.default
    ]
    return [*of_methods, *OTHER_LIMITS]


def setting_labels() -> dict[str, str]:
    kinds = kinds_of(Family.CALIBRATION)
    limits = editable_limits()
    labels = {interval_setting(kind.key): f"{kind.method.name}: months until due" for kind in kinds}
    return labels | {line.name: f"{line.label}, {line.symbol}" for line in limits}


@read_once
def lab_limits(method: Method) -> dict[str, str]:
    """Those of the method's limits that the lab has changed, as readings."""
    names = [line.name for line in method.lines.values() if line.setting and line.default]
    changed = Setting.objects.filter(name__in=names).values_list("name", "value")
    return {name: plain_text(value) for name, value in changed}
