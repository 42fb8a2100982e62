"""An area's coverage as it is laid out on the overview: lots by lifts, or a strip along the stations."""

import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise

from django.urls import reverse

from density.coverage.counting import LABELS, PENDING, LiftCoverage, LotCoverage, ProjectCoverage
from density.methods.coverage import COMPLETE, FAILED, SHORT, UNKNOWN, rules_sentence
from density.models import Area
from labsite.worksheet.exact import Exact
from labsite.worksheet.stations import station_text

MARKS = {COMPLETE: "✓", FAILED: "✕", PENDING: "…", UNKNOWN: "?"}
LEAST_TO_A_TABLE, MOST_TABLES = 8, 3
WIDEST_STRIP, LEAST_LOT_WIDTH, ROW_HEIGHT = 40_000, 72, 40
"""In the pixels of a strip."""
NO_RULE = "It has no frequency rule, so each lift needs one test."


@dataclass(frozen=True)
class Cell:
    state: str
    mark: str
    words: str
    url: str


def tests_url(lot: LotCoverage, lift: int | None = None) -> str:
    place = f"lot={lot.lot.pk}" if lot.lot else f"area={lot.area.pk}"
    return f"{reverse('test_list', args=[lot.area.project_id])}?{place}{f'&lift={lift}' if lift else ''}"


def lift_cell(lot: LotCoverage, lift: LiftCoverage) -> Cell:
    lacking = max((lift.required or 0) - lift.expected, 0)
    mark = MARKS.get(lift.state) or (f"−{lacking}" if lacking else "Gap")
    own = [each.words for each in lot.shortfalls if each.lift == lift.number]
    mean = f", with a mean of {lift.mean_pct} %" if lift.mean_pct else ""
    count = f"{lift.counted} of {lift.required or '?'} approved{mean}."
    words = f"{lot}, lift {lift.number}: {LABELS[lift.state].lower()}. {' '.join(own) or count}"
    return Cell(lift.state, mark, words, tests_url(lot, lift.number))


def lot_cell(lot: LotCoverage) -> Cell:
    approved = lot.approved
    mark = f"{approved.counted}/{approved.required}" if approved.required else str(approved.counted)
    return Cell(lot.state, f"{MARKS.get(lot.state, '')} {mark}".strip(), f"{lot}: {lot.label.lower()}.", tests_url(lot))


@dataclass
class AreaGrid:
    area: Area
    lots: list[LotCoverage]

    @property
    def sentence(self) -> str:
        return rules_sentence(self.area.rules, self.lots[0].job.project.units) or NO_RULE

    @property
    def complete(self) -> int:
        return sum(lot.state == COMPLETE for lot in self.lots)

    @property
    def unfinished(self) -> list[tuple[LotCoverage, str]]:
        """Each lot that is not complete, and the address of its tests. The worst come first."""
        lots = sorted(self.lots, key=lambda lot: list(LABELS).index(lot.state))
        return [(lot, tests_url(lot)) for lot in lots if lot.state != COMPLETE]

    @property
    def unassigned(self) -> int:
        spots = self.lots[0].job.spots.get((self.area.pk, None), []) if self.lots[0].lot else []
        return sum(len(spot.tests if self.lots[0].job.shows_unapproved else spot.approved) for spot in spots)

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        shown = Counter([lot.state for lot in self.lots] + [lift.state for lot in self.lots for lift in lot.lifts])
        words = LABELS | {SHORT: "Short by that many tests"}
        return [(state, MARKS.get(state, "−1"), words[state]) for state in reversed(LABELS) if shown[state]]

    def tables(self) -> list[dict[str, object]]:
        """Lots run down each table and lifts across it, so that several stand side by side."""
        lifts = range(1, max(len(lot.lifts) for lot in self.lots) + 1)
        rows = [
            (
                lot,
                [*(lift_cell(lot, lift) for lift in lot.lifts), *[None] * (len(lifts) - len(lot.lifts))],
                lot_cell(lot),
            )
            for lot in self.lots
        ]
        length = math.ceil(len(rows) / min(math.ceil(len(rows) / LEAST_TO_A_TABLE), MOST_TABLES))
        return [{"lifts": lifts, "rows": rows[start : start + length]} for start in range(0, len(rows), length)]

    def strip(self) -> dict[str, object] | None:
        """It is None unless the lots follow one another along the stations, each with its lifts."""
        if not all(lot.sized.has_stations and lot.lifts for lot in self.lots):
            return None
        spans = sorted(
            ((float(lot.sized.sizes.start_station), float(lot.sized.sizes.end_station), lot) for lot in self.lots),
            key=lambda span: span[:2],
        )
        if any(before[1] > after[0] for before, after in pairwise(spans)):
            return None
        first, length = spans[0][0], spans[-1][1] - spans[0][0]
        least_width = round(LEAST_LOT_WIDTH * length / min(end - start for start, end, _ in spans))
        if least_width > WIDEST_STRIP:
            return None
        top, units = max(len(lot.lifts) for lot in self.lots), self.lots[0].job.project.units

        def x(station: Exact | float) -> str:
            return f"{100 * (float(station) - first) / length:.3f}%"

        def y(lift: int) -> int:
            return 24 + (top - lift) * ROW_HEIGHT

        cells = [
            {
                **{"cell": lift_cell(lot, lift), "x": x(start), "y": y(lift.number), "width": x(first + end - start)},
                "middle": x((start + end) / 2),
                "gaps": [(x(low), x(high)) for low, high in lift.gaps],
                "tests": [x(it) for it in lot.stations_on(lift.number) if start <= it <= end],
            }
            for start, end, lot in spans
            for lift in lot.lifts
        ]
        ends = sorted({end for span in spans for end in span[:2]})
        return {
            **{"width": least_width, "height": y(0) + 22, "foot": y(0) + 14, "cells": cells},
            "lifts": [(number, y(number)) for number in range(1, top + 1)],
            "names": [(lot, tests_url(lot), x((start + end) / 2)) for start, end, lot in spans if lot.lot],
            "stations": [(station_text(Decimal(f"{end:.1f}"), units), x(end)) for end in ends],
        }


def grids_of(job: ProjectCoverage) -> list[AreaGrid]:
    return [AreaGrid(area, list(lots)) for area, lots in groupby(job.lots, lambda lot: lot.area)]
