from density.models.att_8 import BalloonTest
from density.models.field_test import FieldTest
from density.models.north_dakota import DakotaBalloonTest, SandConeTest

__all__ = ["BalloonTest", "DakotaBalloonTest", "FieldTest", "SandConeTest"]
