from collections.abc import Sequence

from labsite.fields import ReadingField
from proctor.methods import rock_gravity
from proctor.methods.specific_gravity import WATER_AT_20_G_CM3
from proctor.models.bench import AASHTO, ASTM, AgsRow, IndexTest, cells_named, gravity_from_density
from proctor.models.taking_soil import GRAVITIES_AGREE


class RockGravityTest(IndexTest):
    METHOD = rock_gravity.METHOD
    STANDARDS = {ASTM: "ASTM C127", AASHTO: "AASHTO T 85"}
    REPEATS_AGREE = {"bulk_specific_gravity": GRAVITIES_AGREE, "absorption_pct": 1}
    AGS_GROUPS = {"RDEN": ("RDEN_SMC:%:X", "RDEN_DDEN:kg/m3:1DP")}

    dry_g = ReadingField()
    surface_dry_g = ReadingField()
    in_water_g = ReadingField()
    reported_bulk_specific_gravity = ReadingField()
    reported_absorption_pct = ReadingField()

    def ags_rows(self) -> dict[str, list[list[str]]]:
        density = 1000 * self.figures.exact("bulk_specific_gravity") * WATER_AT_20_G_CM3
        return {"RDEN": [[self.values.get("absorption_pct", ""), density.text(1)]]}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        if not row.get("RDEN_DDEN"):
            return {}
        bulk = gravity_from_density(row["RDEN_DDEN"])
        return {"reported_bulk_specific_gravity": bulk} | cells_named(row, reported_absorption_pct="RDEN_SMC")
