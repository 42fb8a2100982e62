"""What a sample's tests say of its soil, taken together."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from equipment.models.items import lab_limits
from labsite.records.models import Record
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import Finding, note, warning
from labsite.worksheet.numbers import plain_text
from proctor.methods import atterberg, classification, grading, rock_gravity, sieve, specific_gravity
from proctor.methods.grading import Grading
from proctor.methods.sample import ORGANIC_SOIL, described_as
from proctor.models.gradings import claimed_by, grading_of, sieves_of


def organic_warning(description: str) -> list[Finding]:
    """For a soil that is neither marked as peat nor has an oven-dried liquid limit."""
    if not (word := described_as(description)):
        return []
    fact = f"The sample is described as {word}, but is classified as a mineral soil, untested for that."
    remedy = "Mark the sample as peat, or give the liquid limit after oven drying."
    return [warning(ORGANIC_SOIL, fact, atterberg.OVEN_DRIED, remedy)]


@dataclass(frozen=True)
class Soil:
    sieve: Record | None
    """The latest of its gradings."""
    limits: Record | None
    is_albertas: bool
    tests: tuple[Record, ...] = ()
    """All of its index tests, oldest first."""
    description: str = ""
    is_peat: bool = False
    has_lab: bool = True
    """A dry run has no lab whose settings could be read."""

    @classmethod
    def of(cls, tests: Iterable[Record], *, is_albertas: bool = False, **sample: Any) -> "Soil":
        """Of a test's revisions, the latest counts."""
        ordered = sorted(tests, key=lambda test: (test.number, test.revision))
        current = tuple({test.lineage: test for test in ordered}.values())
        latest = {test.kind: test for test in current}
        return cls(latest.get(sieve.METHOD.key), latest.get(atterberg.METHOD.key), is_albertas, current, **sample)

    @property
    def gradings(self) -> list[Record]:
        return [test for test in self.tests or filter(None, [self.sieve]) if test.kind == sieve.METHOD.key]

    @property
    def gravity_test(self) -> Record | None:
        return self._latest_with(specific_gravity.RESULT.name)

    @property
    def rock_test(self) -> Record | None:
        return self._latest_with(rock_gravity.BULK.name)

    @property
    def organic_test(self) -> Record | None:
        """An oven-dried liquid limit means something only beside the liquid limit of its own test."""
        return self.limits if self.limits and atterberg.OVEN_DRIED in self.limits.figures else None

    def _latest_with(self, name: str) -> Record | None:
        return next((test for test in reversed(self.tests) if name in test.figures), None)

    @cached_property
    def grading(self) -> Grading:
        points: Grading = []
        for test in filter(grading_of, self.gradings):
            # Later fractions with no cobbles must be able to say so.
            has_cobbles = grading.passing_at(points, grading.COBBLES_MM) < 100
            points = grading.joined(points, claimed_by(test) if has_cobbles else grading_of(test))
        return points

    def passing_pct(self, size_mm: str) -> Exact:
        """It is read between sieves, but never between the sizes at which reported fractions are parted."""
        share = self.estimated_passing_pct(size_mm)
        if share == 100 or Exact(size_mm) in dict(self.grading):
            return share
        return share if grading.passing_at(grading.joined(*map(sieves_of, self.gradings)), size_mm).known else BLANK

    def estimated_passing_pct(self, size_mm: str) -> Exact:
        """It may be a guess, so it can raise a finding but is never a reading."""
        return grading.passing_at(self.grading, size_mm).rounded(1)

    @property
    def _has_a_shape(self) -> bool:
        """Reported fractions do not show how the sand and gravel are graded, and nor does a pipette beside them."""
        sieved = [size for test in self.gradings for size, _ in sieves_of(test)]
        return len(sieved) >= len(self.grading) or any(size > Exact(grading.FINES_MM) for size in sieved)

    @cached_property
    def sizes(self) -> dict[str, Exact]:
        """Gives the D sizes, Cu and Cc of the part that is classified. One sheet's own figures are taken as printed."""
        part = grading.without_cobbles(self.grading) if self._has_a_shape else []
        if self.sieve and len(self.gradings) == 1 and part is self.grading and "cu" in self.sieve.figures:
            return {name: self.sieve.figures.exact(name) for name in grading.sizes(())}
        found = grading.sizes(part, grading.extended_d10(part))
        return {name: figure.rounded(sieve.METHOD.lines[name].places) for name, figure in found.items()}

    @property
    def has_zero_limit(self) -> bool:
        """Release 2 took a file's plastic limit of 0 as a limit, and so made a non-plastic soil a clay."""
        return bool(self.limits and self.limits.figures.exact("plastic_limit") == 0)

    @cached_property
    def classes(self) -> dict[str, str]:
        """As `classification` prints them."""
        coarse = [point for point in self.grading if point[0] >= Exact(grading.GRAVEL_MM)]
        if not self.is_peat and any(grading.clashes(coarse, coarse, Exact(sieve.MOST_APART.default))):
            return {}
        sieves = classification.PASSING | {"passing_75000_pct": grading.COBBLES_MM}
        given = {name: self.passing_pct(size) for name, size in sieves.items()}
        given |= {name: self.sizes[name] for name in ("cu", "cc")}
        if self.limits and not self.has_zero_limit:
            given["liquid_limit"] = self.limits.figures.exact("liquid_limit")
            # A finished test has no index only where the soil is not plastic.
            given["plasticity_index"] = self.limits.figures.exact("plasticity_index").otherwise(Exact(0))
        if self.organic_test:
            given["oven_dried_liquid_limit"] = self.organic_test.figures.exact(atterberg.OVEN_DRIED).rounded(0)
        readings: dict[str, Any] = {name: plain_text(each.decimal(2)) for name, each in given.items() if each.known}
        readings |= lab_limits(classification.METHOD) if self.has_lab else {}
        readings |= {"alberta": self.is_albertas, "peat": self.is_peat}
        return classification.METHOD.calculate(readings).results

    @property
    def cautions(self) -> list[Finding]:
        """Gives what a reader of its classification must know."""
        found = organic_warning(self.description) if self.classes and not (self.is_peat or self.organic_test) else []
        if self.limits and self.has_zero_limit:
            fact = f"{self.limits.label} gives a plastic limit of 0, so it is not used to classify the soil."
            found.append(warning("zero-limit", fact, "", "Revise it."))
        if not self.classes and any(finer > coarser for (_, coarser), (_, finer) in pairwise(self.grading)):
            fact = "It cannot be classified: its gradings together have more passing a finer sieve than a coarser."
            found.append(warning("gradings-disagree", fact, "", "Void the one that is wrong."))
        part = grading.without_cobbles(self.grading)
        if self.classes and part is not self.grading:
            found.append(note("cobbles", "The classification is of the part that passes the 75 mm (3 in) sieve.", ""))
        if self.classes and self._has_a_shape and grading.extended_d10(part).known:
            found.append(note("d10-extended", grading.D10_EXTENDED, ""))
        return found
