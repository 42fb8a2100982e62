"""A project at a glance: field points on their curve, compaction over time, and the road in profile."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from density.methods.place import depth_of
from density.methods.verdict import FAIL, PASS, Limits
from labsite.pdf.figures import Link, draw_svg
from labsite.pdf.reuse import reused
from labsite.projects.models import Project
from labsite.records.models.record import address_of
from labsite.worksheet.exact import Exact
from labsite.worksheet.stations import station_text
from labsite.worksheet.units import US, convert, density_unit
from proctor.plot import CurvePicture, Marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A word, a shape and a colour each.
LOOKS = {PASS: ("Pass", "o", "#146c43"), FAIL: ("Fail", "X", "#b02a37"), "": ("No result", "s", "#4c5863")}
OTHER_FAILURE = ("Fail on moisture or maximum", "P", "#b02a37")
"""A test that reached its minimum and failed all the same."""
WARNED = ("Pass with a warning", "^", "#c77700")
STRIP = {"height": 3.2, "foot": 1.0}
"""The size of a plot along time or stations, in inches."""
MOST_SPOTS = 2000
LEVELS = {"lift": "Lift", "depth": "Depth below grade", "elevation": "Elevation"}


@dataclass(frozen=True)
class Spot:
    tested_on: date
    station: float | None
    levels: dict[str, float | None]
    """By each of `LEVELS`."""
    compaction_pct: float
    moisture_pct: float
    dry_density: float
    verdict: str
    retest: bool
    number: int = 0
    url: str = ""
    least_pct: float | None = None
    """The minimum percent compaction of its own specification."""
    warnings: int = 0

    @property
    def result_look(self) -> tuple[str, str, str]:
        return WARNED if self.verdict == PASS and self.warnings else LOOKS[self.verdict]

    @property
    def look(self) -> tuple[str, str, str]:
        is_dense_enough = self.least_pct is not None and self.compaction_pct >= self.least_pct
        return OTHER_FAILURE if self.verdict == FAIL and is_dense_enough else self.result_look


def spots(tests: QuerySet, units: str, *, linked: bool = False) -> list[Spot]:
    """The latest 2,000: more would only be ink on ink. Where they are `linked`, each point leads to its test."""

    def figure(value: Any) -> float | None:
        return None if value is None else float(value)

    results = ("compaction_pct", "moisture_pct", "dry_density", "verdict", "warnings")
    rows = (
        tests.exclude(compaction_pct=None)
        .order_by("-number")
        .values("tested_on", "station", *LEVELS, *results, "retest_of", "number", "uid", "specification__least_pct")
    )
    return [
        Spot(
            row["tested_on"],
            figure(row["station"]),
            {
                "lift": figure(row["lift"]),
                "depth": depth_of(row["depth"], units),
                "elevation": figure(row["elevation"]),
            },
            **{name: row[name] for name in results},
            retest=bool(row["retest_of"]),
            number=row["number"],
            url=address_of(row["uid"]) if linked else "",
            least_pct=figure(row["specification__least_pct"]),
        )
        for row in rows[:MOST_SPOTS]
    ]


def _links(placed: Iterable[tuple[Any, float, Spot]]) -> tuple[Link, ...]:
    """The latest test lies on top, as a retest does on its failure."""
    return tuple(
        Link(x, y, spot.url, f"Test {spot.number}: {spot.result_look[0]}, {spot.compaction_pct:.1f} %")
        for x, y, spot in sorted(placed, key=lambda each: each[2].number)
        if spot.url
    )


def profile_levels(found: Sequence[Spot]) -> list[str]:
    """Those by which a profile would mean something: it needs tests with that level at two stations or more."""
    stations = {by: {spot.station for spot in found if spot.levels[by] is not None} - {None} for by in LEVELS}
    return [by for by in LEVELS if len(stations[by]) > 1]


def minimums(tests: QuerySet) -> list[float]:
    found = tests.exclude(specification=None).values_list("specification__least_pct", flat=True).distinct()
    return sorted(float(least) for least in found.order_by())


def with_zone(picture: CurvePicture, peak: tuple[float, float] | None, limits: Limits, name: str) -> CurvePicture:
    if peak is None:
        return picture

    def figure(value: Exact) -> float:
        return float(value) if value.known else math.inf

    optimum, maximum = peak
    least, most = figure(limits.least_pct), figure(limits.most_pct)
    if limits.whole_percent:
        least, most = math.ceil(least) - 0.5, most if most == math.inf else math.floor(most) + 0.5
    driest, wettest = limits.moistures(Exact(f"{optimum:.1f}"))
    moistures = float(driest) if driest.known else -math.inf, figure(wettest)
    label = f"Passes: {name if len(name) < 32 else name[:30] + '…'}"
    return replace(picture, zone=(*moistures, maximum * least / 100, maximum * most / 100), zone_label=label)


def with_spots(picture: CurvePicture, found: Sequence[Spot], units: str = "") -> CurvePicture:
    """`units` are those of the spots, where they may not be the curve's."""
    factor = float(convert(Exact(1), density_unit(units), picture.unit)) if units else 1
    marks = (
        Marks(
            look[0],
            tuple((spot.moisture_pct, spot.dry_density * factor) for spot in found if spot.result_look == look),
            *look[1:],
        )
        for look in (*LOOKS.values(), WARNED)
    )
    links = _links((spot.moisture_pct, spot.dry_density * factor, spot) for spot in found)
    return replace(picture, marks=tuple(marks), links=links)


def _scatter(axes: Axes, placed: Sequence[tuple[Any, float, Spot]]) -> None:
    def dots(chosen: list[tuple[Any, float, Spot]], **style: Any) -> None:
        if chosen:
            axes.plot([x for x, _, _ in chosen], [y for _, y, _ in chosen], linestyle="none", **style)

    size = 7 if len(placed) < 200 else 4
    for look in (LOOKS[PASS], LOOKS[""], WARNED, LOOKS[FAIL], OTHER_FAILURE):
        label, marker, color = look
        chosen = [each for each in placed if each[2].look == look]
        # A failure lies over other tests. It lies under its retest, and is large enough to show around it.
        is_failure = look in (LOOKS[FAIL], OTHER_FAILURE)
        style = {"markersize": size * (1.6 if is_failure else 1.3 if look == WARNED else 1), "markeredgewidth": 0}
        dots(chosen, marker=marker, color=color, label=label, **style)
        dots([each for each in chosen if each[2].retest], marker=marker, color=color, zorder=3, **style)
    retests = [each for each in placed if each[2].retest]
    dots(retests, marker="o", markersize=size * 2.3, markerfacecolor="none", color="black", label="Retest")
    axes.grid()
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, columnspacing=1, handletextpad=0.3
    )


def timeline_svg(found: Sequence[Spot], minimums: Sequence[float], width: float = 7.4) -> str:
    """Where the minimums differ, each test is placed by its distance from its own, so that one line serves all."""
    if not found:
        return ""
    if len(minimums) > 1:
        placed = [(spot.tested_on, spot.compaction_pct - spot.least_pct, spot) for spot in found if spot.least_pct]
        lines = {0.0: f"Each test's minimum ({' or '.join(f'{least:g}' for least in minimums)} %)"}
        title = "Over or under the minimum, %"
    else:
        placed = [(spot.tested_on, spot.compaction_pct, spot) for spot in found]
        lines, title = {least: f"{least:g} % minimum" for least in minimums}, "Percent compaction"

    def draw(axes: Axes) -> None:
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        for level, label in lines.items():
            axes.axhline(level, color="black", linestyle="--", linewidth=0.8, label=label)
        _scatter(axes, placed)
        if len(minimums) > 1:
            axes.yaxis.set_major_formatter(lambda y, _: f"{y:+g}".replace("-", "−") if y else "0")
        days = [spot.tested_on for spot in found]
        axes.set(xlim=(min(days) - timedelta(2), max(days) + timedelta(2)), ylabel=title)
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3))  # type: ignore[no-untyped-call]
        named = ConciseDateFormatter(locator, offset_formats=["", "%Y", *["%b %Y"] * 4])  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_formatter(named)
        if left_out := len(found) - len(placed):
            axes.set_xlabel(f"{left_out} with no specification not shown")

    source = repr(("time", found, minimums, width))
    return reused(source, lambda: draw_svg(draw, width, **STRIP, links=_links(placed)))


def untested(stations: Sequence[float], start: float, end: float, longest: float) -> list[tuple[float, float]]:
    return [(low, high) for low, high in pairwise([start, *sorted(stations), end]) if high - low > longest]


def profile_svg(
    found: Sequence[Spot],
    project: Project,
    by: str = "lift",
    *,
    of: str = "",
    width: float = 7.4,
    area: int | None = None,
) -> str:
    """`of` names the area, and `area` is its key."""
    if by not in profile_levels(found):
        return ""
    levels: dict[float, list[Any]] = defaultdict(list)
    for spot in found:
        if (level := spot.levels[by]) is not None and spot.station is not None:
            levels[level].append(spot)
    stations = [spot.station for spot in found if spot.station is not None]
    own = project.areas.filter(**{"pk": area} if area else {"takes_unassigned": True})
    longest = float(own.values_list("longest_gap", flat=True).first() or project.longest_gap)
    length = "ft" if project.units == US else "m"
    start, end = min(stations), max(stations)
    placed = [(spot.station, level, spot) for level, here in levels.items() for spot in here]

    def draw(axes: Axes) -> None:
        gaps = [
            (level, *gap)
            for level, here in levels.items()
            for gap in untested([spot.station for spot in here], start, end, longest)
        ]
        if gaps:
            axes.hlines(
                *zip(*gaps, strict=True), color="#f2c560", linewidth=7, label=f"No test in over {longest:g} {length}"
            )
        _scatter(axes, placed)
        axes.xaxis.set_major_formatter(lambda x, _: station_text(Exact(f"{x:.1f}").decimal(1), project.units))
        axes.set(xlabel="Station", ylabel=LEVELS[by] + ("" if by == "lift" else f", {length}"))
        axes.set(yticks=sorted(levels) if len(levels) <= 12 else axes.get_yticks())
        axes.margins(y=0.12)
        axes.yaxis.set_inverted(by == "depth")
        if left_out := len(found) - sum(map(len, levels.values())):
            tests = "1 test" if left_out == 1 else f"{left_out} tests"
            axes.set_xlabel(
                f"Station ({tests} with no {by}{'' if len(stations) == len(found) else ' or station'} not shown)"
            )
        axes.set_xlabel(": ".join(filter(None, (of, axes.get_xlabel()))))

    source = repr(("profile", found, by, of, longest, project.units, width))
    return reused(source, lambda: draw_svg(draw, width, **STRIP, links=_links(placed)))
