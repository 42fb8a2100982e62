from django.db import models


class Seal(models.Model):
    """One link of the chain. `chain.py` says how it is made."""

    position = models.PositiveBigIntegerField(primary_key=True)
    sort = models.CharField(max_length=60, help_text="Of fact: a key of `chain.SORTS`.")
    key = models.BigIntegerField(help_text="Of the fact's own row.")
    name = models.CharField(max_length=200, help_text="So that a fact can be named after it is gone.")
    digest = models.CharField(max_length=64)
    link = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sort", "key"], name="sealed_once")]

    def __str__(self) -> str:
        return self.name
