"""A bag of soil, as it is logged where it is taken. Nothing is worked out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, make_dataclass, replace

from labsite.worksheet.lines import Line, Section, flag, text
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

NEEDED = ("source", "description")
ORGANIC_SOIL = "organic-soil"
DENIED = re.compile(r"(?i)\b(?:non|not|no|without|free of|traces?|traces? of)[ -]+(?:peat|organic)\w*")
PEATY, ORGANIC = re.compile(r"(?i)\b(?:peat|muskeg)"), re.compile(r"(?i)\borganic")


@dataclass(frozen=True)
class Readings:
    source: str = ""
    description: str = ""
    wants_proctor: bool = False
    wants_sieve: bool = False
    wants_limits: bool = False
    peat: bool = False


def described_as(description: str) -> str:
    """Gives “peat” or “organic” for a description that says so, and nothing for one that has only a trace."""
    said = DENIED.sub("", description)
    return "peat" if PEATY.search(said) else "organic" if ORGANIC.search(said) else ""


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, *NEEDED)
    if not readings.peat and (word := described_as(readings.description)):
        remedy = "Mark it if it is peat. If not, its class needs a liquid limit after oven drying."
        sheet.warn(ORGANIC_SOIL, f"It is described as {word}, and is not marked as peat.", "peat", remedy)


SOIL = (
    text("source", "Source", hint="Where it was taken."),
    text("description", "Description", hint="Such as: brown sandy clay, trace gravel."),
    flag("peat", "It is peat"),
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


def wanting(tests: Sequence[Line]) -> Method:
    """Gives the sheet on which a Proctor and each of these tests can be asked for."""
    flags = [(line.name, bool, field(default=False)) for line in tests]
    readings = make_dataclass("Readings", flags, bases=(Readings,), frozen=True)
    soil, wanted = METHOD.sections
    return replace(METHOD, readings=readings, sections=(soil, replace(wanted, lines=(WANTED[0], *tests))))
