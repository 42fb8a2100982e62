from equipment.models.calibration import Calibration
from equipment.models.items import Incident, Item, Setting, Tare
from equipment.models.vessels import MoldCalibration
from equipment.models.volutester import ChartRow, CylinderChart, PressureCalibration

__all__ = [
    "Calibration",
    "ChartRow",
    "CylinderChart",
    "Incident",
    "Item",
    "MoldCalibration",
    "PressureCalibration",
    "Setting",
    "Tare",
]
