from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal

from django.db import models

from equipment.chart_plot import chart_svg
from equipment.models.calibration import Calibration
from labsite.fields import ReadingField
from labsite.records.models import Row


class CylinderChart(Calibration):
    ITEM = ("volutester", "Volutester")
    OPTIONAL = True

    cylinder_unit = models.CharField(max_length=3, default="cm3")
    temperature_unit = models.CharField(max_length=1, default="c", help_text="That of its temperatures, as typed.")
    water_temperature_c = ReadingField()
    temperature_correction = ReadingField()

    def conclude(self) -> None:
        super().conclude()
        self.headline = self.headline and f"{self.headline} rows"

    def plot(self) -> str:
        return chart_svg(self.worked)


class ChartRow(Row):
    record = models.ForeignKey(CylinderChart, models.PROTECT, related_name="row_set", db_index=False)
    scale_reading = ReadingField()
    actual_volume = ReadingField()


class PressureCalibration(Calibration):
    ITEM = ("volutester", "Volutester")
    ON_SITE = True

    gauge_reading = ReadingField()


class BalloonCheck(Calibration):
    ITEM = ("volutester", "Volutester")
    OPTIONAL = True

    volume_unit = models.CharField(max_length=3, blank=True, help_text="Of the three readings. Blank is ft³.")
    known_volume_ft3 = ReadingField()
    initial_reading_ft3 = ReadingField()
    final_reading_ft3 = ReadingField()


def rows_around(chart: Calibration, readings: Sequence[Decimal | None] | None) -> list[list[str]]:
    """The chart's two ends and the rows beside each reading: all of it that a test's result depends on.

    With no list of readings, every row.
    """
    rows = chart.outcome["readings"]["rows"]
    wanted = set(range(len(rows))) if readings is None else {0, len(rows) - 1}
    for reading in readings or []:
        if reading is not None:
            index = bisect_left(rows, reading, key=lambda row: Decimal(row["scale_reading"]))
            wanted |= {max(index - 1, 0), min(index, len(rows) - 1)}
    return [[rows[index]["scale_reading"], rows[index]["actual_volume"]] for index in sorted(wanted)]
