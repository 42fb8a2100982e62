"""Laying out the final report and the lot letter."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string

from density.methods.verdict import FAIL
from density.reports import drawings
from density.reports.composing import PICTURES_AT_ONCE, ROWS_AT_ONCE, add_worksheets
from density.reports.summary import Summary, TestRow, summarize
from density.reports.table import Table
from labsite.accounts.models import Lab
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.pages import file_name
from labsite.pdf.binding import Book
from labsite.pdf.render import data_uri
from labsite.progress import Progress, unwatched
from labsite.records.showing.repeats import named
from labsite.records.working.registry import KINDS
from labsite.reports import issuing, snapshot
from labsite.reports.covers import cover_of
from labsite.reports.models import Report
from labsite.worksheet.rounding import rounding_by
from proctor.models import Curve
from proctor.plot import curve_svg

MOST_OPEN_ON_PAGE_ONE = 1200
"""In characters. A longer list of what is open follows the table of lots."""
MOST_LIFTS_ACROSS = 12
HALF_A_PAGE = {"width": 3.7, "height": 2.3}


@maker("closeout-preview")
def render_preview(job: Job) -> Product:
    asked = job.arguments
    report = Report(project_id=asked["project"], kind=asked["kind"], scope=asked["scope"])
    records = issuing.dated_contents(report)
    report.as_issued = snapshot.take(report, records)
    return Product(file_name(f"{report.project.number}-preview", "pdf"), compose(report, records, job.report_progress))


def compose(report: Report, records: QuerySet, progress: Progress = unwatched) -> bytes:
    """A report that is not saved prints as not issued, with no number and no signature."""
    name, lab = str(report) if report.pk else f"{report.project.number}, not issued", Lab.current()
    expected = records.count() if report.scope.get("worksheets") else 1
    book = Book(lab, f"{report.get_kind_display()}: {name}", progress=progress, expected=expected)
    with book, rounding_by(report.project.rounding):
        summary, closeout = summarize(records, report.as_issued), report.as_issued["more"]["closeout"]
        is_letter = report.kind == Report.Kind.LETTER
        rows = _by_lot(summary.rows, closeout["lots"], is_headed=not is_letter)
        table = Table(rows, report.project.units, lab.paper, by_lift=False)
        context = cover_of(report, lab) | _overview(closeout) | {"name": name, "summary": summary, "table": table}
        context |= {"closeout": closeout, "is_letter": is_letter, "uses": _equipment(summary)}
        if is_letter:
            _set_on_one_page(book, context)
        else:
            _fill(book, report, records, context | {"failures": [row for row in rows if row.verdict == FAIL]})
        return book.bind(name, last_words="End of report", seal=report.chain_head)


def _set_on_one_page(book: Book, context: dict[str, Any]) -> None:
    book.add("Letter", render_to_string("paper/final/lot_letter.html", context))
    if book.page_count() > 1:
        book.chapters.clear()
        book.add("Letter", render_to_string("paper/final/lot_letter.html", context | {"is_compact": True}))


def _fill(book: Book, report: Report, records: QuerySet, context: dict[str, Any]) -> None:
    def part(template: str, **more: Any) -> str:
        return render_to_string(f"paper/{template}.html", context | more)

    table = context["table"]
    curves = part("final/curves", curves=list(_curves(records, context["summary"])))
    book.add("Tests required and achieved, failures, curves and soils", part("final/coverage") + curves)
    maps = drawings.maps(records, book.lab, as_of=report.issued_at, even_unpinned=True)
    while some := "".join(part("report/map", **each) for each in islice(maps, PICTURES_AT_ONCE)):
        book.add("Test locations", some)
    for start in range(0, len(table.rows), ROWS_AT_ONCE):
        book.add("Every test", part("final/tests", part=table.part(start, start + ROWS_AT_ONCE), is_first=not start))
    book.add("Daily reports, deviations and methods", part("final/basis"))
    if report.scope.get("worksheets"):
        add_worksheets(book, records, report.as_issued)
    book.add_front("Letter", lambda chapters: part("final/letter", chapters=chapters))


def _by_lot(rows: list[TestRow], lots: list[dict[str, Any]], *, is_headed: bool) -> list[TestRow]:
    """Each lot takes the place of an area in the table. The tests that count for no lot come last."""
    places = {uid: (index, lot) for index, lot in enumerate(lots) for uid in lot["tests"]}
    divided = {lot["area"] for lot in lots if not lot["is_area"]}
    is_one_area = len(divided) == 1 and {row.area for row in rows} <= divided

    def headed(row: TestRow) -> TestRow:
        if row.uid not in places:
            return replace(row, area=f"{row.area}: in no lot") if row.area in divided else row
        lot = places[row.uid][1]
        heading = lot["name"] if lot["is_area"] or is_one_area else f"{lot['area']}: {lot['name']}"
        return replace(row, area=heading if is_headed else "", lot="")

    return [headed(row) for row in sorted(rows, key=lambda row: places.get(row.uid, (len(lots),))[0])]


def _overview(closeout: dict[str, Any]) -> dict[str, Any]:
    """The lots by area, each area with only the columns that it needs."""
    lots, areas = closeout["lots"], []
    for name, group in groupby(lots, lambda lot: lot["area"]):
        own = list(group)
        lifts = max(len(lot["lifts"]) for lot in own)
        is_listed, lifts = lifts > MOST_LIFTS_ACROSS, lifts if lifts <= MOST_LIFTS_ACROSS else 0
        sizes = [_size_words(lot["sizes"]) for lot in own]
        rows = [
            lot | {"size": size, "cells": [*lot["lifts"], *[None] * lifts][:lifts]}
            for lot, size in zip(own, sizes, strict=True)
        ]
        area = {
            "name": name,
            "sentence": own[0]["sentence"],
            "lifts": range(1, lifts + 1),
            "lots": rows,
            "is_listed": is_listed,
        }
        areas.append(
            area
            | {"sizes_differ": len(set(sizes)) > 1, "has_means": any(it["mean"] for lot in own for it in lot["lifts"])}
        )
    items = closeout["open_items"]
    fits = len(lots) == len(items) == 1 or sum(max(len(why), 100) for _, why in items) <= MOST_OPEN_ON_PAGE_ONE
    return {"areas": areas, "open_items_fit": fits, "open_names": named(name for name, _ in items)}


def _size_words(sizes: dict[str, str]) -> str:
    def between(low: str, high: str) -> str:
        return f"{sizes[low]} to {sizes[high]}" if low in sizes and high in sizes else ""

    lifts, levels = sizes.get("lift_count"), between("bottom_elevation", "top_elevation")
    parts = (
        between("start_station", "end_station"),
        sizes.get("surface"),
        sizes.get("volume"),
        levels and f"El. {levels}",
    )
    return ", ".join(filter(None, (*parts, lifts and f"{lifts} lift{'s' * (lifts != '1')}")))


def _curves(records: QuerySet, summary: Summary) -> Iterator[list[dict[str, Any]]]:
    """Two to a row. A one-point, and a peak that came without its points, have nothing to plot."""
    held = {each.numbered: each for each in Curve.objects.filter(pk__in=records.values("pk"))}
    plotted = []
    for curve in summary.curves:
        picture = held[curve["number"]].specific().picture()
        if len(picture.points) > 1:
            plotted.append(curve | {"plot": data_uri(curve_svg(picture, **HALF_A_PAGE).encode(), "image/svg+xml")})
    return (plotted[start : start + 2] for start in range(0, len(plotted), 2))


def _equipment(summary: Summary) -> list[tuple[str, str]]:
    """A check that is made every day is counted, and not listed."""
    daily = {kind.method.name for kind in KINDS.values() if kind.model.ROUTINE}
    uses = [use for use in summary.calibrations if use[0] not in daily]
    for role in sorted(daily):
        if count := sum(use[0] == role for use in summary.calibrations):
            uses.append((role, f"{count} on record, which each test's worksheet cites."))
    return uses


issuing.COMPOSERS.update(dict.fromkeys(Report.SCOPED, compose))
