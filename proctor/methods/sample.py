"""A bag of soil, as it is logged where it is taken. Nothing is worked out."""

from dataclasses import dataclass

from labsite.worksheet.lines import Section, flag, text
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

NEEDED = ("source", "description")


@dataclass(frozen=True)
class Readings:
    source: str = ""
    description: str = ""
    wants_proctor: bool = False
    wants_sieve: bool = False
    wants_limits: bool = False


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, *NEEDED)


SOIL = (
    text("source", "Source", hint="Where it was taken."),
    text("description", "Description", hint="Such as: brown sandy clay, trace gravel."),
)
WANTED = (
    flag("wants_proctor", "Proctor"),
    flag("wants_sieve", "Sieve analysis"),
    flag("wants_limits", "Atterberg limits"),
)
METHOD = Method(
    key="sample",
    name="Sample",
    title="Record of a soil sample",
    readings=Readings,
    work=work,
    sections=(Section("Soil", SOIL), Section("Tests wanted", WANTED)),
)
