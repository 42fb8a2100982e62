from density.models.area import Area, Plan
from density.models.astm import AstmBalloonTest, DriveCylinderTest
from density.models.att_8 import BalloonTest
from density.models.correlation import Correlation, GaugeCorrelation, MicrowaveCorrelation
from density.models.failure import Failure
from density.models.field_test import FieldTest
from density.models.layout import Layout
from density.models.lot import Lot
from density.models.north_dakota import DakotaBalloonTest, SandConeTest
from density.models.notice import Notice
from density.models.nuclear import GaugeCalibration, LeakTest, NuclearTest, StandardCount
from density.models.receipt import Receipt
from density.models.specification import Specification
from density.models.visit import Visit
from density.models.wording import Wording

__all__ = [
    "Area",
    "AstmBalloonTest",
    "BalloonTest",
    "Correlation",
    "DakotaBalloonTest",
    "DriveCylinderTest",
    "Failure",
    "FieldTest",
    "GaugeCalibration",
    "GaugeCorrelation",
    "Layout",
    "LeakTest",
    "Lot",
    "MicrowaveCorrelation",
    "Notice",
    "NuclearTest",
    "Plan",
    "Receipt",
    "SandConeTest",
    "Specification",
    "StandardCount",
    "Visit",
    "Wording",
]
