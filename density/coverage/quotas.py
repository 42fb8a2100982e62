"""What a project asks for beyond each lot's tests: checks of its gauge tests, and Proctors of its fill."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from density.checks.pairs import BY_GAUGE, OVEN_DRIED
from density.coverage.counting import LotCoverage, ProjectCoverage
from density.coverage.spots import COLUMNS
from density.methods.coverage import figure_text, listed, symbols
from density.models import Area, FieldTest, Lot
from labsite.projects.models import Project
from labsite.records.models import Family, State
from labsite.worksheet.exact import Exact
from proctor.methods import att_20
from proctor.models import Curve

CHECKS, PROCTORS = "checks", "proctors"
MOST_NAMED = 3
Subset = Sequence[LotCoverage] | QuerySet | None


@dataclass(frozen=True)
class Quota:
    key: str
    name: str
    rule: str
    """As the contract words it, in a sentence."""
    required: int | None
    """None where a volume is missing."""
    achieved: int
    basis: str
    """What `required` is calculated from, or why it cannot be, in a sentence."""

    @property
    def is_met(self) -> bool:
        return self.required is not None and self.achieved >= self.required

    @property
    def label(self) -> str:
        if self.required is None:
            return "Cannot be judged"
        return "Met" if self.is_met else f"Short by {self.required - self.achieved}"

    @property
    def sentence(self) -> str:
        required = "" if self.required is None else f"{self.required} required, "
        return f"{self.rule} {self.basis} {self.name}: {required}{self.achieved} approved."

    @property
    def words(self) -> str:
        """To follow its name."""
        required = "" if self.required is None else f" of {self.required}"
        return f"{self.label}, with {self.achieved}{required}. {self.rule} {self.basis}"


def quotas(project: Project, within: Subset = None) -> list[Quota]:
    """Of the whole project, or `within` some of its lots or some of its tests. Only approved records count.

    Within a part, the volume is that of its lots, and a Proctor counts only if one of its tests uses it.
    """
    tests = FieldTest.objects.filter(project=project, state=State.APPROVED)
    if isinstance(within, QuerySet):
        tests = tests.filter(lineage__in=set(within.values_list("lineage", flat=True)))
    elif within is not None:
        tests = tests.filter(pk__in=[test.pk for lot in within for test in lot.tests])
    found = [_checks(project, project.check_every, tests)] if project.check_every else []
    if project.proctor_each_volume:
        found.append(_proctors(project, project.proctor_each_volume, tests, within))
    return found


def _checks(project: Project, every: int, tests: QuerySet) -> Quota:
    """A gauge test that has two checks counts once."""
    checks = FieldTest.objects.filter(project=project, state=State.APPROVED, check_of__isnull=False)
    gauge_tests = tests.filter(BY_GAUGE)
    count, checked = gauge_tests.count(), gauge_tests.filter(OVEN_DRIED | Q(lineage__in=checks.values("check_of")))
    rule = f"One check test for every {f'{every:,} gauge tests' if every > 1 else 'gauge test'}."
    basis = f"{count:,} gauge {'test is' if count == 1 else 'tests are'} approved."
    return Quota(CHECKS, "Check tests", rule, -(-count // every), checked.count(), basis)


def _proctors(project: Project, each_volume: int, tests: QuerySet, within: Subset) -> Quota:
    """A copy from the library was made of another project's fill, so it does not count."""
    curves = Curve.objects.filter(project=project, family=Family.CURVE, state=State.APPROVED)
    curves = curves.exclude(kind=att_20.METHOD.key).filter(suppliedcurve__origin=None)
    if within is not None:
        curves = curves.filter(lineage__in=tests.values("curve__lineage"))
    unit, fills = symbols(project.units)["volume"], _fills(project, tests, within)
    required = None
    if missing := [str(each) for each in fills if each.volume is None]:
        more = len(missing) - MOST_NAMED
        basis = f"No volume is given for {listed(missing[:MOST_NAMED] + [f'{more} more'] * (more > 0))}."
    elif not fills:
        basis = "No lot or work area gives a volume."
    else:
        volume = sum(each.volume for each in fills)
        required, basis = math.ceil(volume / each_volume), f"The fill is {figure_text(Exact(volume))} {unit}."
    rule = f"One Proctor for every {each_volume:,} {unit} of fill."
    return Quota(PROCTORS, "Proctors", rule, required, curves.count(), basis)


def _fills(project: Project, tests: QuerySet, within: Subset) -> list[Lot | Area]:
    """The lots whose volumes add up. An area that has none is one lot, once it has rules, a volume or a test."""
    if not (within is None or isinstance(within, QuerySet)):
        return [each.sized for each in within]
    job = ProjectCoverage(project)
    tested = {job.place_of(test) for test in tests.values_list(*COLUMNS, named=True)}
    found: list[Lot | Area] = []
    for area in job.areas.values():
        if area.pk in job.divided:
            found += [lot for lot in job.divided[area.pk] if within is None or (area.pk, lot.pk) in tested]
        elif (area.pk, None) in tested or (within is None and (area in job.counted_areas or area.volume is not None)):
            found.append(area)
    return found
