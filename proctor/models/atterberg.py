from collections.abc import Sequence

from django.db import models

from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import Record, Row
from proctor.index_plots import plasticity_svg
from proctor.methods import atterberg
from proctor.models.bench import AASHTO, ASTM, AgsRow, IndexTest, cells_named
from proctor.models.soil import organic_warning


class AtterbergTest(IndexTest):
    METHOD = atterberg.METHOD
    STANDARDS = {ASTM: "ASTM D4318", AASHTO: "AASHTO T 89 and T 90"}
    REPEATS_AGREE = {"liquid_limit": 3, "plastic_limit": 3, "plasticity_index": 3, atterberg.OVEN_DRIED: 3}
    WANTED_AS = "wants_limits"
    AGS_GROUPS = {"LLPL": ("LLPL_LL:%:0DP", "LLPL_PL:%:XN", "LLPL_PI::0DP")}

    non_plastic = models.BooleanField(default=False, blank=True)
    reported_liquid_limit = ReadingField()
    reported_plastic_limit = ReadingField()
    tared = models.BooleanField(default=False, blank=True)
    reported_plasticity_index = ReadingField()
    oven_dried_liquid_limit = ReadingField()

    def apply_rules(self, basis: Basis) -> None:
        super().apply_rules(basis)
        if self.logged_sample and not self.logged_sample.peat and self.oven_dried_liquid_limit is None:
            basis.findings += organic_warning(self.logged_sample.description)

    def conclude(self) -> None:
        """The oven-dried limit can change the soil's class, so it shows wherever the limits do."""
        super().conclude()
        if self.headline and (oven_dried := self.figures.exact(atterberg.OVEN_DRIED)).known:
            self.headline += f", oven-dried LL {oven_dried.text(0)}"

    def differs(self, other: Record, name: str) -> bool:
        """It also differs if only one is non-plastic, or if it drops the figure that tells an organic soil."""
        ours, theirs = self.values.get(name), other.values.get(name)
        if not ours:
            return name == atterberg.OVEN_DRIED and super().differs(other, name)
        return (ours == atterberg.NON_PLASTIC) != (theirs == atterberg.NON_PLASTIC) or super().differs(other, name)

    def plot(self, width: float = 7.4, height: float = 3.2) -> str:
        return plasticity_svg(self.worked, width, height)

    def ags_rows(self) -> dict[str, list[list[str]]]:
        liquid, plastic, index = (self.values.get(line.name, "") for line in atterberg.RESULTS)
        return {"LLPL": [[liquid, index, ""] if index == atterberg.NON_PLASTIC else [liquid, plastic, index]]}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        given = cells_named(
            row, reported_liquid_limit="LLPL_LL", reported_plastic_limit="LLPL_PL", reported_plasticity_index="LLPL_PI"
        )
        words = {name: "".join(filter(str.isalpha, cell)).upper() for name, cell in given.items()}
        figures = {name: cell for name, cell in given.items() if words[name] not in ("NP", "NV", "NONPLASTIC")}
        return figures | ({"non_plastic": "yes"} if figures != given else {})


class AtterbergTrial(Row):
    record = models.ForeignKey(AtterbergTest, models.PROTECT, related_name="row_set", db_index=False)
    limit = models.CharField(max_length=7, blank=True)
    blows = ReadingField()
    pan_number = models.CharField(max_length=20, blank=True)
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()
