"""Which calibration holds on a given day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Q

from equipment.models.calibration import Calibration, incidents_of
from equipment.models.items import Incident, Item
from labsite.reading_once import read_once
from labsite.records.models import IN_FORCE


@dataclass(frozen=True)
class Standing:
    calibration: Calibration | None
    """The one that holds or, failing that, the nearest."""
    problem: str = ""
    """Why it does not hold."""
    faults: tuple[str, ...] = ("none",)
    """A key for each reason why it does not hold."""
    ended_by: tuple[Incident, ...] = ()

    @property
    def events(self) -> dict[Incident, str]:
        """As a record's basis holds them."""
        return {each: f"{each.item.name}: {each}." for each in self.ended_by}

    def causes(self, kind: str) -> str:
        """As a finding holds them."""
        return " ".join(f"{kind}:{fault}" for fault in self.faults)


def standing(
    item: Item, kind: str, day: date, begun_at: datetime, partner: Item | None = None, among: Q | None = None
) -> Standing:
    """For a sheet dated `day` that was begun at `begun_at`."""
    return judge([item, partner] if partner else [item], _nearest(item, kind, day, partner, among), day, begun_at)


@read_once
def _nearest(item: Item, kind: str, day: date, partner: Item | None, among: Q | None) -> list[Calibration]:
    """The last few by that day, newest first; or else the first after it."""
    # Each row that comes by way of the item has that item without another query.
    calibrations = item.calibrations.filter(IN_FORCE, among or Q(), kind=kind, partner=partner)
    earlier = list(calibrations.filter(tested_on__lte=day).order_by("-tested_on", "-created_at", "-pk")[:5])
    return earlier or list(calibrations.order_by("tested_on", "created_at")[:1])


def judge(items: Sequence[Item], newest_first: Sequence[Calibration], day: date, begun_at: datetime) -> Standing:
    if not newest_first:
        return Standing(None, "there is none")
    earlier = [calibration for calibration in newest_first if calibration.tested_on <= day]
    if not earlier:
        return Standing(newest_first[-1], f"the first is dated {newest_first[-1].tested_on}")
    # A sheet begun in the morning keeps its calibration through a new balloon or calibration that afternoon.
    incidents = incidents_of(*items)
    afterwards = [each for each in incidents if each.happened_on == day and each.logged_at > begun_at]
    before = [each for each in earlier if each.tested_on < day or each.created_at <= begun_at]
    by_then = [each for each in incidents if each.happened_on <= day and each not in afterwards]
    held = before and day <= before[0].valid_until and not before[0].first_to_end(by_then)
    keeps_it = held and (before[0].first_to_end(afterwards) or not _overrides(earlier[0], before[0]))
    calibration = before[0] if keeps_it else earlier[0]
    ended_by = tuple(each for each in by_then if calibration.first_to_end([each]))
    retired = [item for item in items if item.retired_on and item.retired_on < day]
    problems = {f"retired:{item.retired_on}": f"{item.code} was retired on {item.retired_on}" for item in retired}
    problems |= {f"event:{each.pk}": f"the last was ended early ({each})" for each in ended_by}
    if calibration.valid_until < day:
        problems[f"due:{calibration.valid_until}"] = f"the last was due on {calibration.valid_until}"
    return Standing(calibration, next(iter(problems.values()), ""), tuple(problems), ended_by)


def _overrides(new: Calibration, old: Calibration) -> bool:
    """A second one on the same day is taken to correct the first, and a failed one puts the whole day in doubt."""
    return old.tested_on == new.tested_on or old.failed or new.failed
