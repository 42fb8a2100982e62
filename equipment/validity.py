"""Which calibration holds on a given day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from equipment.methods import pressure_gauge
from equipment.models import Calibration, Incident, Item
from equipment.models.calibration import IN_FORCE


@dataclass(frozen=True)
class Standing:
    calibration: Calibration | None
    """The one that holds or, failing that, the nearest."""
    problem: str = ""
    """Why it does not hold."""


def ended_by(calibration: Calibration, incidents: Sequence[Incident]) -> Incident | None:
    """On the calibration's own day, the order in which the two were logged decides."""
    for incident in incidents:
        concerns = incident.what not in Incident.PRESSURE_ONLY or calibration.kind == pressure_gauge.METHOD.key
        later = (incident.happened_on, incident.logged_at) > (calibration.tested_on, calibration.created_at)
        if concerns and later and not incident.withdrawn_by_id:
            return incident
    return None


def standing(item: Item, kind: str, day: date, begun_at: datetime, **narrowed: object) -> Standing:
    """For a sheet dated `day` that was begun at `begun_at`."""
    calibrations = Calibration.objects.filter(IN_FORCE, item=item, kind=kind, **narrowed)
    earlier = list(calibrations.filter(tested_on__lte=day).order_by("-tested_on", "-created_at")[:3])
    later = [] if earlier else list(calibrations.order_by("tested_on", "created_at")[:1])
    return judge(item, [*earlier, *later], list(item.incidents.all()), day, begun_at)


def judge(
    item: Item, newest_first: Sequence[Calibration], incidents: Sequence[Incident], day: date, begun_at: datetime
) -> Standing:
    if not newest_first:
        return Standing(None, "there is none")
    earlier = [calibration for calibration in newest_first if calibration.tested_on <= day]
    if not earlier:
        return Standing(newest_first[-1], f"the first is dated {newest_first[-1].tested_on}")
    # A sheet begun in the morning keeps its calibration when the balloon is changed that afternoon.
    afterwards = [each for each in incidents if each.happened_on == day and each.logged_at > begun_at]
    before = [each for each in earlier if each.tested_on < day or each.created_at < begun_at]
    calibration = before[0] if before and ended_by(before[0], afterwards) else earlier[0]
    incident = ended_by(calibration, [each for each in incidents if each not in afterwards])
    if item.retired_on and item.retired_on <= day:
        return Standing(calibration, f"the item was retired on {item.retired_on}")
    if incident and incident.happened_on <= day:
        return Standing(calibration, f"the last was ended early ({incident})")
    if calibration.valid_until < day:
        return Standing(calibration, f"the last was due on {calibration.valid_until}")
    return Standing(calibration)
