from django.db import models

from labsite.accounts.models import User


class Layout(models.Model):
    """What the lab has said the columns are, in files with one row of headings."""

    what = models.CharField(max_length=10, help_text="Tests or curves.")
    fingerprint = models.CharField(max_length=64, help_text="A hash of the headings.")
    mapping = models.JSONField(help_text="Line names by heading.")
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["what", "fingerprint"], name="layout_once")]

    def __str__(self) -> str:
        return f"Layout of {self.what}: {', '.join(self.mapping)}"
