"""How each lot of a project stands, from its tests as they are stored now. Nothing here is stored."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from density.coverage.spots import COLUMNS, Spot, pin_of
from density.methods import coverage
from density.methods.coverage import COMPLETE, FAILED, SHORT, UNKNOWN, Assessment, Shortfall
from density.methods.verdict import FAIL
from density.models import Area, FieldTest, Lot
from density.models.lot import in_order, lot_at, outside_words
from density.models.placed import OUTSIDE_LOT
from density.models.retestable import RetestLinks
from labsite.projects.models import Project
from labsite.records.life import affected, reworking
from labsite.records.models import OPEN, Family, Record, State
from labsite.worksheet.exact import Exact
from labsite.worksheet.rounding import rounding_by

PENDING = "pending"
"""The state of a lot that would be complete, but has a test that is not approved or is under review."""
Place = tuple[int | None, int | None]
"""The keys of an area and a lot."""
ANYWHERE: Place = (None, None)
LABELS = {
    FAILED: "Failed",
    UNKNOWN: "Cannot be judged",
    SHORT: "Short",
    PENDING: "Not yet approved",
    COMPLETE: "Complete",
}


@dataclass(frozen=True)
class LiftCoverage:
    number: int
    state: str
    required: int | None
    counted: int
    """Of approved tests."""
    expected: int
    """What would count if every test that waits were approved as it reads now."""
    mean_pct: str
    gaps: list[tuple[Exact, Exact]]


@dataclass
class LotCoverage:
    """A lot, or an area that has none."""

    area: Area
    lot: Lot | None
    job: "ProjectCoverage"
    spots: list[Spot] = field(default_factory=list)

    def __str__(self) -> str:
        return str(self.lot or self.area)

    @property
    def key(self) -> str:
        return f"lot-{self.lot.pk}" if self.lot else f"area-{self.area.pk}"

    @property
    def full_name(self) -> str:
        """It names its area too where another area has lots."""
        return f"{self.area}, {self.lot}" if self.lot and len(self.job.divided) > 1 else str(self)

    @property
    def sized(self) -> Lot | Area:
        return self.lot or self.area

    @property
    def tests(self) -> list[Any]:
        return [test for spot in self.spots for test in spot.tests]

    def stations_on(self, lift: int) -> list[float]:
        """Of the tests that count, or will if they are approved."""
        shown = [spot.first for spot in self.spots if spot.judged({}, hopeful=self.job.shows_unapproved).counts]
        return [float(test.station) for test in shown if test.lift == lift and test.station is not None]

    @cached_property
    def approved(self) -> Assessment:
        """By approved tests alone. This is what a report states."""
        return self._assessed(hopeful=False)

    @cached_property
    def expected(self) -> Assessment:
        has_waiting = any(test.state in OPEN for test in self.tests)
        return self._assessed(hopeful=True) if has_waiting and self.job.shows_unapproved else self.approved

    def _assessed(self, *, hopeful: bool) -> Assessment:
        project = self.job.project
        percents = self.job.whole_percents if self.area.least_mean_pct else {}
        spots = [spot.judged(percents, hopeful=hopeful) for spot in self.spots if hopeful or spot.approved]
        with rounding_by(project.rounding):
            found = coverage.assess(self.area.rules, self.sized.sizes, spots, project.units)
        # None of these is a rule of the contract, but each leaves the count in question.
        reasons = [
            f"Test {test.number} is an open failure that may lie here." for test in self.nearby if test.failure__is_open
        ]
        reasons += [
            f"Test {test.number} no longer fits its lot. {why}"
            for test in self.tests
            if (why := self.job.misplaced.get(test.pk))
        ]
        if found.lifts and (above := [spot for spot in spots if spot.lift > len(found.lifts)]):
            lift = coverage.figure_text(above[0].lift)
            reasons.append(
                f"{above[0].name} is on lift {lift}, but the number of lifts is given as {len(found.lifts)}."
            )
        return replace(found, shortfalls=[*found.shortfalls, *(Shortfall(coverage.SIZE_MISSING, it) for it in reasons)])

    @cached_property
    def nearby(self) -> list[Any]:
        """The failures that do not count for it, but may lie in it all the same."""
        here = self.area.pk, self.lot.pk if self.lot else None
        return [
            test
            for test, counted_at, places in self.job.failures
            if counted_at != here and not places.isdisjoint([here, (self.area.pk, None), ANYWHERE])
        ]

    @cached_property
    def unsettled(self) -> list[Spot]:
        """Those with a test that is not approved, or is under review."""
        return [
            spot
            for spot in self.spots
            if any(test.state in OPEN or test.pk in self.job.in_doubt for test in spot.tests)
        ]

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        """What approval alone would not mend. A failure stays one until its retest is approved."""
        failures = [each for each in self.approved.shortfalls if each.code in coverage.STATES[FAILED]]
        named = {(each.code, each.lift) for each in self.expected.shortfalls}
        return [*(each for each in failures if (each.code, each.lift) not in named), *self.expected.shortfalls]

    @cached_property
    def state(self) -> str:
        state = coverage.state_of(self.shortfalls)
        return PENDING if state == COMPLETE and (self.unsettled_words or self.approved.state != COMPLETE) else state

    @property
    def label(self) -> str:
        return LABELS[self.state]

    @cached_property
    def lifts(self) -> list[LiftCoverage]:
        found = []
        for approved, expected in zip(self.approved.lifts, self.expected.lifts, strict=True):
            number = approved.number
            state = coverage.state_of([each for each in self.shortfalls if each.lift == number])
            if state == COMPLETE and coverage.missing_sizes(self.area.rules, self.sized.sizes):
                state = UNKNOWN
            elif state == COMPLETE and any(spot.first.lift == number for spot in self.unsettled):
                state = PENDING
            mean_pct = expected.mean_pct.otherwise(approved.mean_pct).text(1)
            counts = approved.required, approved.counted, expected.counted
            found.append(LiftCoverage(number, state, *counts, mean_pct, expected.gaps))
        return found

    @property
    def reasons(self) -> list[str]:
        """Why it is not complete, in sentences."""
        return [each.words for each in self.shortfalls] + self.unsettled_words

    @property
    def unsettled_words(self) -> list[str]:
        tests = [test for spot in self.unsettled for test in spot.tests]
        counts = {
            "not yet approved": sum(test.state in OPEN for test in tests),
            "under review": sum(test.pk in self.job.in_doubt for test in tests),
        }
        words = [f"{count} {'test is' if count == 1 else 'tests are'} {why}." for why, count in counts.items() if count]
        if waiting := [test for test in self.nearby if test.state in OPEN]:
            which = f"Test {waiting[0].number}, which reads Fail and" if self.job.shows_unapproved else "A test that"
            words.append(f"{which} is not yet approved{',' * self.job.shows_unapproved} may lie here.")
        return words


class ProjectCoverage:
    """Its `lots` are those of each area that has lots, rules or a number of lifts.

    A contractor sees no unapproved result, so without `shows_unapproved` such a test only keeps its lot waiting.
    """

    def __init__(self, project: Project, *, shows_unapproved: bool = True) -> None:
        self.project, self.shows_unapproved = project, shows_unapproved
        self.areas = {area.pk: area for area in project.areas.order_by("name")}
        self.divided: dict[int, list[Lot]] = {}
        for lot in in_order(Lot.objects.filter(area__project=project)) if self.areas else []:
            lot.area = self.areas[lot.area_id]
            self.divided.setdefault(lot.area_id, []).append(lot)
        self.counted_areas = [
            area for area in self.areas.values() if area.pk in self.divided or area.has_rules or area.lift_count
        ]
        self._catch_all = next((area.pk for area in self.areas.values() if area.takes_unassigned), None)

    def __bool__(self) -> bool:
        return bool(self.counted_areas)

    @property
    def field_tests(self) -> QuerySet:
        return FieldTest.objects.filter(project=self.project, family=Family.FIELD_TEST)

    def place_of(self, test: Any) -> Place:
        """The keys of the area and the lot that a row of `COLUMNS` lies in."""
        area = test.area or self._catch_all
        if test.lot or area not in self.divided:
            return area, test.lot
        lot = lot_at(self.divided[area], test.station, pin_of(test))
        return area, lot.pk if lot else None

    @cached_property
    def spots(self) -> dict[Place, list[Spot]]:
        """By area and lot. A retest lies where its failure does. A revision speaks only once it is approved."""
        live = self.field_tests.filter(Q(state=State.APPROVED) | Q(state__in=OPEN, replaces=None))
        links, by_first = RetestLinks(self.field_tests), defaultdict(list)
        for test in live.order_by("number").values_list(*COLUMNS, named=True):
            by_first[links.of(test.lineage)].append(test)
        found = defaultdict(list)
        for tests in by_first.values():
            spot = Spot(sorted(tests, key=links.order_of_stored))
            found[self.place_of(spot.first)].append(spot)
        return dict(found)

    @cached_property
    def lots(self) -> list[LotCoverage]:
        return [
            LotCoverage(area, lot, self, self.spots.get((area.pk, lot.pk if lot else None), []))
            for area in self.counted_areas
            for lot in self.divided.get(area.pk) or [None]  # type: ignore[list-item]
        ]

    @cached_property
    def failures(self) -> list[tuple[Any, Place, set[Place]]]:
        """Each test that is an open failure or may become one, with where it counts and where it may lie."""
        counted_at = {test.lineage: place for place, here in self.spots.items() for spot in here for test in spot.tests}
        tests = [test for here in self.spots.values() for spot in here for test in spot.tests]
        revisions = self.field_tests.filter(state__in=OPEN, replaces__isnull=False, verdict=FAIL)
        return [
            (test, counted_at[test.lineage], {counted_at[test.lineage], *self._may_lie_in(test)})
            for test in (*tests, *revisions.values_list(*COLUMNS, named=True))
            if test.failure__is_open or (test.state in OPEN and (test.failed_as or test.verdict == FAIL))
        ]

    def _may_lie_in(self, test: Any) -> set[Place]:
        """Where it says, and where its station or pin does. An area that counts tests with no area needs a station."""
        area, lot = self.place_of(test)
        under = lot_at(self.divided.get(area or 0, []), test.station, pin_of(test))
        is_lost = test.area is None and test.station is None
        return {(area, lot), (area, under.pk if under else lot), ANYWHERE if is_lost else (area, lot)}

    @cached_property
    def misplaced(self) -> dict[int, str]:
        """Why, by the key of each approved test that its lot's stations or the outlines have come to contradict."""
        lots = {lot.pk: lot for own in self.divided.values() for lot in own}
        found = {
            test.pk: why
            for here in self.spots.values()
            for spot in here
            for test in spot.approved
            if test.lot in lots
            and (why := outside_words(lots[test.lot], self.divided[test.area], test.station, pin_of(test)))
        }
        # A reviewer who approved a test with that warning has settled where it is.
        for test in Record.objects.filter(pk__in=found, warnings__gt=0).only("outcome") if found else ():
            if any(each.code == OUTSIDE_LOT for each in test.worked.findings()):
                del found[test.pk]
        return found

    @cached_property
    def lot_by_test(self) -> dict[UUID, LotCoverage]:
        """By each test's lineage."""
        return {test.lineage: lot for lot in self.lots for test in lot.tests}

    @cached_property
    def in_doubt(self) -> set[int]:
        """The keys of the approved tests that are under review, are being revised, or wait to be checked."""
        own: dict[str, Any] = {"record__project": self.project}
        return {
            *affected.open_doubts().filter(**own).values_list("record", flat=True),
            *reworking.approved_marks().filter(**own).values_list("record", flat=True),
            *Record.objects.filter(project=self.project).keys_being_revised().values_list("replaces", flat=True),
        }

    @cached_property
    def whole_percents(self) -> dict[int, Exact]:
        """Of the tests whose specification has them printed to a whole percent."""
        tests = self.field_tests.filter(specification__whole_percent=True).only("outcome")
        found = ((test.pk, test.figures.exact("whole_compaction_pct")) for test in tests.iterator())
        return {key: percent for key, percent in found if percent.known}

    def lineages_in(self, places: Iterable[Place]) -> set[UUID]:
        """Of the tests that count at these areas and lots, and of those there that were voided."""
        wanted = set(places)
        ended = self.field_tests.filter(state=State.VOID).values_list(*COLUMNS, named=True)
        return {test.lineage for place in wanted for spot in self.spots.get(place, []) for test in spot.tests} | {
            test.lineage for test in ended if self.place_of(test) in wanted
        }
