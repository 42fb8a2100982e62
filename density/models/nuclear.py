from django.db import models

from density.methods import nuclear
from density.models.field_test import FieldTest
from density.models.judged import Judged
from equipment.models import Calibration
from equipment.models.using import item_key, take_calibration
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import link
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import US, convert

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
    new_baseline_reason = models.CharField(max_length=200, blank=True)

    def gather(self) -> Basis:
        basis, earlier = super().gather(), self.baseline()
        for what in nuclear.TOLERANCES:
            counts = [getattr(each, f"{what}_count") for each in earlier]
            basis.readings[f"earlier_{what}_counts"] = [plain_text(count) for count in counts]
        if earlier and earlier[0].new_baseline_reason and not self.new_baseline_reason:
            # So that the reason is approved before any count that passes because of it.
            basis.uses["New baseline"] = (earlier[0], earlier[0].citation)
        return basis

    def baseline(self) -> list["StandardCount"]:
        """The last passing counts since the gauge was calibrated or a new baseline was started, oldest first."""
        before, newest_first = (IN_FORCE, self.made_before()), ("-tested_on", "-created_at", "-pk")
        counts = StandardCount.objects.filter(*before, item=self.item, failed=False).exclude(lineage=self.lineage)
        if calibration := GaugeCalibration.objects.filter(*before, item=self.item).order_by(*newest_first).first():
            counts = counts.exclude(calibration.made_before())
        found: list[StandardCount] = []
        for count in counts.defer("outcome").order_by(*newest_first)[: nuclear.COUNTS_AVERAGED]:
            found.insert(0, count)
            if count.new_baseline_reason:
                break
        return found


class NuclearTest(FieldTest):
    AGS_TYPE = ("NUCLEAR", "Nuclear")
    EQUIPMENT = (link(*GAUGE),)
    RETEST_ALSO_TAKES = ("mode", "probe_depth")
    TABLE_COLUMNS = ("station", "offset", "wet_density", "gauge_moisture_pct", "oven_moisture_pct")

    gauge = item_key()
    mode = models.CharField(max_length=12, blank=True)
    probe_depth = ReadingField()
    wet_density = ReadingField()
    gauge_moisture_pct = ReadingField()
    gauge_dry_density = ReadingField()
    gauge_water = ReadingField()
    oven_moisture_pct = ReadingField()

    @property
    def reach_mm(self) -> Exact:
        if self.mode == "backscatter":
            return Exact(0)
        return convert(Exact(self.probe_depth), "in" if self.units["units"] == US else "mm", "mm")

    def differences(self, failed: Judged) -> dict[str, str]:
        found = super().differences(failed)
        if failed.kind == self.kind and failed.specific().reach_mm - self.reach_mm > nuclear.SHALLOWER_MM:
            found["mode"] = "do not reach as deep: the retest's probe is shallower, or it is by backscatter"
        return found

    def take_apparatus(self, basis: Basis) -> None:
        for method in (nuclear.CALIBRATION, nuclear.STANDARD_COUNT):
            take_calibration(self, basis, self.gauge, method.key)
