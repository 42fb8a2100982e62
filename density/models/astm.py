"""ASTM's balloon and drive cylinder. Its sand cone has the very columns of North Dakota's."""

from density.models.north_dakota import NorthDakotaTest, WithBalloon
from equipment.methods import drive_cylinder
from equipment.models.using import item_key, take_calibration
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.worksheet.lines import link


class AstmBalloonTest(WithBalloon):
    initial_reading = ReadingField()
    final_reading = ReadingField()


class DriveCylinderTest(NorthDakotaTest):
    IN_A_WORD = "Drive"
    AGS_TYPE = ("CORE", "Core cutter")
    EQUIPMENT = (link("drive_cylinder", "Drive cylinder"),)

    # It digs no hole.
    max_particle_size_mm = wet_soil = None  # type: ignore[assignment]
    drive_cylinder = item_key()
    soil_cylinder = ReadingField()
    cylinder = ReadingField()

    def take_apparatus(self, basis: Basis) -> None:
        if found := take_calibration(self, basis, self.drive_cylinder, drive_cylinder.METHOD.key, figures=True):
            basis.readings |= found.figures.carried("volume_cm3", "cylinder_volume")
