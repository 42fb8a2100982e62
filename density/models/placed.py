"""Where a field test was made."""

from typing import Any

from django.db import models

from density.methods.place import Pin, Place, level_words
from density.models.area import Area, Plan
from density.models.lot import Lot, in_order, lot_at, lot_label, lots_of, outside_words
from labsite.fields import ReadingField
from labsite.records.models import Record
from labsite.worksheet import stations
from labsite.worksheet.findings import INCOMPLETE, Finding, error, warning
from labsite.worksheet.lines import Line, Section, Shape, link, text, typed
from labsite.worksheet.units import US

LEVEL_COLUMNS = ("lift", "lift_word", "depth", "elevation")
"""What a list loads in order to give a test's level."""
DEGREES = {"latitude": 90, "longitude": 180}
POSITION = Section(
    "GPS position", tuple(typed("", name, name.title(), 6, signed=True, optional=True) for name in DEGREES), folded=True
)
PIN_COLUMNS = ("plan", "pin_x", "pin_y")
PLACE_COLUMNS = (
    "area",
    "lot",
    "station",
    "offset",
    "location",
    "depth",
    "elevation",
    "lift",
    "lift_word",
    *PIN_COLUMNS,
)
PLACE_LINKS = ("area", "lot", "plan")
NO_LOT, OUTSIDE_LOT = "no-lot", "outside-lot"


def place_lines(units: str) -> tuple[Line, ...]:
    length, pin = "ft" if units == US else "m", {"hidden": True, "optional": True}
    station = f"Such as {stations.example(units)}; the + is optional."
    elevation = typed("", "elevation_m", "Elevation", 1, unit_by="units", signed=True, sticky=True, optional=True)
    return (
        text("field_number", "Field no.", hint="As on the stake.", optional=True),
        link("area", "Work area", optional=True, on_paper=True),
        # It is never carried over: a test that is left on the last one's lot could complete that lot.
        Line("lot", "Lot", shape=Shape.LINK, optional=True),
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


def lot_option(lot: Lot) -> dict[str, Any]:
    """What static/js/lot-at.js needs to offer a lot, and to find it by a station or a pin."""
    option: dict[str, Any] = {"key": str(lot.pk), "label": str(lot), "area": str(lot.area_id)}
    option |= {"area_name": lot.area.name, "finished": lot.area.finished}
    if lot.start_station is not None and lot.end_station is not None:
        option["stations"] = [float(lot.start_station), float(lot.end_station)]
    return option | ({"plan": str(lot.plan_id), "outline": lot.outline} if lot.plan_id and lot.outline else {})


class Placed(Record):
    field_number = models.CharField(max_length=12, blank=True, help_text="Given by the tablet, before it is sent.")
    area = models.ForeignKey(Area, models.PROTECT, null=True, blank=True, related_name="+")
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, blank=True, related_name="+")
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
        return Place(
            station=self.station,
            offset=self.offset,
            depth=self.depth,
            lift=self.lift_word or self.lift,
            position=(float(self.latitude), float(self.longitude)) if known else None,
            area=self.area.name if self.area else "",
            location=self.location,
            elevation=self.elevation,
            pin=self.pin,
            lot=str(self.lot or ""),
        )

    @property
    def pin(self) -> Pin | None:
        pinned = self.pin_x is not None and self.pin_y is not None
        return Pin(self.plan_id, float(self.pin_x), float(self.pin_y)) if self.plan_id and pinned else None

    @property
    def level(self) -> str:
        assert self.project
        return level_words(self.lift_word or self.lift, self.depth, self.elevation, self.project.units)

    def has_subject(self, subject: str) -> bool:
        """Its subject starts with the names of its area and lot, and any name that they have had will do."""
        if subject == self.subject or not self.area:
            return subject == self.subject
        rest = self.subject.removeprefix(self.values["area"])
        rests = [rest]
        if self.lot:
            # A lot that was added to a test says more of its place, and does not move it.
            rest = rest.removeprefix(f", {self.values['lot']}")
            rests = [rest, *(f", {lot_label(name)}{rest}" for name in self.lot.history.values_list("name", flat=True))]
        return any(
            subject == name + rest for name in self.area.history.values_list("name", flat=True) for rest in rests
        )

    def place_links(self, name: str) -> models.QuerySet:
        areas = Area.objects.filter(project=self.project)
        if name == "lot":
            return Lot.objects.filter(area__project=self.project).select_related("area")
        return areas if name == "area" else Plan.objects.filter(area__in=areas)

    def places_offered(self, name: str) -> list[Any]:
        if name == "lot":
            return in_order(self.place_links(name).filter(area__finished=False))
        return list(self.place_links(name).filter(**{"finished": False} if name == "area" else {}))

    def entry_extras(self) -> dict[str, Any]:
        areas = list(self.place_links("area").select_related("shared_plan").prefetch_related("plans"))
        has_a_plan = any(area.plan for area in areas)
        return {
            "plans": [
                {"key": str(plan.pk), "area": str(area.pk), "url": plan.get_absolute_url()}
                for area in (areas if has_a_plan else [])
                for plan in area.plans_used()
            ],
            "lots": [lot_option(lot) for lot in in_order(self.place_links("lot"))] if areas else [],
        }

    def place_problems(self) -> dict[str, str]:
        beyond = {name: most for name, most in DEGREES.items() if abs(getattr(self, name) or 0) > most}
        problems = {name: f"A {name} is in degrees, from −{most} to {most}." for name, most in beyond.items()}
        if self.lot and not self.area:
            self.area = self.lot.area
        elif self.lot and self.lot.area_id != self.area_id:
            problems["lot"] = f"{self.lot} is in {self.lot.area}, not in {self.area}. Correct the lot or the work area."
        is_own = (
            not self.plan or self.plan.area_id == self.area_id or (self.area and self.plan in self.area.plans_used())
        )
        if max(self.pin_x or 0, self.pin_y or 0) > 100 or not is_own:
            problems["area"] = "The pin is not on a plan of this area. Remove it, or tap the plan again."
        return problems

    def place_findings(self) -> list[Finding]:
        if self.station is None and not (self.location or self.lot):
            return [error(INCOMPLETE, "Station or location is missing.", "station")]
        return self._lot_findings()

    def _lot_findings(self) -> list[Finding]:
        lots, lot, pin = lots_of(self.area_id), self.lot, self.pin
        if lot is None:
            fact = f"{self.area} is divided into lots, and this test is in none of them."
            is_lost = lots and not lot_at(lots, self.station, pin)
            return [warning(NO_LOT, fact, "lot", "Choose its lot, or it counts for none.")] if is_lost else []
        facts = outside_words(lot, lots, self.station, pin)
        return [warning(OUTSIDE_LOT, facts, "lot", "Correct the lot or the location.")] if facts else []
