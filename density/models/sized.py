from django.db import models

from density.methods.coverage import SIZE_NAMES, Sizes
from labsite.fields import ReadingField
from labsite.worksheet.exact import Exact


class Sized(models.Model):
    """The sizes of a lot, or of an area that has no lots, in its project's units."""

    surface = ReadingField()
    lift_count = models.PositiveSmallIntegerField("number of lifts", null=True, blank=True)
    start_station = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True)
    end_station = models.DecimalField(max_digits=10, decimal_places=3, null=True, blank=True)
    volume = ReadingField()
    bottom_elevation = ReadingField(signed=True)
    top_elevation = ReadingField(signed=True)

    class Meta:
        abstract = True

    @property
    def sizes(self) -> Sizes:
        return Sizes(*(Exact(getattr(self, name)) for name in SIZE_NAMES))

    @property
    def has_stations(self) -> bool:
        return self.start_station is not None and self.end_station is not None
