from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.db import models

from equipment.methods import container_volume
from equipment.models.calibration import Calibration
from equipment.models.items import Item
from equipment.models.using import item_key, take_calibration
from equipment.validity import standing
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE, Row
from labsite.worksheet.findings import INCOMPLETE, error
from labsite.worksheet.lines import Section, link
from labsite.worksheet.method import Method


class SandCalibration(Calibration):
    """Its item is the cone-and-plate, and its partner the bag of sand."""

    ITEM = ("cone", "Cone and plate")
    PARTNER = ("sand", "Bag of sand")
    ON_SITE = True

    container = item_key()
    mass_unit = models.CharField(max_length=2, default="g")

    def __str__(self) -> str:
        return f"{self.item} with {self.partner}, calibrated {self.tested_on}"

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        (own,) = super().heading(method, units)
        return (Section(own.title, (*own.lines, link("partner", "Bag of sand"), link("container", "Container"))),)

    @classmethod
    def valid_pairs(cls, day: date, begun_at: datetime) -> list["SandCalibration"]:
        """For each cone and bag, the calibration that holds on that day, if one does."""
        made = cls.objects.filter(IN_FORCE, tested_on__lte=day, valid_until__gte=day).defer("outcome")
        candidates = list(made.select_related("item", "partner").order_by("-tested_on", "-pk"))
        pairs = {(each.item, each.partner) for each in candidates}
        held = [standing(cone, candidates[0].kind, day, begun_at, bag) for cone, bag in pairs]
        valid = {found.calibration.pk for found in held if found.calibration and not found.problem}
        return [each for each in candidates if each.pk in valid]

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        super().start(user, asked)
        key = asked.get("partner", "")
        self.partner = self.linkable("partner").filter(pk=key).first() if key.isdecimal() and len(key) < 18 else None

    def linkable(self, name: str) -> models.QuerySet:
        return Item.objects.filter(type=self.PARTNER[0] if name == "partner" else name)

    def offered(self, name: str) -> list[Any]:
        return list(self.linkable(name).exclude(retired_on__lt=self.tested_on))

    def gather(self) -> Basis:
        basis = super().gather()
        if self.partner is None:
            basis.findings.append(error(INCOMPLETE, "Bag of sand is not chosen.", "partner"))
        if container := take_calibration(self, basis, self.container, container_volume.METHOD.key, figures=True):
            basis.readings |= container.figures.carried("volume_cm3", "container_volume")
        return basis


class SandTrial(Row):
    record = models.ForeignKey(SandCalibration, models.PROTECT, related_name="row_set", db_index=False)
    m1 = ReadingField()
    m2 = ReadingField()
    m3 = ReadingField()
    m4 = ReadingField()
