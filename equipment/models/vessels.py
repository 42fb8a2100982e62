from django.db import models

from equipment.models.calibration import Calibration
from labsite.fields import ReadingField


class VesselCalibration(Calibration):
    empty_g = ReadingField()
    filled_g = ReadingField()
    temperature_unit = models.CharField(max_length=1, default="c", help_text="That of its temperatures, as typed.")
    water_temperature_c = ReadingField()
    inside_diameter_mm = ReadingField()
    height_mm = ReadingField()
    certified_volume_cm3 = ReadingField()

    class Meta:
        abstract = True


class MoldCalibration(VesselCalibration):
    ITEM = ("mold", "Mold")

    mold_diameter_mm = ReadingField()
    mold_g = ReadingField()


class ContainerCalibration(VesselCalibration):
    ITEM = ("container", "Calibration container")


class DriveCylinderCalibration(VesselCalibration):
    ITEM = ("drive_cylinder", "Drive cylinder")
