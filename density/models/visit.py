from dataclasses import replace

from django.db import models

from labsite.fields import ReadingField
from labsite.records.models import Family, Record
from labsite.records.models.record import DATE_TESTED, PROVENANCE
from labsite.worksheet.lines import Section
from labsite.worksheet.method import Method


class Visit(Record):
    FAMILY = Family.VISIT

    hours_on_site = ReadingField()
    hours_of_travel = ReadingField()
    weather = models.CharField(max_length=100, blank=True)
    work_observed = models.TextField(max_length=4000, blank=True)
    plant = models.TextField(max_length=500, blank=True)
    told_whom = models.CharField(max_length=150, blank=True)
    told_when = models.CharField(max_length=40, blank=True)
    told_what = models.TextField(max_length=1000, blank=True)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (Section("Visit", (replace(DATE_TESTED, label="Date"),)),)

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (Section("Other", PROVENANCE, folded=True),)

    def conclude(self) -> None:
        self.subject = self.outcome["tester"]
        self.headline = f"{hours} h" if (hours := self.values.get("hours_on_site")) else ""
