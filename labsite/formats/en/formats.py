"""Dates print in the order of the lab's region."""

from django.utils.functional import lazy

from labsite.regions import current_region


def _format(time: str = "") -> str:
    return current_region().date_from("Y", "m", "d") + time


DATE_FORMAT = SHORT_DATE_FORMAT = lazy(_format, str)()
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = lazy(_format, str)(" H:i")
