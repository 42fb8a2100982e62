from collections.abc import Sequence

from django.db import models

from labsite.fields import ReadingField
from proctor.methods import moisture
from proctor.models.bench import AASHTO, ASTM, AgsRow, IndexTest, cells_named


class MoistureTest(IndexTest):
    METHOD = moisture.METHOD
    STANDARDS = {ASTM: "ASTM D2216", AASHTO: "AASHTO T 265"}
    AGS_GROUPS = {"LNMC": ("LNMC_MC:%:X",)}

    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()
    tared = models.BooleanField(default=False, blank=True)
    reported_moisture_pct = ReadingField()

    def ags_rows(self) -> dict[str, list[list[str]]]:
        return {"LNMC": [[self.values.get("moisture_pct", "")]]}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        return cells_named(row, reported_moisture_pct="LNMC_MC")
