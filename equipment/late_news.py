"""An event or a retirement with an earlier date, logged after tests made since then were approved."""

from datetime import date

from django.db.models import Q

from equipment.models import Calibration, Incident, Item
from equipment.models.calibration import records_made_with
from labsite.accounts.models import User
from labsite.records import affected
from labsite.records.models import Record, Use


def doubt_since_event(incident: Incident) -> int:
    """Returns how many approved records rest on a calibration that it had ended by their date."""
    calibrations = Calibration.objects.filter(Q(item=incident.item) | Q(partner=incident.item)).defer("outcome")
    ended = [calibration.pk for calibration in calibrations if calibration.first_to_end([incident])]
    users = Record.objects.filter(pk__in=Use.objects.filter(used__in=ended).values("record"))
    since = users.filter(tested_on__gt=incident.happened_on)
    return affected.put_in_doubt(incident.logged_by, since, _of_event(incident))


def withdraw_event(user: User, incident: Incident) -> None:
    Incident.objects.filter(pk=incident.pk, withdrawn_by=None).update(withdrawn_by=user)
    if not incident.item.incidents.filter(what=incident.what, happened_on=incident.happened_on, withdrawn_by=None):
        affected.withdraw_doubt(user, _of_event(incident))


def _of_event(incident: Incident) -> str:
    return f"{incident.item.name}: {incident}."


def doubt_since_retirement(user: User, item: Item, date_before: date | None) -> int:
    """For a date of retirement that was set, changed or cleared."""
    affected.withdraw_doubt(user, _of_retirement(item, date_before))
    since = records_made_with(item, tested_on__gt=item.retired_on or date.max)
    return affected.put_in_doubt(user, since, _of_retirement(item, item.retired_on))


def _of_retirement(item: Item, day: date | None) -> str:
    return f"{item.name}: retired on {day}."
