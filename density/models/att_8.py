from django.db import models

from density.methods.att_8 import MATERIALS
from density.models.field_test import FieldTest
from equipment.methods import cylinder_chart, pressure_gauge
from equipment.models.using import item_key, take_calibration
from equipment.models.volutester import rows_around
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.worksheet.findings import warning
from labsite.worksheet.lines import link
from proctor.methods.effort import MODIFIED
from proctor.models import Curve


class BalloonTest(FieldTest):
    TAKES_ROCK_OUT = True
    IN_A_WORD = "Balloon"
    AGS_TYPE = ("BALLOON", "Rubber balloon")
    EQUIPMENT = (link("volutester", "Volutester"),)

    volutester = item_key()
    material = models.CharField(max_length=30, blank=True)
    max_particle_size_um = ReadingField()
    asphalt_contaminated = models.BooleanField(default=False, blank=True)
    initial_reading = ReadingField()
    final_reading = ReadingField()
    soil_rocks_container_g = ReadingField()
    rocks_g = ReadingField()
    passing_20000_g = ReadingField()
    container_number = models.CharField(max_length=20, blank=True)
    container_g = ReadingField()
    drying = models.CharField(max_length=10, blank=True)
    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()
    tared = models.BooleanField(default=False, blank=True)

    def suits(self, curve: Curve) -> bool:
        return self.material not in MATERIALS or curve.mold_mm == MATERIALS[self.material].mold_mm

    def one_point_mold_mm(self) -> int | None:
        return MATERIALS[self.material].mold_mm if self.material in MATERIALS else None

    def take_curve(self, basis: Basis) -> None:
        super().take_curve(basis)
        if self.curve and self.curve.effort == MODIFIED and not (self.specification and self.specification.effort):
            fact = f"{self.curve.label} was made with the 4.54 kg rammer; ATT-8 3.7 compares with the 2.5 kg one."
            basis.findings.append(warning("modified-curve", fact, "curve", "Check that the contract asks for it."))

    def take_apparatus(self, basis: Basis) -> None:
        if chart := take_calibration(self, basis, self.volutester, cylinder_chart.METHOD.key, figures=True):
            basis.readings["cylinder_unit"] = chart.outcome["units"]["cylinder_unit"]
            around = None if basis.whole else [self.initial_reading, self.final_reading]
            basis.readings["cylinder_chart"] = rows_around(chart, around)
        if gauge := take_calibration(self, basis, self.volutester, pressure_gauge.METHOD.key):
            basis.readings |= gauge.figures.carried("gauge_reading")
