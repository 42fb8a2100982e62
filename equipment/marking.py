"""Marks the records that a change to an item, an event or a certification could touch, whoever saves it."""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver
from simple_history.signals import post_create_historical_record

from equipment.models import Certification, Incident, Item
from equipment.models.calibration import records_made_with
from equipment.models.certification import CERTIFIED
from labsite.records.life.marking import mark
from labsite.records.models import OPEN, Family, Record, State


def approved_since(item: Item, day: date) -> QuerySet:
    return records_made_with(item, state=State.APPROVED, family__in=Family.values, tested_on__gte=day)


@receiver(post_create_historical_record, sender=Incident.history.model)
def after_event(instance: Incident, **signal: Any) -> None:
    mark(records_made_with(instance.item, state__in=OPEN))
    mark(approved_since(instance.item, min(instance.history.values_list("happened_on", flat=True))))


@receiver(post_create_historical_record, sender=Item.history.model)
def after_item(instance: Item, history_instance: Any, **signal: Any) -> None:
    if history_instance.history_type != "~":
        return
    mark(records_made_with(instance, state__in=OPEN))
    days = set(instance.history.order_by("-history_id").values_list("retired_on", flat=True)[:2])
    if len(days) > 1:
        mark(approved_since(instance, min(days - {None})))


@receiver(post_create_historical_record, sender=Certification.history.model)
def after_certification(instance: Certification, **signal: Any) -> None:
    """A new one takes nothing from an approved record. A corrected one can, on the days that it covered."""
    mark(Record.objects.filter(Q(technician=instance.person_id) | ~Q(performed_by=""), state__in=OPEN))
    for since, until in instance.history.order_by("-history_id").values_list("since", "until")[1:2]:
        mark(Record.objects.filter(state=State.APPROVED, family__in=CERTIFIED, tested_on__range=(since, until)))
