from datetime import date
from typing import Any

from django.db import models

from density.methods import gauge_checks, nuclear
from density.models.correlation import GAUGE, GaugeCorrelation
from density.models.field_test import WithRock
from density.models.judged import Judged
from equipment.models import Calibration
from equipment.models.calibration import IDENTITY
from equipment.models.using import item_key, take_calibration
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE
from labsite.records.models.history import in_force_for
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import error, warning
from labsite.worksheet.lines import link
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import US, convert

UNSAID = "not-said"
NEW_BASELINE = "New baseline"
QUESTIONS = {
    "offsets_are": "Say whether the offsets are already in the gauge.",
    "trench_offsets_are": "Say whether the trench offsets are already in the gauge.",
    "oven_moisture_of": "Say whether the oven sample had the rock in it.",
}


class GaugeCalibration(Calibration):
    ITEM = GAUGE

    certificate_number = models.CharField(max_length=60, blank=True)
    calibrated_by = models.CharField(max_length=100, blank=True)


class StandardCount(Calibration):
    NOUN = "Standard count"
    ITEM = GAUGE
    MONTHS = 0
    DATED = "Date counted"
    ROUTINE = ON_SITE = True
    CITED_FIGURES = {"density_count": "density", "moisture_count": "moisture"}

    density_count = ReadingField()
    moisture_count = ReadingField()
    new_baseline_reason = models.CharField(max_length=200, blank=True)

    def gather(self) -> Basis:
        return self._with_baseline(super().gather())

    def basis_as_approved(self) -> Basis:
        """Its earlier counts are picked by today's rule, so that a change to that rule puts no count in doubt."""
        basis = super().basis_as_approved()
        basis.uses.pop(NEW_BASELINE, None)
        return self._with_baseline(basis)

    def _with_baseline(self, basis: Basis) -> Basis:
        earlier = self.baseline(in_force_for(self, basis))
        for what in gauge_checks.TOLERANCES:
            counts = [getattr(each, f"{what}_count") for each in earlier]
            basis.readings[f"earlier_{what}_counts"] = [plain_text(count) for count in counts]
        if earlier and earlier[0].new_baseline_reason and not self.new_baseline_reason:
            # So that the reason is approved before any count that passes because of it.
            basis.uses[NEW_BASELINE] = (earlier[0], earlier[0].citation)
        return basis

    def baseline(self, among: models.Q = IN_FORCE) -> list["StandardCount"]:
        """The counts that it is judged against, oldest first.

        Its own day's serves only where the baseline began that day, so recounts cannot walk the mean.
        """
        counts = self.daily_counts(among)
        return [each for each in counts if each.tested_on != self.tested_on] or counts

    def daily_counts(self, among: models.Q = IN_FORCE) -> list["StandardCount"]:
        """The first passing count of its own day and of the last four before, since the baseline began."""
        before, newest_first = (among, self.made_before()), ("-tested_on", "-created_at", "-pk")
        counts = StandardCount.objects.filter(*before, item=self.item, failed=False).exclude(lineage=self.lineage)
        if calibration := GaugeCalibration.objects.filter(*before, item=self.item).order_by(*newest_first).first():
            counts = counts.exclude(calibration.made_before())
        by_day: dict[date, StandardCount] = {}
        for count in counts.defer("outcome").order_by(*newest_first).iterator(chunk_size=20):
            if len({*by_day, count.tested_on} - {self.tested_on}) > gauge_checks.COUNTS_AVERAGED:
                break
            by_day[count.tested_on] = count
            if count.new_baseline_reason:
                break
        return list(reversed(by_day.values()))


class LeakTest(Calibration):
    NOUN = "Leak test"
    ITEM = GAUGE
    MONTHS = 6
    DATED = "Date wiped"
    OPTIONAL = True

    removable_activity_bq = ReadingField()
    below_detection = models.BooleanField(default=False, blank=True)
    measured_by = models.CharField(max_length=100, blank=True)
    certificate_number = models.CharField(max_length=60, blank=True)


class NuclearTest(WithRock):
    IN_A_WORD = "Gauge"
    AGS_TYPE = ("NUCLEAR", "Nuclear")
    EQUIPMENT = (link(*GAUGE),)
    RETEST_ALSO_TAKES = ("gauge", "mode", "probe_depth", *(line.column for line in nuclear.OFFSET_LINES))
    TABLE_COLUMNS = (
        *("lot", "station", "offset", "location", "lift", "depth", "elevation"),
        *("curve", "wet_density", "gauge_moisture_pct", "gauge_dry_density", "oven_moisture_pct"),
    )
    TABLE_SHARES = tuple(line.column for line in nuclear.OFFSET_LINES)

    gauge = item_key()
    mode = models.CharField(max_length=12, blank=True)
    probe_depth = ReadingField()
    wet_density = ReadingField()
    gauge_moisture_pct = ReadingField()
    gauge_dry_density = ReadingField()
    gauge_water = ReadingField()
    second_wet_density = ReadingField()
    second_gauge_moisture_pct = ReadingField()
    second_gauge_dry_density = ReadingField()
    second_gauge_water = ReadingField()
    density_offset = ReadingField(signed=True)
    moisture_offset_k = ReadingField(signed=True)
    offsets_are = models.CharField(max_length=8, blank=True)
    trench_density_offset = ReadingField(signed=True)
    trench_water_offset = ReadingField(signed=True)
    trench_offsets_are = models.CharField(max_length=8, blank=True)
    oven_moisture_pct = ReadingField()
    oven_moisture_of = models.CharField(max_length=5, blank=True)

    @property
    def reach_mm(self) -> Exact:
        if self.mode == "backscatter":
            return Exact(0)
        return convert(Exact(self.probe_depth), "in" if self.units["units"] == US else "mm", "mm")

    def differences(self, failed: Judged) -> dict[str, str]:
        found = super().differences(failed)
        if failed.kind == self.kind and failed.specific().reach_mm - self.reach_mm > nuclear.SHALLOWER_MM:
            found["mode"] = "do not reach as deep: the retest's probe is shallower, or it is by backscatter"
        return found

    def take_apparatus(self, basis: Basis) -> None:
        calibration = take_calibration(self, basis, self.gauge, gauge_checks.CALIBRATION.key)
        if self.gauge:
            identity = calibration.identity if calibration else {name: getattr(self.gauge, name) for name in IDENTITY}
            basis.readings |= {f"gauge_{name}": text for name, text in identity.items() if text}
        if count := take_calibration(self, basis, self.gauge, gauge_checks.STANDARD_COUNT.key):
            basis.readings |= count.figures.carried("density_count") | count.figures.carried("moisture_count")

    def correlated(self) -> tuple[str, Any]:
        return "gauge", GaugeCorrelation

    def apply_rules(self, basis: Basis) -> None:
        """Whether an offset is in the gauge already is never assumed: applied twice, it would pass bad fill."""
        super().apply_rules(basis)
        lines = self.method.lines

        def typed(*names: str) -> bool:
            return any(getattr(self, lines[name].column) is not None for name in names)

        correlated = GaugeCorrelation.METHOD.name in basis.uses
        if correlated and typed(*nuclear.OFFSETS["offsets_are"]):
            fact = "An offset that is typed here replaces the one from this soil's correlation."
            basis.findings.append(warning("offset-by-hand", fact, "density_offset_kg_m3", "Clear it to use that one."))
        asked = {
            line: typed(*names) or (correlated and line == "offsets_are") for line, names in nuclear.OFFSETS.items()
        }
        asked["oven_moisture_of"] = typed("oven_moisture_pct") and typed("oversize_pct")
        for name in (name for name, is_asked in asked.items() if is_asked and not getattr(self, name)):
            basis.findings.append(error(UNSAID, QUESTIONS[name], name))
