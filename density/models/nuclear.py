from django.db import models

from density.methods import nuclear
from density.models.field_test import FieldTest
from equipment.models import Calibration
from equipment.models.using import item_key, take_calibration
from labsite.fields import ReadingField
from labsite.records.basis import Basis
from labsite.records.models import IN_FORCE
from labsite.worksheet.lines import link
from labsite.worksheet.numbers import plain_text

GAUGE = ("gauge", "Nuclear gauge")


class GaugeCalibration(Calibration):
    ITEM = GAUGE

    certificate_number = models.CharField(max_length=60, blank=True)
    calibrated_by = models.CharField(max_length=100, blank=True)


class StandardCount(Calibration):
    ITEM = GAUGE
    MONTHS = 0
    ROUTINE = True

    density_count = ReadingField()
    moisture_count = ReadingField()

    def gather(self) -> Basis:
        basis = super().gather()
        counts = StandardCount.objects.filter(IN_FORCE, self.made_before(), item=self.item)
        # Or repeating a bad count would draw the mean to it until it passed.
        counts = counts.exclude(lineage=self.lineage).exclude(failed=True, tested_on=self.tested_on)
        last = counts.order_by("-tested_on", "-created_at").values("density_count", "moisture_count")
        earlier = list(last[: nuclear.COUNTS_AVERAGED])[::-1]
        for what in nuclear.TOLERANCES:
            basis.readings[f"earlier_{what}_counts"] = [plain_text(each[f"{what}_count"]) for each in earlier]  # type: ignore[literal-required]
        return basis


class NuclearTest(FieldTest):
    AGS_TYPE = ("NUCLEAR", "Nuclear")
    EQUIPMENT = (link(*GAUGE),)
    TABLE_COLUMNS = ("station", "offset", "wet_density", "gauge_moisture_pct", "oven_moisture_pct")

    gauge = item_key()
    mode = models.CharField(max_length=12, blank=True)
    probe_depth = ReadingField()
    wet_density = ReadingField()
    gauge_moisture_pct = ReadingField()
    oven_moisture_pct = ReadingField()

    def take_apparatus(self, basis: Basis) -> None:
        for method in (nuclear.CALIBRATION, nuclear.STANDARD_COUNT):
            take_calibration(self, basis, self.gauge, method.key)
