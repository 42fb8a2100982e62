"""Where a field test was made."""

from django.db import models

from density.methods.place import Place
from labsite.fields import ReadingField
from labsite.records.models import Record
from labsite.worksheet import stations
from labsite.worksheet.findings import INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Line, Section, Shape, text, typed
from labsite.worksheet.units import US

DEGREES = {"latitude": 90, "longitude": 180}
POSITION = Section(
    "GPS position", tuple(typed("", name, name.title(), 6, signed=True, optional=True) for name in DEGREES), folded=True
)


def place_lines(units: str) -> tuple[Line, ...]:
    length = "ft" if units == US else "m"
    depth = f"Such as: 0.3 {length}, or grade. Above it: +0.3 {length}."
    return (
        Line("station", "Station", shape=Shape.STATION, hint=f"Such as {stations.example(units)}; the + is optional."),
        text("offset", "Location (offset)", hint=f"Such as: 1.5 {length} Rt."),
        text("depth", "Depth below grade", hint=depth, sticky=True),
        typed("", "lift", "Lift", 0, sticky=True, optional=True),
    )


class Placed(Record):
    station = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True, help_text="Metres or feet.")
    offset = models.CharField(max_length=40, blank=True)
    depth = models.CharField(max_length=40, blank=True)
    lift = ReadingField()
    latitude = ReadingField(signed=True)
    longitude = ReadingField(signed=True)

    class Meta:
        abstract = True

    @property
    def place(self) -> Place:
        known = self.latitude is not None and self.longitude is not None
        position = (float(self.latitude), float(self.longitude)) if known else None
        return Place(self.station, self.offset, self.depth, self.lift, position)

    def place_problems(self) -> dict[str, str]:
        beyond = {name: most for name, most in DEGREES.items() if abs(getattr(self, name) or 0) > most}
        return {name: f"A {name} is in degrees, from −{most} to {most}." for name, most in beyond.items()}

    def place_findings(self) -> list[Finding]:
        return [Finding(INCOMPLETE, Level.ERROR.value, "Station is missing.", "station")] * (self.station is None)
