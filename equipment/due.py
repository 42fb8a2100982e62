"""Where each item stands today."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from equipment.models import Calibration, Item
from equipment.validity import judge
from labsite.records.models import IN_FORCE, Family
from labsite.records.working.registry import Kind, kinds_of

SOON = timedelta(days=30)


@dataclass(frozen=True)
class Status:
    item: Item
    kind: Kind
    calibration: Calibration | None
    word: str
    """`valid`, `due soon`, `overdue`, `ended`, `failed`, `missing` or `retired`."""
    problem: str = ""

    @property
    def needs_action(self) -> bool:
        return self.word not in ("valid", "retired")


def daily_kinds() -> list[Any]:
    return [kind for kind in kinds_of(Family.CALIBRATION) if kind.model.ROUTINE]


def statuses(items: Iterable[Item], today: date, *, with_daily: bool = False) -> list[Status]:
    """A daily check is not due on a day when the item is not used, so a missing one shows only `with_daily`."""
    items = list(items)
    held = defaultdict(list)
    calibrations = Calibration.objects.filter(IN_FORCE, Q(item__in=items) | Q(partner__in=items)).defer("outcome")
    calibrations = calibrations.exclude(kind__in=[kind.key for kind in daily_kinds()], tested_on__lt=today)
    calibrations = calibrations.select_related("item").prefetch_related("item__incidents", "partner__incidents")
    for calibration in calibrations.order_by("-tested_on", "-created_at", "-pk"):
        for owner in (calibration.item_id, calibration.partner_id):
            held[owner, calibration.kind].append(calibration)
    return [
        _status(item, kind, held[item.pk, kind.key], today)
        for item in items
        for kind in item.calibration_kinds
        if held[item.pk, kind.key] or (with_daily if kind.model.ROUTINE else not kind.model.OPTIONAL)  # type: ignore[attr-defined]
    ]


def _status(item: Item, kind: Kind, newest_first: list[Calibration], today: date) -> Status:
    owners = [each for newest in newest_first[:1] for each in (newest.item, newest.partner) if each]
    found = judge(owners, newest_first, today, timezone.now())
    if item.retired_on and item.retired_on <= today:
        word = "retired"
    elif found.calibration is None:
        word = "missing"
    elif found.problem:
        word = "overdue" if found.calibration.valid_until < today else "ended"
    elif found.calibration.failed:
        word = "failed"
    else:
        word = "due soon" if found.calibration.valid_until - today <= SOON and not kind.model.ROUTINE else "valid"
    return Status(item, kind, found.calibration, word, found.problem)
