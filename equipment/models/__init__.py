from equipment.models.calibration import Calibration
from equipment.models.certification import Certification
from equipment.models.checks import BalanceCheck, OvenCheck, RammerCheck, SieveCheck
from equipment.models.items import Incident, Item, Setting, Tare
from equipment.models.sand import SandCalibration
from equipment.models.vessels import ContainerCalibration, DriveCylinderCalibration, MoldCalibration
from equipment.models.volutester import BalloonCheck, CylinderChart, PressureCalibration

__all__ = [
    "BalanceCheck",
    "BalloonCheck",
    "Calibration",
    "Certification",
    "ContainerCalibration",
    "CylinderChart",
    "DriveCylinderCalibration",
    "Incident",
    "Item",
    "MoldCalibration",
    "OvenCheck",
    "PressureCalibration",
    "RammerCheck",
    "SandCalibration",
    "Setting",
    "SieveCheck",
    "Tare",
]
