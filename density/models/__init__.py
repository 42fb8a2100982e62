from density.models.att_8 import BalloonTest
from density.models.field_test import FieldTest

__all__ = ["BalloonTest", "FieldTest"]
