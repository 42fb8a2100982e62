"""A report's table of tests: a line to each, grouped by area and level. templates/paper/report/table.html prints it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from density.methods.verdict import FAIL
from density.reports.summary import TestRow
from labsite.pdf.ruling import PADDING_PT, WIDTH_PT, Ruling, width_of
from labsite.records.showing.paper import WARNING, marked_result
from labsite.records.showing.repeats import grouped
from labsite.regions import date_text
from labsite.worksheet.units import US


class Heading(NamedTuple):
    name: str
    unit: str = ""
    short: str = ""
    """In place of the name, on a crowded page."""


HEADINGS = {
    "number": Heading("Test"),
    "field_number": Heading("Field", "no."),
    "reference": Heading("Other", "ref."),
    "day": Heading("Date"),
    "level": Heading("Level"),
    "place": Heading("Location"),
    "method": Heading("Method"),
    "probe": Heading("Probe", "{length}"),
    "curve": Heading("Curve"),
    "dry_density": Heading("Dry density", "{density}", "Dry"),
    "maximum": Heading("Maximum", "{density}", "Max."),
    "moisture": Heading("Moisture", "%", "Moist."),
    "optimum": Heading("Optimum", "%", "Opt."),
    "moistures": Heading("Allowed", "moist. %"),
    "compaction": Heading("Compaction", "%", "Comp."),
    "required": Heading("Required", "%", "Req."),
    "result": Heading("Result"),
    "status": Heading(""),
}
FIGURES = ("probe", "curve", "dry_density", "maximum", "moisture", "optimum", "moistures", "compaction", "required")
TYPED = ("field_number", "reference", "level", "place")
MAY_WRAP = (*TYPED, "status")
NOTE, EARLIER = "*", "†"
BADGE_PT = 6
"""What the box around a result adds to its width, as in static/css/paper.css."""
MOST_SPARE_PT = 10
MOST_IN_A_BAND = 12
"""A band of rows is never split between pages, so “As above” never refers to the page before."""


class Table:
    """Its columns are as wide as their contents. One that is empty, or the same method throughout, is left out."""

    def __init__(
        self, rows: Sequence[TestRow], units: str, paper: str, *, dated: bool = True, by_lift: bool = True
    ) -> None:
        """Without `by_lift`, no rule is drawn between an area's lifts."""
        rows = [replace(row, place=(row.lot, *row.place)) if row.lot else row for row in rows]
        self.rows, self._given, self._by_lift = _in_order(rows), rows, by_lift
        self._units = {"density": "pcf", "length": "in"} if units == US else {"density": "kg/m³", "length": "mm"}
        self._texts = {row.label: _texts(row) for row in rows}
        if any(row.level for row in rows):
            self._texts = {label: each | {"level": each["level"] or "Not given"} for label, each in self._texts.items()}
        used = {name: {texts[name] for texts in self._texts.values()} for name in HEADINGS}
        self.only_probe = f"{min(used['probe'])} {self._units['length']}" if _is_one(used["probe"]) else ""
        unused = {"day": not dated, "method": _is_one(used["method"]), "probe": bool(self.only_probe)}
        self._names = [name for name in HEADINGS if any(used[name]) and not unused.get(name)]
        self.has_marks = any(row.notes or row.has_warning or row.is_earlier for row in rows)
        self._has_areas = any(row.area for row in rows)

        # A failure's row is bold, so there is room for any row to be.
        widest = {name: max(width_of(text, bold=True) for text in used[name]) for name in self._names}
        if "result" in widest:
            widest["result"] += BADGE_PT + MOST_SPARE_PT / 2
        self._is_crowded = sum(self._wanted(widest, short=False).values()) > WIDTH_PT[paper]
        widths = _fitted(self._wanted(widest, short=self._is_crowded), WIDTH_PT[paper])
        left = [column for column, name in enumerate(self._names) if name not in (*FIGURES, "result")]
        self._ruling = Ruling(paper, list(widths.values()), left, self._columns(FIGURES))
        self._typed = self._columns(TYPED)

    def _columns(self, names: Sequence[str]) -> list[int]:
        return [column for column, name in enumerate(self._names) if name in names]

    def _heading(self, name: str, *, short: bool) -> tuple[str, str]:
        heading = HEADINGS[name]
        return (short and heading.short) or heading.name, heading.unit.format(**self._units)

    def _wanted(self, widest: dict[str, float], *, short: bool) -> dict[str, float]:
        def of_heading(name: str) -> float:
            return max(width_of(text, bold=True) for text in self._heading(name, short=short))

        # The half point keeps the widest text from wrapping over an error of rounding.
        return {name: max(width, of_heading(name)) + 2 * PADDING_PT + 0.5 for name, width in widest.items()}

    def head(self) -> list[SafeString]:
        names, units = zip(*(self._heading(name, short=self._is_crowded) for name in self._names), strict=True)
        return [self._ruling.row(names, bold=True), self._ruling.row(units)]

    def part(self, start: int = 0, stop: int | None = None) -> dict[str, Any]:
        """Those of its rows, by area, in bands."""
        areas = [
            (
                area or ("No work area" if self._has_areas else ""),
                [list(self._lines(band)) for band in _bands(rows, self._by_lift)],
            )
            for area, rows in groupby(self.rows[start:stop], lambda row: row.area)
        ]
        return {"head": self.head() if areas else [], "areas": areas}

    def failures(self) -> list[tuple[str, list[str]]]:
        """Why each failed comes before what several have in common, such as that they are open."""
        whys = ((row.label, text) for row in self._given for text in row.failure[:1])
        return grouped([*whys, *((row.label, text) for row in self._given for text in row.failure[1:])])

    def notes(self) -> list[tuple[str, list[str]]]:
        return grouped((row.label, text) for row in self._given for text in row.notes)

    def _fits(self, name: str, text: str, *, bold: bool) -> bool:
        return self._ruling.fits(self._names.index(name), text, bold=bold)

    def _lines(self, band: Sequence[TestRow]) -> Iterator[tuple[SafeString, bool]]:
        """Each row gives its level, since a blank reads as not recorded. One that takes two lines is not repeated."""
        level = None
        for row in band:
            cells, failed = dict(self._texts[row.label]), row.verdict == FAIL
            if row.level and row.level == level and not self._fits("level", cells["level"], bold=failed):
                cells["level"] = "As above"
            cells["result"] = marked_result(_result(row), failed, row.has_warning)
            if len(row.place) > 1 and not self._fits("place", cells["place"], bold=failed):
                cells["place"] = format_html_join(", ", "<bdi>{}</bdi>", zip(row.place))
            level = row.level
            yield self._ruling.row([cells[name] for name in self._names], bold=failed, typed=self._typed), failed


def _is_one(texts: set[str]) -> bool:
    return len(texts) == 1 and "" not in texts


def _result(row: TestRow) -> str:
    """An earlier record has a mark of its own, so that hundreds of them hide no other warning."""
    return f"{row.verdict.capitalize()} {EARLIER * row.is_earlier}".strip()


def _texts(row: TestRow) -> dict[str, str]:
    standing = {True: "open", False: "closed", None: ""}[row.is_open]
    retest = row.retest_of and f"retest of {row.retest_of.removeprefix('Test ')}"
    return {name: str(getattr(row, name)) for name in ("field_number", "reference", "method", *FIGURES)} | {
        "number": row.number + NOTE * bool(row.notes),
        "day": date_text(row.day),
        "level": re.sub("^lift |^depth ", lambda word: word[0].capitalize(), row.level),
        "place": ", ".join(row.place),
        "result": f"{_result(row)} {WARNING * row.has_warning}".strip(),
        "status": ", ".join(filter(None, (standing, retest, row.check_of and f"check of {row.check_of}"))).capitalize(),
    }


def _in_order(rows: Sequence[TestRow]) -> list[TestRow]:
    """Areas and levels come as they were first tested, but numbered lifts from the bottom up.

    Tests that have no level come first in their area.
    """
    first: dict[tuple[str, ...], int] = {}

    def rank(*group: str) -> int:
        return first.setdefault(group, len(first))

    def place_of(row: TestRow) -> tuple[Any, ...]:
        height = float(row.lift) if re.fullmatch(r"\d+(\.\d+)?", row.lift) else math.inf
        lift = (bool(row.level), height, rank(row.area, row.lift), rank(row.area, row.lift, row.level))
        return (not row.area, rank(row.area), *lift)

    return sorted(rows, key=place_of)


def _bands(rows: Iterator[TestRow], by_lift: bool) -> Iterator[list[TestRow]]:
    """A band to each lift, or several of much the same size."""
    for _, found in groupby(rows, lambda row: by_lift and (row.lift, bool(row.level))):
        lift = list(found)
        size = math.ceil(len(lift) / math.ceil(len(lift) / MOST_IN_A_BAND))
        yield from (lift[start : start + size] for start in range(0, len(lift), size))


def _fitted(wanted: dict[str, float], page: float) -> dict[str, float]:
    """Spare room is shared out, and the rest goes to the location. Where room is short, the widest texts wrap."""
    widths = dict(wanted)
    if (spare := page - sum(wanted.values())) >= 0 and widths:
        each = min(spare / len(widths), MOST_SPARE_PT if "place" in widths else math.inf)
        widths = {name: width + each for name, width in widths.items()}
        return widths | ({"place": widths["place"] + page - sum(widths.values())} if "place" in widths else {})
    wrapping = sorted((name for name in wanted if name in MAY_WRAP), key=wanted.__getitem__)
    room = page - sum(width for name, width in wanted.items() if name not in MAY_WRAP)
    for done, name in enumerate(wrapping):
        widths[name] = min(wanted[name], room / (len(wrapping) - done))
        room -= widths[name]
    return widths
