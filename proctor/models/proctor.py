from django.db import models

from equipment.methods import mold_volume
from equipment.models import Item
from equipment.using import UsesEquipment, take_calibration
from labsite.fields import ReadingField
from labsite.records.basis import Basis
from labsite.records.models import Row
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.findings import INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Section, link
from labsite.worksheet.method import Method
from labsite.worksheet.units import US
from proctor.models.curve import SOURCE, Curve

MOLD = link("mold", "Mold")


class Proctor(UsesEquipment, Curve):
    """A curve compacted in this lab."""

    mold = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="+")
    mold_g = ReadingField()
    sample_g = ReadingField()
    retained_5000_g = ReadingField()
    peak_reason = models.CharField(max_length=300, blank=True)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Sample", (DATE_TESTED, SOURCE, MOLD)),)

    def gather(self) -> Basis:
        basis = Basis()
        if mold := take_calibration(self, basis, self.mold, mold_volume.METHOD.key, figures=True):
            volume = "volume_ft3" if self.units["units"] == US else "volume_cm3"
            basis.readings[f"mold_{volume}"] = mold.values[volume]
            basis.readings |= {
                name: mold.values[name] for name in ("mold_diameter_mm", "mold_g") if name in mold.values
            }
        if self.peak_max_dry_density is not None and not self.peak_reason:
            message = "The reason for setting the peak by hand is missing."
            basis.findings.append(Finding(INCOMPLETE, Level.ERROR.value, message, "peak_reason"))
        return basis


class Run(Row):
    record = models.ForeignKey(Proctor, models.PROTECT, related_name="row_set", db_index=False)
    soil_mold_g = ReadingField()
    water_added_g = ReadingField()
    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()
    left_out = models.CharField(max_length=200, blank=True)
