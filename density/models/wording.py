from django.db import models

from labsite.history.tracking import KeepsHistory, history_of_all_but


class Wording(KeepsHistory):
    """The lab's own words for a final report or a lot letter, with fields that Hardpan fills in."""

    HISTORY_TITLE = "Letter templates"
    name = models.CharField(max_length=60, unique=True, help_text="Such as: Pad certification, City of Example.")
    narrative = models.TextField(max_length=8000, blank=True)
    opinion = models.TextField(max_length=3000)
    history = history_of_all_but()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
