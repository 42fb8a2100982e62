"""The lots of a work area, and which of them a test lies in."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db import models
from django.db.models.functions import Lower

from density.methods.outline import encloses
from density.methods.place import Pin
from density.models.area import Area, Plan
from density.models.sized import Sized
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.reading_once import read_once


def lot_name(text: str) -> str:
    """The name under which a lot is stored: “Lot 7”, “lot #07” and “7” are all 7."""
    name = re.sub(r"(?i)^lot(?: no\.?)?(?:[ #:]+|(?=\d))|^#", "", " ".join(text.split()))
    return re.sub(r"^0+(?=\d+[A-Za-z]?$)", "", name)


def lot_label(name: str) -> str:
    """A name that starts with a word of its own, such as Bay C, needs no other."""
    return name if re.match(r"[^\W\d_]{3}", name) else f"Lot {name}"


class Lot(KeepsHistory, Sized):
    HISTORY_TITLE = "Lots"
    area = models.ForeignKey(Area, models.PROTECT, related_name="lots", db_index=False)
    name = models.CharField(max_length=40, help_text="Such as: 7, or Bay C.")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, blank=True, related_name="+")
    outline = models.JSONField(default=list, blank=True, help_text="Its corners, in percent across and down its plan.")
    history = history_of_all_but()

    class Meta:
        constraints = [models.UniqueConstraint("area", Lower("name"), name="lot_name_once")]

    def __str__(self) -> str:
        return lot_label(self.name)

    def spans(self, station: Decimal) -> bool:
        return (
            self.start_station is not None
            and self.end_station is not None
            and self.start_station <= station <= self.end_station
        )

    def encloses(self, pin: Pin) -> bool:
        return pin.plan == self.plan_id and encloses(self.outline, pin.across_pct, pin.down_pct)


def in_order(lots: Iterable[Lot]) -> list[Lot]:
    """Lot 2 comes before Lot 10."""

    def parts(lot: Lot) -> list[object]:
        return [
            int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", lot.name.casefold()))
        ]

    return sorted(lots, key=lambda lot: (lot.area_id, parts(lot)))


@read_once
def lots_of(area: int | None) -> list[Lot]:
    return in_order(Lot.objects.filter(area=area)) if area else []


def lot_at(lots: Sequence[Lot], station: Decimal | None, pin: Pin | None) -> Lot | None:
    """The one lot that has this station or this pin. Where there are two, only the technician can say.

    A station at which one lot ends and the next starts belongs to the next.
    """
    along = [lot for lot in lots if lot.spans(station)] if station is not None else []
    along = [lot for lot in along if lot.end_station != station] or along
    around = [lot for lot in lots if lot.encloses(pin)] if pin else []
    found = [lot for lot in along if lot in around] if along and around else along or around
    return found[0] if len(found) == 1 else None


def outside_words(lot: Lot, lots: Sequence[Lot], station: Decimal | None, pin: Pin | None) -> str:
    """What speaks against the lot that a test names. It is empty where nothing does."""
    facts = []
    if station is not None and lot.has_stations and not lot.spans(station):
        facts.append(f"Its station is not within {lot}.")
    if pin and not lot.encloses(pin) and (other := lot_at(lots, None, pin)):
        facts.append(f"It names {lot}, but its pin lies in {other}.")
    return " ".join(facts)
