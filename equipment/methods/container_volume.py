"""The volume of the container in which sand is calibrated (ND T 191, bulk density step 7)."""

from equipment.methods import vessel
from labsite.worksheet.lines import Section
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet


def work(readings: vessel.Vessel, sheet: Sheet) -> None:
    vessel.vessel_volume(readings, sheet)


METHOD = Method(
    key="container-volume",
    name="Container calibration",
    title="Volume of a sand calibration container (ND T 191)",
    readings=vessel.Vessel,
    work=work,
    sections=(*vessel.SECTIONS, Section("Result", vessel.VOLUME_LINES)),
)
