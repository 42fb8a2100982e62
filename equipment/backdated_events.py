"""An event or a retirement with an earlier date, logged after tests made since then were approved."""

from datetime import date

from django.db.models import Q

from equipment.models import Calibration, Incident, Item
from equipment.models.calibration import records_made_with
from labsite.accounts.models import User
from labsite.records.life import affected
from labsite.records.models import Record, Use


def doubt_since_event(incident: Incident) -> int:
    """Returns how many approved records rest on a calibration that it had ended by their date."""
    calibrations = Calibration.objects.filter(Q(item=incident.item) | Q(partner=incident.item)).defer("outcome")
    ended = [calibration.pk for calibration in calibrations if calibration.first_to_end([incident])]
    users = Record.objects.filter(pk__in=Use.objects.filter(used__in=ended).values("record"))
    since = users.filter(tested_on__gt=incident.happened_on)
    return affected.put_in_doubt(incident.logged_by, since, f"{incident.item.name}: {incident}.", incident)


def withdraw_event(user: User, incident: Incident) -> None:
    incident.refresh_from_db()
    if not incident.withdrawn_by:
        incident.withdrawn_by = user
        incident.save()
    affected.withdraw_doubts(user, incident)


def doubt_since_retirement(user: User, item: Item) -> int:
    """For a date of retirement that was set, changed or cleared."""
    affected.withdraw_doubts(user, item)
    since = records_made_with(item, tested_on__gt=item.retired_on or date.max)
    return affected.put_in_doubt(user, since, f"{item.name}: retired on {item.retired_on}.", item)
