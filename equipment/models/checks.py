"""Calibrations that lend a test no figure: they show that an item was fit for use."""

from django.db import models

from equipment.models.calibration import Calibration
from labsite.fields import ReadingField
from labsite.records.models import Row


class RammerCheck(Calibration):
    ITEM = ("rammer", "Rammer")

    effort = models.CharField(max_length=10, blank=True)
    mass_kg = ReadingField()
    face_diameter_mm = ReadingField()
    drop_mm = ReadingField()


class BalanceCheck(Calibration):
    ITEM = ("balance", "Balance")

    mass_unit = models.CharField(max_length=2, default="g")
    readability = ReadingField()


class BalanceLoad(Row):
    record = models.ForeignKey(BalanceCheck, models.PROTECT, related_name="row_set", db_index=False)
    test_weight = ReadingField()
    shown = ReadingField()


class OvenCheck(Calibration):
    ITEM = ("oven", "Oven")

    temperature_unit = models.CharField(max_length=1, default="c", help_text="That of its temperatures, as typed.")


class OvenPosition(Row):
    record = models.ForeignKey(OvenCheck, models.PROTECT, related_name="row_set", db_index=False)
    temperature_c = ReadingField()


class SieveCheck(Calibration):
    ITEM = ("sieve", "Sieve")

    nominal_opening_mm = ReadingField()


class SieveOpening(Row):
    record = models.ForeignKey(SieveCheck, models.PROTECT, related_name="row_set", db_index=False)
    opening_mm = ReadingField()
