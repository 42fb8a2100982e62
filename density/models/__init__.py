from density.models.att_8 import BalloonTest
from density.models.failure import Failure
from density.models.field_test import FieldTest
from density.models.layout import Layout
from density.models.north_dakota import DakotaBalloonTest, SandConeTest
from density.models.nuclear import GaugeCalibration, NuclearTest, StandardCount
from density.models.receipt import Receipt
from density.models.specification import Specification

__all__ = [
    "BalloonTest",
    "DakotaBalloonTest",
    "Failure",
    "FieldTest",
    "GaugeCalibration",
    "Layout",
    "NuclearTest",
    "Receipt",
    "SandConeTest",
    "Specification",
    "StandardCount",
]
