"""What a curve takes from its sample's other tests: the soil's class, its rock, and the gravities of both."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

from django.db.models import Q

from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import Finding, note, warning
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.voids import RELATIVE_DENSITIES
from proctor.methods import grading, rock_gravity, sieve
from proctor.methods.oversize import LEAST_PCT
from proctor.models.gradings import claimed_by, most_apart
from proctor.models.sample import FromASample
from proctor.models.soil import Soil

ROCK_AGREES_POINTS, GRAVITIES_AGREE = 2, Exact("0.03")
ROCK_DIFFERS, ROCK_UNKNOWN = "rock-differs", "rock-unknown"
MAY_HOLD_ROCK = Q(kind=sieve.METHOD.key, state=State.DRAFT) | Q(IN_FORCE, kind=rock_gravity.METHOD.key)


class TakesSoil(FromASample):
    oversize_pct: Any
    oversize_moisture_pct: Any

    class Meta:
        abstract = True

    def take_sample_and_soil(self, basis: Basis) -> None:
        self.take_sample(basis)
        if self.logged_sample:
            self.take_soil(basis, self.logged_sample.soil())

    def take_soil(self, basis: Basis, soil: Soil) -> None:
        """What is typed on the sheet counts before its sample's."""
        for test in filter(None, (*reversed(soil.gradings), soil.limits)):
            _pin(basis, test)
        if (symbol := soil.classes.get("uscs", "")[:2]) in RELATIVE_DENSITIES:
            basis.readings["soil_class"] = symbol
        if soil.gravity_test and self._take_gravity(basis, soil.gravity_test, "specific_gravity", "relative_density"):
            basis.readings["relative_density_measured"] = True

    def take_rock(self, basis: Basis, soil: Soil, share: Exact) -> None:
        """Takes the rock's gravity and absorption, where there is enough of it to correct for."""
        if not (soil.rock_test and share.rounded(1) > LEAST_PCT):
            return
        self._take_gravity(basis, soil.rock_test, "bulk_specific_gravity", "oversize_relative_density")
        if self.oversize_moisture_pct is None and "absorption_pct" in soil.rock_test.figures:
            basis.readings |= soil.rock_test.figures.carried("absorption_pct", "oversize_moisture")
            message = "The moisture of the oversize is taken as its absorption."
            basis.findings.append(note("oversize", message, "oversize_moisture_pct"))

    def _take_gravity(self, basis: Basis, test: Record, name: str, line: str) -> bool:
        """Says whether the measured one counts, which it does unless one is typed."""
        _pin(basis, test)
        basis.readings |= test.figures.carried(name, line)
        if abs(test.figures.exact(name) - Exact(typed := getattr(self, line))) > GRAVITIES_AGREE:
            fact = f"{test.label} gives {test.values[name]}, and {plain_text(typed, 2)} is typed."
            basis.findings.append(warning("gravity-differs", fact, line, "Clear it to take the sample's."))
        return typed is None

    def check_rock(self, basis: Basis, found: Exact, remedy: str) -> None:
        """Compares the share of oversize that is typed with the one that its sample's sieves hold."""
        if abs(found - Exact(self.oversize_pct)) > ROCK_AGREES_POINTS:
            fact = f"Its sample's sieves hold {found.text(1)} % oversize, and {self.oversize_pct:.1f} % is typed."
            basis.findings.append(warning(ROCK_DIFFERS, fact, "oversize_pct", remedy))

    def check_for_unknown_rock(self, basis: Basis, sieve_mm: str) -> None:
        """Warns where no oversize is typed, and its sample's tests leave that share open or in doubt."""
        if self.oversize_pct is not None or self.logged_sample is None:
            return
        pinned: list[Any] = [used for used, _ in basis.uses.values()]
        soil = Soil.of(each for each in pinned if each.family == Family.INDEX_TEST)
        basis.findings += _of_its_disagreements(soil.gradings)
        if soil.passing_pct(sieve_mm).known:
            basis.findings += _of_its_masses(soil.gradings)
            return
        points = grading.joined(*map(claimed_by, soil.gradings))
        nearest = [point for point in points if point[0] <= Exact(sieve_mm)][:1] or points[-1:]
        coarse = [100 - passing for _, passing in nearest]
        if coarse and coarse[0] > LEAST_PCT:
            fact = (
                f"Its sample has {coarse[0].text(1)} % of coarse particles, and no grading says how much is oversize."
            )
            basis.findings.append(warning(ROCK_UNKNOWN, fact, "oversize_pct", "Sieve it, or type the oversize."))
        elif test := self.logged_sample.made_from_it().filter(MAY_HOLD_ROCK).order_by("number").first():
            why = "is not finished" if test.kind == sieve.METHOD.key else "shows that its sample has rock"
            fact = f"{test.label} {why}, and no grading says how much is oversize."
            remedy = "Submit its sieve analysis, or type the oversize."
            basis.findings.append(warning(ROCK_UNKNOWN, fact, "oversize_pct", remedy))


def _of_its_disagreements(gradings: Iterable[Record]) -> Iterator[Finding]:
    """Two gradings that disagree about the gravel or the cobbles leave the oversize in doubt."""
    for earlier, later in combinations(gradings, 2):
        clashes = grading.clashes(claimed_by(earlier), claimed_by(later), most_apart(later))
        if any(max(one, other) >= Exact(grading.GRAVEL_MM) for one, _, other, _ in clashes):
            fact = f"{earlier.label} and {later.label} disagree about its sample's coarse particles."
            remedy = "Void the one that is wrong, or type the oversize."
            yield warning("rock-in-doubt", fact, "oversize_pct", remedy, causes=str(later.lineage))
            return


def _of_its_masses(gradings: Iterable[Record]) -> Iterator[Finding]:
    """What a sieve analysis says of its own masses holds for the oversize that is taken from it."""
    for test in gradings:
        said = {found.code for found in test.worked.findings()}
        if said & {"mass-check", "sizes-look-like-numbers"}:
            fact = f"The oversize is taken from {test.label}, which has a warning about its masses or its sieves."
            yield warning("rock-in-doubt", fact, "oversize_pct", "Check that sheet first.", causes=str(test.lineage))
        elif "coarse-part-unchecked" in said:
            yield note(
                "oversize", f"The oversize is taken from {test.label}, whose coarse part is unchecked.", "oversize_pct"
            )


def _pin(basis: Basis, test: Record) -> None:
    """A second test of one kind takes its number into its role."""
    if all(used is not test for used, _ in basis.uses.values()):
        role = f"{test.method.name} {test.number}" if test.method.name in basis.uses else test.method.name
        basis.uses[role] = (test, f"{test.label} of {test.tested_on}: {test.headline}")
