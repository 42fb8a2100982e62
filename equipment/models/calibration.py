from collections.abc import Mapping
from typing import Any, ClassVar

from dateutil.relativedelta import relativedelta
from django.db import models

from equipment.methods.tolerance import OUT_OF_TOLERANCE
from equipment.models.items import ITEM_TYPES, Item, Setting
from labsite.accounts.models import User
from labsite.records.basis import Basis
from labsite.records.models import OPEN, Family, Record, State
from labsite.records.models.record import PERFORMED_BY, REMARKS
from labsite.records.refusals import Refused
from labsite.worksheet.lines import Line, Section, Shape, Source
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text

CALIBRATED_ON = Line("tested_on", "Date calibrated", shape=Shape.DATE)
DUE_ON = Line("due_on", "Due date", shape=Shape.DATE, hint="Blank: after the lab's usual interval.")
ITEM = Line("item_name", "Item", shape=Shape.TEXT, source=Source.CARRIED)
IN_FORCE = models.Q(state=State.APPROVED) | models.Q(state=State.SUBMITTED, replaces=None)
"""A calibration is usable once submitted. A correction to one counts once it is approved."""


def interval_setting(kind: str) -> str:
    return f"{kind}.months"


class Calibration(Record):
    FAMILY = Family.CALIBRATION
    PANEL = "equipment/calibration_panel.html"
    ITEM_TYPE: ClassVar[str]
    MONTHS: ClassVar[int] = 12
    """The default interval. Zero is the day of the calibration alone."""
    OPTIONAL: ClassVar[bool] = False
    """An item of its type may do without it."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="calibrations")
    due_on = models.DateField(null=True, blank=True, help_text="As typed. Blank leaves it to the interval.")
    valid_until = models.DateField()
    failed = models.BooleanField(default=False, help_text="A measured value is outside its tolerance.")

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Calibration", (ITEM, CALIBRATED_ON, *([DUE_ON] if cls.MONTHS else []))),)

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (Section("Remarks", (REMARKS, PERFORMED_BY)),)

    @property
    def citation(self) -> str:
        return f"{self.subject}, {self.label.lower()} of {self.tested_on}, due {self.valid_until}"

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        key = asked.get("item", "")
        item = Item.objects.filter(pk=key).first() if key.isascii() and key.isdigit() and len(key) < 18 else None
        if item is None or item.type != self.ITEM_TYPE:
            raise Refused(f"Start this from the page of a {ITEM_TYPES[self.ITEM_TYPE].lower()}, under Equipment.")
        self.item = item

    def entry_problems(self) -> dict[str, str]:
        if self.due_on and self.due_on < self.tested_on:
            return {"due_on": f"The due date is before the calibration's own, {self.tested_on}."}
        return {}

    def gather(self) -> Basis:
        settings = dict(Setting.objects.values_list("name", "value"))
        months = int(settings.get(interval_setting(self.kind), self.MONTHS))
        self.valid_until = self.due_on or self.tested_on + relativedelta(months=months)
        limits = [line for line in self.method.lines.values() if line.setting and line.name in settings]
        return Basis(readings={line.name: plain_text(settings[line.name]) for line in limits})

    def conclude(self) -> None:
        self.subject = self.item.name
        self.values.update(item_name=self.item.name, due_on=self.valid_until.isoformat())
        self.failed = any(found["code"] == OUT_OF_TOLERANCE for found in self.outcome["findings"])

    def dependents(self) -> models.QuerySet:
        of_item = Calibration.objects.filter(item=self.item_id, kind=self.kind)
        return Record.objects.filter(state__in=OPEN, uses__used__in=of_item).exclude(lineage=self.lineage).distinct()

    def panel(self, user: User) -> dict[str, Any]:
        return {}
