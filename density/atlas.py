"""Which tests go on which map, and how many each map leaves out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.db.models import Count, F, Q, QuerySet
from django.template.defaultfilters import pluralize

from density import site_maps
from density.models import Lot, Plan
from density.site_maps import MappedTest, SiteMap

PLACED = Q(plan__isnull=False, pin_x__isnull=False, pin_y__isnull=False) | Q(
    latitude__isnull=False, longitude__isnull=False
)
CROWDED = 60
"""More tests than this are split by lift."""
MOST_PINS = 120
"""A lift with more goes on to another map."""
GPS_HEIGHT = 240
"""What is allowed for a map with no plan, which along a road is little more than its margins."""


@dataclass(frozen=True)
class Sheet:
    """The tests of one map."""

    atlas: "Atlas"
    name: str
    plan: Plan | None
    tests: list[MappedTest]
    layers: str = ""
    """Which part of a crowded plan's tests it holds."""
    on_other_lifts: int = 0
    on_same_lift: int = 0

    @property
    def is_crowded(self) -> bool:
        return bool(self.layers)

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.name, self.layers)))

    @property
    def height(self) -> int:
        return site_maps.height_of(self.plan) if self.plan else GPS_HEIGHT

    @property
    def by_layer(self) -> list[tuple[str, list[MappedTest]]]:
        """Empty where its title already says it."""
        layers = _by_layer(self.tests)
        return [] if self.is_crowded and len(layers) == 1 else [(each[0].layer, each) for each in layers]

    @property
    def count_words(self) -> str:
        atlas, shown = self.atlas, len(self.tests)
        if not shown:
            none = "The test is not" if atlas.count == 1 else f"None of the {atlas.count} tests is"
            return f"{none} pinned on the plan."
        if shown == atlas.count:
            return f"This map shows all {shown} tests." if shown > 1 else "This map shows the only test."
        left_out = {
            "on other lifts": self.on_other_lifts,
            "on another map of this lift": self.on_same_lift,
            "on another map": atlas.mapped - shown - self.on_other_lifts - self.on_same_lift,
            "with no pin": atlas.count - atlas.mapped - atlas.over_limit,
            f"older than the latest {atlas.limit} that have a place": atlas.over_limit,
        }
        reasons = ", ".join(f"{count} test{pluralize(count)} {why}" for why, count in left_out.items() if count)
        return f"This map shows {shown} of {atlas.count} tests. Not shown: {reasons}."

    def drawn(self, lots: Sequence[Lot], size: float) -> SiteMap:
        if self.plan:
            return site_maps.on_plan(self.title, self.plan, self.tests, lots, size)
        return site_maps.by_position(self.title, self.tests, self.atlas.units, size)


class Atlas:
    """Its `sheets` are those of each plan that has pins, whatever their areas, then of each area's GPS positions.

    `tests` are of one project. With a `limit`, only that many of the latest are mapped.
    """

    def __init__(self, tests: QuerySet, *, area_name: str = "area__name", limit: int | None = None) -> None:
        counts = tests.aggregate(count=Count("pk"), placed=Count("pk", filter=PLACED))
        placed = tests.filter(PLACED).annotate(area_name=F(area_name), units=F("project__units")).order_by("-number")
        rows = list(placed.values_list(*site_maps.COLUMNS, "area_name", "units", named=True)[:limit])
        self.count, self.limit, self.over_limit = counts["count"], limit, max(counts["placed"] - len(rows), 0)
        self.units = rows[0].units if rows else ""
        pinned, loose = defaultdict(list), defaultdict(list)
        for row in reversed(rows):
            test = MappedTest.of(row, str(row.area_name or ""), self.units)
            if test.plan:
                pinned[test.plan].append(test)
            else:
                loose[test.area].append(test)
        self.sheets = [
            self._split(_areas_in_words(pinned[plan.pk]) or plan.name, plan, pinned[plan.pk])
            for plan in Plan.objects.filter(pk__in=pinned).order_by("pk")
        ]
        self.sheets += [
            self._split(f"{area or 'Tests'}, by GPS position", None, own)
            for area, own in loose.items()
            if site_maps.lie_apart(own)
        ]
        self.mapped = sum(len(sheet.tests) for each in self.sheets for sheet in each)

    def bare_sheet(self, plan: Plan) -> Sheet:
        return Sheet(self, plan.name, plan, [])

    def _split(self, name: str, plan: Plan | None, tests: list[MappedTest]) -> list[Sheet]:
        whole = Sheet(self, name, plan, tests)
        # A long, thin plan has room for fewer labels.
        most = min(max(whole.height // 4, 20), MOST_PINS)
        if len(tests) <= min(CROWDED, most):
            return [whole]
        sheets = []
        for layers in _packed(_by_layer(tests), min(CROWDED, most)):
            own, names = [test for each in layers for test in each], [each[0].layer or "no level" for each in layers]
            words = " and ".join(names) if len(names) < 3 else f"{names[0]} to {names[-1]}"
            count = -(-len(own) // most)
            for index in range(count):
                some = own[len(own) * index // count : len(own) * (index + 1) // count]
                part = f"{words} ({index + 1} of {count})" if count > 1 else words
                sheets.append(Sheet(self, name, plan, some, part, len(tests) - len(own), len(own) - len(some)))
        return sheets


def _by_layer(tests: list[MappedTest]) -> list[list[MappedTest]]:
    return [list(own) for _, own in groupby(sorted(tests, key=lambda test: test.order), lambda test: test.layer)]


def _packed(layers: list[list[MappedTest]], most: int) -> Iterator[list[list[MappedTest]]]:
    """Lifts that follow each other share a map while they do not crowd it."""
    together: list[list[MappedTest]] = []
    for layer in layers:
        if together and sum(map(len, together)) + len(layer) > most:
            yield together
            together = []
        together.append(layer)
    yield together


def _areas_in_words(tests: list[MappedTest]) -> str:
    names = sorted({test.area for test in tests} - {""})
    more = len(names[3:])
    return ", ".join(names[:3]) + (f" and {more} more area{pluralize(more)}" if more else "")
