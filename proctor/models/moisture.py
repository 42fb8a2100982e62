from collections.abc import Sequence

from django.db import models

from labsite.fields import ReadingField
from labsite.worksheet.findings import warning
from proctor.methods import moisture
from proctor.methods.sample import described_as
from proctor.models.bench import AASHTO, ASTM, AgsRow, IndexTest, cells_named

WETTEST_MINERAL_PCT = 150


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

    def conclude(self) -> None:
        super().conclude()
        sample, found = self.logged_sample, self.figures.exact("moisture_pct")
        if sample and found > WETTEST_MINERAL_PCT and not (sample.peat or described_as(sample.description)):
            fact = f"The moisture is {found.text(1)} %, and a mineral soil seldom holds over {WETTEST_MINERAL_PCT} %."
            self.worked.add_finding(warning("implausible-moisture", fact, "moisture_pct", "Check the masses."))

    def ags_rows(self) -> dict[str, list[list[str]]]:
        return {"LNMC": [[self.values.get("moisture_pct", "")]]}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        return cells_named(row, reported_moisture_pct="LNMC_MC")
