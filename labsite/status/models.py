from django.db import models
from django.utils import timezone

from labsite.reading_once import read_once


class Part(models.TextChoices):
    WORKER = "worker", "Worker"
    BACKUP = "backup", "Nightly backup"
    COPY = "copy", "Second copy"
    VERIFY = "verify", "Verify"
    COMPARISON = "comparison", "Nightly comparison"
    MAIL = "mail", "Mail"
    DISK = "disk", "Disk"


class Run(models.Model):
    """How a part's work last went."""

    part = models.CharField(max_length=10, choices=Part, primary_key=True)
    first_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True)
    good_at = models.DateTimeField(null=True)
    result = models.TextField(blank=True, help_text="Of the last good run: a file's name, or the chain's head.")
    problem = models.TextField(blank=True, help_text="Empty if the last run was good.")

    def __str__(self) -> str:
        return self.get_part_display()

    @classmethod
    def of(cls, part: Part) -> "Run":
        return _runs().get(part) or cls(part=part)

    @classmethod
    def went_well(cls, part: Part, result: str = "") -> None:
        cls.objects.update_or_create({"good_at": timezone.now(), "result": result, "problem": ""}, part=part)

    @classmethod
    def went_wrong(cls, part: Part, problem: object) -> None:
        cls.objects.update_or_create({"problem": str(problem).replace("\0", "")[:2000]}, part=part)


@read_once
def _runs() -> dict[str, Run]:
    return Run.objects.in_bulk()


class Alert(models.Model):
    """A part that is in trouble, as the admins were last told."""

    part = models.CharField(max_length=10, choices=Part, primary_key=True)
    told_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.get_part_display()
