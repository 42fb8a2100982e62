"""Who may test by which method, and until when."""

import uuid
from datetime import date, timedelta

from django.db import models

from labsite.accounts.models import Lab, User
from labsite.history.tracking import KeepsHistory, history_of_all_but
from labsite.reading_once import read_once
from labsite.records.models import Family, Record
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import Finding, warning

SOON = timedelta(days=60)
CERTIFIED = (Family.FIELD_TEST, Family.CURVE)


class Certification(KeepsHistory):
    HISTORY_TITLE = "Certifications"

    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    person = models.ForeignKey(User, models.PROTECT, related_name="certifications")
    name = models.CharField("certificate", max_length=100, help_text="Who gave it, and its number.")
    methods = models.JSONField(default=list)
    since = models.DateField("valid from")
    until = models.DateField("expires")
    file = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    extension = models.CharField(max_length=3, blank=True)
    history = history_of_all_but()

    class Meta:
        ordering = ["person__name", "-until"]

    def __str__(self) -> str:
        return f"{self.person}, {self.name}"

    @property
    def method_names(self) -> str:
        return ", ".join(KINDS[key].method.name for key in self.methods if key in KINDS)


def certifications_due(today: date) -> list[Certification]:
    """Those that end soon or have ended, for a method that no later one of the same person covers."""
    held = list(Certification.objects.filter(person__is_active=True).select_related("person"))

    def is_renewed(old: Certification) -> bool:
        later = [each for each in held if each.person_id == old.person_id and each.until > old.until]
        return set(old.methods) <= {key for each in later for key in each.methods}

    return [each for each in held if each.until <= today + SOON and not is_renewed(each)]


def certification_findings(record: Record, *, ever: bool = False) -> list[Finding]:
    """On the record's own date. Someone who is only named on the sheet is matched by that name.

    `ever` also counts what a certification said before it was corrected.
    """
    if record.registered.model.FAMILY not in CERTIFIED or not _lab_warns():
        return []
    if record.kind in _certified_for(record.performed_by, record.technician, record.tested_on, ever):
        return []
    name = record.performed_by or record.technician.name
    fact = f"{name} has no certification for this method that is valid on {record.tested_on}."
    return [warning("not-certified", fact, "tested_on", "A supervisor can enter one under Equipment.")]


@read_once
def _lab_warns() -> bool:
    return Lab.objects.filter(warns_of_certification=True).exists()


@read_once
def _certified_for(named: str, user: User, day: date, ever: bool) -> set[str]:
    whose = {"person__name__iexact": named} if named else {"person": user}
    valid = (Certification.history if ever else Certification.objects).filter(since__lte=day, until__gte=day, **whose)
    return {key for methods in valid.values_list("methods", flat=True) for key in methods}
