"""Telling the admins when a part gets into trouble, each day that it stays there, and when it is back to normal."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from labsite import worker
from labsite.accounts.models import Lab, Role, User
from labsite.mail.blocks import Block
from labsite.mail.outbox import queue_mail, send_next, sends_mail
from labsite.status.conditions import Condition, conditions
from labsite.status.models import Alert
from labsite.status.pulse import worker_is_silent

TOLD_AGAIN_AFTER = timedelta(days=1)


def admins_with_mail() -> QuerySet:
    return User.objects.filter(role=Role.ADMIN, is_active=True).exclude(email="")


def watch() -> None:
    lab = Lab.current()
    with lab.localized():
        take_note(conditions(), lab)


def stand_in_for_worker() -> None:
    """In a web process, since a worker that has stopped cannot say so."""
    if worker_is_silent():
        watch()
        while send_next():
            worker.still_working()


def take_note(found: list[Condition], lab: Lab) -> None:
    """Of several processes that see the same change, one writes its row, and so one sends the e-mail."""
    now, told = timezone.now(), dict(Alert.objects.values_list("part", "told_at"))
    for each in found:
        last, row = told.get(each.part), Alert.objects.filter(part=each.part)
        if each.in_trouble == bool(last) and not (last and now - last > TOLD_AGAIN_AFTER):
            continue
        with transaction.atomic():
            if not each.in_trouble:
                is_news = bool(row.delete()[0])
            elif last:
                is_news = bool(row.filter(told_at=last).update(told_at=now))
            else:
                is_news = Alert.objects.get_or_create({"told_at": now}, part=each.part)[1]
            if is_news and sends_mail():
                _tell(each, lab)


def _tell(condition: Condition, lab: Lab) -> None:
    news = f"{condition.part.label} {'needs attention' if condition.in_trouble else 'is back to normal'}"
    body = [
        Block("lead", f"{news}\n{condition.words}"),
        Block("button", "Open the status page", lab.link(reverse("status"))),
    ]
    for address in set(admins_with_mail().values_list("email", flat=True)):
        queue_mail(address, f"{lab.name}: {news}", body)
