from collections.abc import Sequence

from django.db import models

from labsite.fields import ReadingField
from proctor.methods import specific_gravity
from proctor.methods.specific_gravity import WATER_AT_20_G_CM3
from proctor.models.bench import AASHTO, ASTM, AgsRow, IndexTest, gravity_from_density
from proctor.models.taking_soil import GRAVITIES_AGREE


class SpecificGravityTest(IndexTest):
    METHOD = specific_gravity.METHOD
    STANDARDS = {ASTM: "ASTM D854", AASHTO: "AASHTO T 100"}
    REPEATS_AGREE = {"specific_gravity": GRAVITIES_AGREE}
    AGS_GROUPS = {"LPDN": ("LPDN_PDEN:Mg/m3:XN",)}

    dry_soil_g = ReadingField()
    flask_water_g = ReadingField()
    flask_soil_water_g = ReadingField()
    temperature_unit = models.CharField(max_length=1, default="c", help_text="That of its temperature, as typed.")
    water_temperature_c = ReadingField()
    reported_specific_gravity = ReadingField()

    def ags_rows(self) -> dict[str, list[list[str]]]:
        return {"LPDN": [[(self.figures.exact("specific_gravity") * WATER_AT_20_G_CM3).text(4)]]}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        """A # marks a density that was assumed, and so is no test."""
        if (density := row.get("LPDN_PDEN", ""))[:1] in ("", "#"):
            return {}
        return {"reported_specific_gravity": gravity_from_density(density)}
