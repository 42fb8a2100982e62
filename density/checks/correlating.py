"""A gauge correlation, started from the pairs of one gauge on one soil."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from density.checks.pairs import Pair, is_oven_dried, wet_density_kg_m3
from density.methods import correlation, nuclear
from density.methods.gauge_figures import PERCENT, WET
from density.methods.retest import place_differences
from equipment.models import Item
from labsite.accounts.models import User
from labsite.records.facts.outcome import Figures
from labsite.records.life import moves
from labsite.records.life.starting import new_record
from labsite.records.models import Record, State
from labsite.records.working.registry import KINDS
from labsite.worksheet.exact import Exact, mean
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.rounding import rounding_by
from labsite.worksheet.units import UNITS, convert, density_unit
from proctor.methods import att_20
from proctor.models import Curve


@dataclass
class Series:
    """The pairs of one gauge on one soil that have a direct test."""

    gauge: Item
    soil: Curve
    used: list[Pair] = field(default_factory=list)
    left_out: list[tuple[Pair, str]] = field(default_factory=list)
    """Each with the reason, in a sentence."""

    @property
    def key(self) -> str:
        """With its tests, so that what is filled in is what was seen."""
        return "-".join(str(test.pk) for pair in self.used for test in pair.tests)

    @property
    def is_enough(self) -> bool:
        return len(self.used) >= correlation.LEAST_PAIRS

    def add(self, pair: Pair) -> None:
        why = why_left_out(pair)
        if not why and any(each.gauge_test == pair.gauge_test for each in self.used):
            why = "A later check of the same gauge test is used."
        elif not why and len(self.used) == correlation.ROWS.most:
            why = f"A correlation holds {correlation.ROWS.most} pairs, and the latest are used."
        if why:
            self.left_out.insert(0, (pair, why))
        else:
            self.used.insert(0, pair)


def series_of(pairs: Iterable[Pair]) -> list[Series]:
    """A pair is in none until its gauge test has a gauge and a curve."""
    found: dict[tuple[int, UUID], Series] = {}
    for pair in sorted(pairs, key=lambda pair: (pair.gauge_test.tested_on, [each.number for each in pair.tests]))[::-1]:
        test: Any = pair.gauge_test
        if pair.check and test.gauge_id and test.curve:
            key = test.gauge_id, test.curve.lineage
            if key not in found:
                found[key] = Series(test.gauge, test.curve.current())
            found[key].add(pair)
    return sorted(found.values(), key=lambda series: (series.gauge.code, series.soil.number))


def why_left_out(pair: Pair) -> str:
    """Why this pair would bias a correlation. It is empty if the pair would not."""
    test: Any = pair.gauge_test
    check: Any = pair.check
    for each in pair.tests:
        if each.state != State.APPROVED or each.is_in_doubt:
            return f"{each.label} is {'under review' if each.state == State.APPROVED else 'not yet approved'}."
    if test.offsets_are == nuclear.IN_GAUGE:
        return "The gauge already had an offset in it, so these are not its raw readings."
    if test.trench_offsets_are or any(name in test.figures for name in nuclear.TRENCH_OFFSETS.figures):
        return "The gauge test has a trench offset, and a correlation is made in the open."
    if not _oven_moisture_pct(pair).known:
        return "Neither test has a moisture that was dried in an oven."
    if pair.rock_taken_out_pct > 0 and test.rock_pct > 0:
        return "The check takes its rock out, but the gauge test is compared with a peak that has the rock in."
    if check.curve.lineage != test.curve.lineage and check.curve.kind != att_20.METHOD.key:
        return "The two tests have different curves, so they may be of different soils."
    if check.tested_on != test.tested_on:
        return "The two tests were made on different days."
    for words in place_differences(check.place, test.place, test.project.units).values():
        return f"The two tests {words}."
    return ""


def start_correlation(user: User, series: Series, uid: UUID) -> Record:
    """Saves a draft. `uid` comes with the form, so that sending it twice makes one."""
    project = series.used[0].gauge_test.project
    assert project
    unit = density_unit(project.units)
    entry = {"soil": str(series.soil.pk), "density_unit": unit}
    with rounding_by(project.rounding):
        for number, pair in enumerate(series.used, 1):
            entry |= {f"{correlation.ROWS.name}-{number}-{column}": text for column, text in _row(pair, unit).items()}
    sheet = new_record(user, KINDS[correlation.OF_A_GAUGE.key], None, {"item": str(series.gauge.pk)}, uid)
    return moves.save(user, sheet, entry, 0, f"Filled in from the check tests of project {project.number}.")


def _row(pair: Pair, unit: str) -> dict[str, str]:
    """The mean of two gauge readings keeps its one further digit."""
    assert pair.check
    gauge, places = pair.gauge_test.figures, UNITS[unit].places
    return {
        "tests": f"{pair.gauge_test.number}, {pair.check.number}",
        "gauge_wet_density": plain_text(convert(_as_read(gauge, WET), "kg_m3", unit).decimal(places + 1)),
        "true_wet_density": convert(wet_density_kg_m3(pair.check.figures), "kg_m3", unit).text(places),
        "quick_moisture_pct": plain_text(_as_read(gauge, PERCENT).decimal(2)),
        "oven_moisture_pct": _oven_moisture_pct(pair).text(1),
    }


def _as_read(gauge: Figures, name: str) -> Exact:
    """Before any offset, and averaged where there is a second reading."""
    return mean(figure for each in (name, f"second_{name}") if (figure := gauge.exact(each)).known)


def _oven_moisture_pct(pair: Pair) -> Exact:
    """The check's, or else the gauge test's own."""
    if pair.check and getattr(pair.check, "drying", "") == "oven":
        return pair.check.figures.exact("moisture_pct")
    return pair.gauge_test.figures.exact("moisture_pct") if is_oven_dried(pair.gauge_test) else Exact()
