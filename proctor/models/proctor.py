"""Curves that are compacted in this lab."""

from collections.abc import Mapping
from typing import Any

from django.db import models

from equipment.methods import mold_volume, rammer_check
from equipment.methods.mold_volume import LARGE, SMALL
from equipment.models import MoldCalibration
from equipment.models.certification import certification_findings
from equipment.models.items import lab_limits
from equipment.models.using import BENCH_LINES, item_key, take_calibration
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE, Row
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, error, note
from labsite.worksheet.lines import Section, link
from labsite.worksheet.method import Method
from labsite.worksheet.units import US
from proctor.methods import aashto, att_19, att_23
from proctor.methods.effort import STANDARD
from proctor.methods.runs import MOST_RETAINED_PCT
from proctor.models.curve import SOURCE, Curve
from proctor.models.sample import SAMPLE_LINE, Soil, UsesEquipmentAndSample


class Compacted(UsesEquipmentAndSample, Curve):
    mold = item_key()
    rammer = item_key()
    peak_reason = models.CharField(max_length=300, blank=True)
    tared = models.BooleanField(default=False, blank=True)

    class Meta:
        abstract = True

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (
            Section("Sample", (DATE_TESTED, SAMPLE_LINE, SOURCE, link("mold", "Mold"))),
            Section("Other equipment", (link("rammer", "Rammer", optional=True), *BENCH_LINES), folded=True),
        )

    def needed_mold_mm(self) -> int:
        raise NotImplementedError

    @property
    def method_effort(self) -> str:
        return aashto.FACTS[self.kind][0] if self.kind in aashto.FACTS else STANDARD

    def conclude(self) -> None:
        super().conclude()
        self.effort = self.method_effort

    def take_soil(self, basis: Basis, soil: Soil) -> None:
        super().take_soil(basis, soil)
        if self.kind == att_23.METHOD.key and (rock := 100 - soil.estimated_passing_pct("4.75")) > MOST_RETAINED_PCT:
            message = f"Its sample has {rock.text(1)} % over 5,000 µm; the 102 mm mold allows 7.0 %. Use ATT-19."
            basis.findings.append(error("wrong-procedure", message, SAMPLE_LINE.name))

    def offered(self, name: str) -> list[Any]:
        items = super().offered(name)
        if name != "mold":
            return items
        sizes = MoldCalibration.objects.filter(IN_FORCE).order_by("tested_on").values_list("item", "mold_diameter_mm")
        size_of = dict(sizes)
        return [mold for mold in items if round(size_of.get(mold.pk, self.needed_mold_mm())) == self.needed_mold_mm()]

    def gather(self) -> Basis:
        basis = Basis()
        if mold := take_calibration(self, basis, self.mold, mold_volume.METHOD.key, figures=True):
            volume, given = "volume_ft3" if self.units["units"] == US else "volume_cm3", mold.outcome["readings"]
            basis.readings |= mold.figures.carried(volume, "mold_volume")
            basis.readings |= {name: given[name] for name in ("mold_diameter_mm", "mold_g") if name in given}
        rammer = self.rammer and take_calibration(self, basis, self.rammer, rammer_check.METHOD.key)
        if rammer and rammer.outcome["readings"]["effort"] != self.method_effort:
            message = f"{self.rammer.name} is not the {self.method_effort} rammer that {self.kind} needs."
            basis.findings.append(error("wrong-rammer", message, "rammer"))
        self.take_bench_calibrations(basis)
        self.take_sample_and_soil(basis)
        return basis

    def apply_rules(self, basis: Basis) -> None:
        basis.readings |= lab_limits(self.method)
        basis.findings += self.tare_findings() + certification_findings(self, ever=basis.as_approved)
        if self.peak_max_dry_density is not None and not self.peak_reason:
            message = "The reason for setting the peak by hand is missing."
            basis.findings.append(error(INCOMPLETE, message, "peak_reason"))


class Proctor(Compacted):
    """Alberta's sheets, which are weighed in grams."""

    mold_g = ReadingField()
    sample_g = ReadingField()
    retained_5000_g = ReadingField()
    retained_20000_g = ReadingField()

    def needed_mold_mm(self) -> int:
        return LARGE if self.kind == att_19.METHOD.key else SMALL


class AashtoProctor(Compacted):
    """T 99, T 180, D698 and D1557. Each mass is in the unit of its balance."""

    procedure = models.CharField(max_length=1, blank=True)
    mass_unit = models.CharField(max_length=2, default="g")
    pan_unit = models.CharField(max_length=2, default="g")
    empty_mold = ReadingField()

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        super().start(user, asked)
        if self.units["units"] == US:
            self.mass_unit = "lb"
        soil = self.logged_sample and self.logged_sample.soil()
        if soil and soil.passing_pct("4.75").known:
            self.procedure, self.preset = self._procedure_for(soil), frozenset({"procedure"})

    def _procedure_for(self, soil: Soil) -> str:
        """The first whose sieve holds no more than a quarter of it, which every one of these methods allows."""
        procedures = aashto.FACTS[self.kind][1]
        fitting = (letter for letter, (_, size) in procedures.items() if soil.passing_pct(size) >= 75)
        return next(fitting, max(procedures))

    def take_soil(self, basis: Basis, soil: Soil) -> None:
        super().take_soil(basis, soil)
        rock = 100 - soil.passing_pct(self._mold_and_sieve()[1])
        if rock > 0:
            basis.readings["oversize_pct"] = rock.text(1)
        self.check_rock(basis, rock, "Clear it to take the sample's.")
        self.take_rock(basis, soil, Exact(self.oversize_pct).otherwise(rock))

    def apply_rules(self, basis: Basis) -> None:
        super().apply_rules(basis)
        self.check_for_unknown_rock(basis, self._mold_and_sieve()[1])

    def _mold_and_sieve(self) -> tuple[int, str]:
        procedures = aashto.FACTS[self.kind][1]
        return procedures.get(self.procedure, procedures["A"])

    def needed_mold_mm(self) -> int:
        return self._mold_and_sieve()[0]

    def gather(self) -> Basis:
        basis = super().gather()
        if self.empty_mold is None and self.mass_unit != "g" and "mold_g" in basis.readings:
            message = f"Line C is the mold's calibrated {basis.readings['mold_g']} g, converted to pounds."
            basis.findings.append(note("converted", message, "mold_g"))
        return basis


class AnyRun(Row):
    water_added_g = ReadingField()
    pan_number = models.CharField(max_length=20, blank=True)
    left_out = models.CharField(max_length=200, blank=True)

    class Meta(Row.Meta):
        abstract = True


class Run(AnyRun):
    record = models.ForeignKey(Proctor, models.PROTECT, related_name="row_set", db_index=False)
    soil_mold_g = ReadingField()
    wet_soil_pan_g = ReadingField()
    dry_soil_pan_g = ReadingField()
    pan_g = ReadingField()


class AashtoRun(AnyRun):
    record = models.ForeignKey(AashtoProctor, models.PROTECT, related_name="row_set", db_index=False)
    soil_mold = ReadingField()
    wet_soil_pan = ReadingField()
    dry_soil_pan = ReadingField()
    pan = ReadingField()
