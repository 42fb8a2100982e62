"""A technician's day on a project. Nothing is worked out."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.lines import Line, Section, Shape, text, typed
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

MOST_HOURS = 24
NEEDED = ("hours_on_site", "work_observed")


@dataclass(frozen=True)
class Readings:
    hours_on_site: Exact = BLANK
    hours_of_travel: Exact = BLANK
    weather: str = ""
    work_observed: str = ""
    plant: str = ""
    told_whom: str = ""
    told_when: str = ""
    told_what: str = ""


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, *NEEDED)
    if readings.hours_on_site + readings.hours_of_travel.otherwise(Exact(0)) > MOST_HOURS:
        sheet.error(IMPOSSIBLE, "That is more than a day. Type hours, such as 4.5.", "hours_on_site")
    if readings.told_whom or readings.told_what:
        sheet.need(readings, "told_whom", "told_what")


DAY = (
    typed("", "hours_on_site", "Hours on site", hint="Such as 4.5."),
    typed("", "hours_of_travel", "Hours of travel", optional=True, on_paper=False, lab_only=True),
    text("weather", "Weather", hint="Such as: overcast, cold, rain overnight.", optional=True),
)
WORK = (
    Line("work_observed", "Work observed", shape=Shape.NOTES),
    Line("plant", "Equipment on site", exported_as="Plant on site", shape=Shape.NOTES, sticky=True, optional=True),
)
TOLD = (
    text("told_whom", "Who was told", hint="Their name and company.", optional=True),
    text("told_when", "When", optional=True),
    Line("told_what", "What they were told", shape=Shape.NOTES, optional=True),
)
METHOD = Method(
    key="visit",
    name="Site visit",
    title="Record of a day on site",
    readings=Readings,
    work=work,
    sections=(Section("Hours and weather", DAY), Section("Work on site", WORK), Section("Who was told", TOLD)),
)
