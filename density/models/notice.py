from typing import Any

from django.db import models

from labsite import clock
from labsite.accounts.models import User
from labsite.mail.models import Mail
from labsite.records.models import Record, State


class Notice(models.Model):
    """A result that someone outside the lab was given before its review, or the correction of one."""

    test = models.ForeignKey(Record, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    email = models.EmailField(blank=True, help_text="Blank where it was handed over.")
    headline = models.CharField(max_length=200, blank=True, help_text="Blank where the test was withdrawn.")
    verdict = models.CharField(max_length=4, blank=True)
    place = models.TextField(blank=True, help_text="Blank in an earlier release's.")
    mail = models.OneToOneField(
        Mail, models.PROTECT, null=True, related_name="+", help_text="For one on paper: the reminder to its giver."
    )
    given_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    given_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return f"{self.name} was told {self.result}"

    @property
    def result(self) -> str:
        return f"{self.headline} {self.verdict.capitalize()}".strip() or "that it has no result"

    @staticmethod
    def result_of(test: Record) -> tuple[str, str]:
        return ("", "") if test.state in (State.VOID, State.DISCARDED) else (test.headline, test.verdict)

    @staticmethod
    def place_of(test: Any) -> str:
        return ", ".join(filter(None, (test.subject, test.level)))

    def holds_for(self, test: Record) -> bool:
        """Whether the test still has this result, at this place."""
        is_same_place = not self.headline or self.place in ("", self.place_of(test))
        return is_same_place and (self.headline, self.verdict) == self.result_of(test)

    @classmethod
    def last_given(cls, test: Record) -> list["Notice"]:
        """To each person, of any revision."""
        notices = cls.objects.filter(test__lineage=test.lineage).order_by("pk")
        return list({each.email or each.name.casefold(): each for each in notices}.values())

    @classmethod
    def outdated_by(cls, test: Record) -> list["Notice"]:
        return [each for each in cls.last_given(test) if not each.holds_for(test)]
