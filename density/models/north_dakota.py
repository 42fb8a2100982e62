from collections.abc import Mapping
from typing import Any

from django.db import models

from density.models.field_test import WithRock
from equipment.methods import balloon_check, pressure_gauge, sand_calibration
from equipment.models import SandCalibration
from equipment.models.using import item_key, take_calibration
from equipment.validity import standing
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.worksheet.findings import INCOMPLETE, error
from labsite.worksheet.lines import link
from labsite.worksheet.units import US


class NorthDakotaTest(WithRock):
    """The columns that ASTM's hole tests share with North Dakota's. Each mass is in the unit of its balance."""

    max_particle_size_mm = ReadingField()
    soil_unit = models.CharField(max_length=2, default="lb")
    wet_soil = ReadingField()
    drying = models.CharField(max_length=10, blank=True)
    pan_unit = models.CharField(max_length=2, default="g")
    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan = ReadingField()
    dry_soil_pan = ReadingField()
    pan = ReadingField()
    tared = models.BooleanField(default=False, blank=True)

    class Meta:
        abstract = True

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        super().start(user, asked)
        if self.units["units"] == US:
            vars(self).update({name: "lb" for name in self.method.unit_readings if name != "pan_unit"})


class SandConeTest(NorthDakotaTest):
    IN_A_WORD = "Cone"
    AGS_TYPE = ("SAND", "Sand Replacement/Cone")
    EQUIPMENT = (link("cone", "Cone and bag of sand"),)

    cone = models.ForeignKey(
        SandCalibration, models.PROTECT, null=True, blank=True, related_name="+", help_text="It names cone and bag."
    )
    sand_unit = models.CharField(max_length=2, default="lb")
    apparatus_before = ReadingField()
    apparatus_after = ReadingField()

    def linkable(self, name: str) -> models.QuerySet:
        return SandCalibration.objects.exclude(partner=None) if name == "cone" else super().linkable(name)

    def offered(self, name: str) -> list[Any]:
        return SandCalibration.valid_pairs(self.tested_on, self.created_at) if name == "cone" else super().offered(name)

    def follow_revisions(self) -> None:
        """The line names a cone and a bag through one of their calibrations, so it shows the one that is used."""
        super().follow_revisions()
        if self.cone:
            used = standing(self.cone.item, self.cone.kind, self.tested_on, self.created_at, self.cone.partner)
            if used.calibration and used.calibration.pk != self.cone.pk:
                self.cone = used.calibration.specific()

    def take_apparatus(self, basis: Basis) -> None:
        if self.cone is None:
            message = "Cone and bag of sand are not chosen. Only a pair with a valid calibration is offered."
            basis.findings.append(error(INCOMPLETE, message, "cone"))
            return
        kind = sand_calibration.METHOD.key
        if sand := take_calibration(self, basis, self.cone.item, kind, figures=True, partner=self.cone.partner):
            basis.readings |= sand.figures.carried("cone_correction_g") | sand.figures.carried("sand_density_g_cm3")
            basis.readings["sand_age_days"] = str(max(0, (self.tested_on - sand.tested_on).days))


class WithBalloon(NorthDakotaTest):
    IN_A_WORD = "Balloon"
    AGS_TYPE = ("BALLOON", "Rubber balloon")
    EQUIPMENT = (link("volutester", "Balloon apparatus"),)

    volutester = item_key()

    class Meta:
        abstract = True

    def take_apparatus(self, basis: Basis) -> None:
        take_calibration(self, basis, self.volutester, balloon_check.METHOD.key, role="Volume check")
        if gauge := take_calibration(self, basis, self.volutester, pressure_gauge.METHOD.key):
            basis.readings |= gauge.figures.carried("gauge_reading")


class DakotaBalloonTest(WithBalloon):
    initial_reading_ft3 = ReadingField()
    final_reading_ft3 = ReadingField()
    speedy_moisture_pct = ReadingField()
