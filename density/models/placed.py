"""Where a field test was made."""

from typing import Any

from django.db import models

from density.methods.place import Pin, Place, level_words
from density.models.area import Area, Plan
from labsite.fields import ReadingField
from labsite.records.models import Record
from labsite.worksheet import stations
from labsite.worksheet.findings import INCOMPLETE, Finding, error
from labsite.worksheet.lines import Line, Section, Shape, link, text, typed
from labsite.worksheet.units import US

LEVEL_COLUMNS = ("lift", "lift_word", "depth", "elevation")
"""What a list loads in order to give a test's level."""
DEGREES = {"latitude": 90, "longitude": 180}
POSITION = Section(
    "GPS position", tuple(typed("", name, name.title(), 6, signed=True, optional=True) for name in DEGREES), folded=True
)
PLACE_COLUMNS = (
    *("area", "station", "offset", "location", "depth", "elevation", "lift", "lift_word", "plan", "pin_x", "pin_y"),
)


def place_lines(units: str) -> tuple[Line, ...]:
    length, pin = "ft" if units == US else "m", {"hidden": True, "optional": True}
    station = f"Such as {stations.example(units)}; the + is optional."
    elevation = typed("", "elevation_m", "Elevation", 1, unit_by="units", signed=True, sticky=True, optional=True)
    return (
        text("field_number", "Field no.", hint="As on the stake.", optional=True),
        link("area", "Work area", optional=True, on_paper=True),
        Line("station", "Station", shape=Shape.STATION, hint=station, optional=True),
        text("offset", "Offset", hint=f"Such as: 1.5 {length} Rt.", optional=True, also_called=("location (offset)",)),
        text("location", "Location", hint="In words, with or without a station.", optional=True),
        text(
            "depth",
            "Depth below grade",
            hint=f"0.3 {length}, or grade. Above: +0.3 {length}.",
            sticky=True,
            optional=True,
        ),
        elevation.in_units({"units": units}),
        typed("", "lift", "Lift", 0, sticky=True, optional=True, words_in="lift_word", hint="Such as 3, or Final."),
        Line("plan", "Plan", shape=Shape.LINK, hidden=True, optional=True),
        typed("", "pin_x", "Pin, % across the plan", **pin),
        typed("", "pin_y", "Pin, % down the plan", **pin),
    )


class Placed(Record):
    field_number = models.CharField(max_length=12, blank=True, help_text="Given by the tablet, before it is sent.")
    area = models.ForeignKey(Area, models.PROTECT, null=True, blank=True, related_name="+")
    station = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True, help_text="Metres or feet.")
    offset = models.CharField(max_length=40, blank=True)
    location = models.CharField(max_length=200, blank=True)
    depth = models.CharField(max_length=40, blank=True)
    elevation = ReadingField(signed=True, help_text="Metres or feet.")
    lift = ReadingField()
    lift_word = models.CharField(max_length=20, blank=True)
    latitude = ReadingField(signed=True)
    longitude = ReadingField(signed=True)
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, blank=True, related_name="+")
    pin_x = ReadingField()
    pin_y = ReadingField()

    class Meta:
        abstract = True

    @property
    def place(self) -> Place:
        known = self.latitude is not None and self.longitude is not None
        pinned = self.pin_x is not None and self.pin_y is not None
        return Place(
            station=self.station,
            offset=self.offset,
            depth=self.depth,
            lift=self.lift_word or self.lift,
            position=(float(self.latitude), float(self.longitude)) if known else None,
            area=self.area.name if self.area else "",
            location=self.location,
            elevation=self.elevation,
            pin=Pin(self.plan_id, float(self.pin_x), float(self.pin_y)) if self.plan_id and pinned else None,
        )

    @property
    def level(self) -> str:
        assert self.project
        return level_words(self.lift_word or self.lift, self.depth, self.elevation, self.project.units)

    def has_subject(self, subject: str) -> bool:
        """Its subject starts with its area's name, and any name that the area has had will do."""
        if subject == self.subject or not self.area:
            return subject == self.subject
        rest = self.subject.removeprefix(self.values["area"])
        return any(subject == name + rest for name in self.area.history.values_list("name", flat=True))

    def place_links(self, name: str) -> models.QuerySet:
        areas = Area.objects.filter(project=self.project)
        return areas if name == "area" else Plan.objects.filter(area__in=areas)

    def entry_extras(self) -> dict[str, Any]:
        plans = self.place_links("plan").order_by("pk")
        return {
            "plans": [
                {"key": str(each.pk), "area": str(each.area_id), "url": each.get_absolute_url()} for each in plans
            ]
        }

    def place_problems(self) -> dict[str, str]:
        beyond = {name: most for name, most in DEGREES.items() if abs(getattr(self, name) or 0) > most}
        problems = {name: f"A {name} is in degrees, from −{most} to {most}." for name, most in beyond.items()}
        if max(self.pin_x or 0, self.pin_y or 0) > 100 or (self.plan and self.plan.area_id != self.area_id):
            problems["area"] = "The pin is not on a plan of this area. Remove it, or tap the plan again."
        return problems

    def place_findings(self) -> list[Finding]:
        missing = error(INCOMPLETE, "Station or location is missing.", "station")
        return [missing] if self.station is None and not self.location else []
