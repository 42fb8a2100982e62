"""Gauge tests with their checks, and how far the figures of each pair differ."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from density.methods import nuclear
from density.methods.gauge_figures import PERCENT, WET
from density.models import FieldTest
from density.models.corrected import LIVE
from labsite.records.facts.outcome import Figures
from labsite.records.working.registry import KINDS
from labsite.worksheet.exact import Exact
from labsite.worksheet.rounding import rounding_by
from labsite.worksheet.units import UNITS, convert, density_unit

QUANTITIES = {"wet": "Wet density", "dry": "Dry density", "moisture": "Moisture", "compaction": "Compaction"}
BY_GAUGE = Q(kind=nuclear.METHOD.key)
OVEN_DRIED = Q(nucleartest__oven_moisture_pct__isnull=False)


class Comparison(NamedTuple):
    """One quantity as each test prints it. The difference is the check's figure minus the gauge's."""

    label: str
    symbol: str
    gauge: str
    check: str
    difference: str


@dataclass(frozen=True)
class Pair:
    gauge_test: FieldTest
    check: FieldTest | None = None
    """None where the check is the gauge test's own oven moisture."""

    @property
    def tests(self) -> list[FieldTest]:
        return [self.gauge_test, self.check] if self.check else [self.gauge_test]

    @property
    def method(self) -> str:
        model: Any = self.check and self.check.registered.model
        return model.IN_A_WORD if model else "Oven"

    @cached_property
    def comparisons(self) -> dict[str, Comparison]:
        """By the keys of `QUANTITIES`, for those that both tests have. Densities are in the project's unit."""
        project = self.gauge_test.project
        assert project
        found = {}
        for name, figures in self._figures().items():
            unit = UNITS[density_unit(project.units) if name in ("wet", "dry") else "pct"]
            source = "kg_m3" if unit.dimension == "density" else unit.key
            with rounding_by(project.rounding):
                by_gauge, by_check = (convert(each, source, unit.key).rounded(unit.places) for each in figures)
            if by_gauge.known and by_check.known:
                gap = by_check - by_gauge
                signed = ("+" if gap > 0 else "−" if gap < 0 else "") + abs(gap).text(unit.places)
                texts = by_gauge.text(unit.places), by_check.text(unit.places), signed
                found[name] = Comparison(QUANTITIES[name], unit.symbol, *texts)
        return found

    def _figures(self) -> dict[str, tuple[Exact, Exact]]:
        """The gauge's are those that its result rests on: averaged, and with their offsets."""
        gauge = self.gauge_test.figures
        moisture = gauge.exact("adjusted_moisture_pct").otherwise(gauge.exact(PERCENT))
        if self.check is None:
            return {"moisture": (moisture, gauge.exact("moisture_pct"))}
        check = self.check.figures
        found = {
            "wet": (gauge.exact(f"adjusted_{WET}").otherwise(gauge.exact(WET)), wet_density_kg_m3(check)),
            "dry": (gauge.exact("dry_density_kg_m3"), check.exact("dry_density_kg_m3")),
            "moisture": (moisture, check.exact("moisture_pct")),
            "compaction": (gauge.exact("compaction_pct"), check.exact("compaction_pct")),
        }
        if is_oven_dried(self.gauge_test):
            # Its result does not rest on the gauge's moisture, which its oven pair compares.
            del found["moisture"]
        return found

    @property
    def rock_taken_out_pct(self) -> Exact:
        """The share of rock that the check's densities leave out, and the gauge's do not."""
        return self.check.figures.exact("rocks_pct").otherwise(Exact(0)) if self.check else Exact(0)

    @property
    def remark(self) -> str:
        if self.check and self.rock_taken_out_pct > 0:
            return f"The densities of {self.check.label} leave out its {self.rock_taken_out_pct.text(1)} % of rock."
        return ""


def wet_density_kg_m3(direct: Figures) -> Exact:
    """ND T 191 prints none, but has the wet soil and the hole."""
    from_its_hole = direct.exact("recorded_wet_soil_lb") / direct.exact("hole_volume_ft3")
    return direct.exact(WET).otherwise(convert(from_its_hole, "pcf", "kg_m3"))


def is_oven_dried(gauge_test: FieldTest) -> bool:
    return "oven_moisture_pct" in gauge_test.worked.readings


def pairs_among(tests: QuerySet) -> list[Pair]:
    """Those of which both tests are among these field tests, by number. A revision speaks once it is approved."""
    live = tests.filter(LIVE)
    checks = live.filter(check_of__isnull=False)
    gauge_tests = _as_their_kinds(live.filter(BY_GAUGE, OVEN_DRIED | Q(lineage__in=checks.values("check_of"))))
    by_lineage = {test.lineage: test for test in gauge_tests}
    found = [Pair(test) for test in gauge_tests if is_oven_dried(test)]
    found += [
        Pair(by_lineage[each.check_of_id], each) for each in _as_their_kinds(checks) if each.check_of_id in by_lineage
    ]
    return sorted(found, key=lambda pair: [test.number for test in pair.tests])


def pairs_of(test: FieldTest, others: QuerySet) -> list[Pair]:
    """Those of this very revision, with whichever of `others` it is paired with."""
    if test.check_of_id:
        return [Pair(each, test) for each in _as_their_kinds(others.filter(LIVE, lineage=test.check_of_id))]
    if not test.is_by_gauge:
        return []
    checks = _as_their_kinds(others.filter(LIVE, check_of=test.lineage))
    return [Pair(test)] * is_oven_dried(test) + [Pair(test, check) for check in checks]


def _as_their_kinds(tests: QuerySet) -> list[Any]:
    """With one query for each method."""
    found: list[Any] = []
    for kind in set(tests.values_list("kind", flat=True)):
        own = KINDS[kind].model.objects.filter(pk__in=tests.filter(kind=kind).values("pk")).with_doubts()
        found += own.prefetch_related("project", "area", "lot", "curve")
    return sorted(found, key=lambda test: test.number)
