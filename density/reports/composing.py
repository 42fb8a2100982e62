"""The daily compaction report and the project book, with the contents that ISO/IEC 17025 clause 7.8 lists."""

from collections.abc import Callable
from datetime import date
from itertools import chain, islice
from typing import Any

from django.db.models import Count, Min, QuerySet
from django.template.loader import render_to_string

from density.methods.verdict import FAIL, PASS
from density.models import Failure, FieldTest
from density.reports import drawings
from density.reports.summary import summarize
from density.reports.table import Table
from labsite.accounts.models import Lab
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.pages import file_name
from labsite.pdf.binding import Book
from labsite.pdf.signing import signed
from labsite.progress import Progress, unwatched
from labsite.projects.models import Project
from labsite.records.models import OPEN, Family, Record, State
from labsite.records.showing.paper import add_sheets
from labsite.records.working.registry import kinds_in
from labsite.reports import issuing, legibility, snapshot
from labsite.reports.covers import cover_of
from labsite.reports.models import Report
from labsite.worksheet.rounding import rounding_by

ROWS_AT_ONCE, PICTURES_AT_ONCE = 500, 6
SET_TIGHT = range(17, 33)
"""A daily report of this many tests is set closer, which may keep it to one page."""


def _failures(records: QuerySet) -> dict[str, Any]:
    """By uid. One that is not yet approved is open."""
    failures = Failure.objects.filter(test__in=records.values("pk"))
    found = {
        str(uid): {"is_open": is_open, "standing": standing, "place": str(place or uid)}
        for uid, is_open, standing, place in failures.values_list("test__uid", "is_open", "standing", "place")
    }
    for uid, lineage in records.filter(state__in=OPEN).values_list("uid", "lineage"):
        found[str(uid)] = {"is_open": True, "standing": "", "place": str(FieldTest.earlier(lineage)[-1])}
    return found


def _results(records: QuerySet) -> list[str]:
    """What its e-mail leads with: the count, then each open failure."""
    tests = records.filter(family=Family.FIELD_TEST)
    counts = dict(tests.values_list("verdict").annotate(Count("pk")).order_by())
    still_open = Failure.objects.filter(test__in=tests.values("pk"), is_open=True).order_by("test__number")
    last_at_each_place = {each.place: each for each in still_open.select_related("test").defer("test__outcome")}
    lines = [
        f"Open: {test.label}, {test.subject}: {test.headline}, {each.why}."
        for each in last_at_each_place.values()
        for test in [each.test]
    ]
    count = f"{counts.get(PASS, 0)} passed, {counts.get(FAIL, 0)} failed"
    count += f", {counts['']} with no result" if "" in counts else ""
    return [f"{count}; {len(lines) or 'none'} still open." if FAIL in counts else f"{count}.", *lines] if counts else []


def _prints_worksheets(project: Project) -> bool:
    """Unless the project says otherwise: where it uses an agency's own forms, which have units of their own."""
    if project.prints_worksheets is not None:
        return project.prints_worksheets
    return any(kind.method.units for kind in kinds_in(project, Family.FIELD_TEST))


snapshot.MORE.update(failures=_failures, results=_results)


@maker(issuing.RENDER)
def render_issued(job: Job) -> Product:
    report = Report.objects.get(pk=job.arguments["report"])
    if report.state == Report.State.PREPARING:
        records = Record.objects.filter(report_entries__report=report)
        # The worker may run on another machine, with other fonts.
        legibility.check_printable(report, records)
        laid_out: Callable[..., bytes] = issuing.COMPOSERS.get(report.kind, compose)
        issuing.complete(report, signed(laid_out(report, records, job.report_progress)))
    return Product(next_url=report.get_absolute_url())


@maker("report-preview")
def render_preview(job: Job) -> Product:
    asked = job.arguments
    project, until = Project.objects.get(pk=asked["project"]), date.fromisoformat(asked["until"])
    since = date.fromisoformat(asked["since"]) if asked["since"] else None
    content = unissued(project, asked["kind"], since, until, job.report_progress, asked.get("comment", ""))
    return Product(file_name(f"{project.number}-preview", "pdf"), content)


def unissued(
    project: Project,
    kind: str,
    since: date | None,
    until: date,
    progress: Progress = unwatched,
    comment: str = "",
) -> bytes:
    report = Report(project=project, kind=kind, since=since, until=until)
    records = issuing.contents(project, kind, since, until)
    report.as_issued = snapshot.take(report, records, comment)
    return compose(report, records, progress)


def compose(report: Report, records: QuerySet, progress: Progress = unwatched) -> bytes:
    """A report that is not saved prints as not issued, with no number and no proof."""
    name = str(report) if report.pk else f"{report.project.number}, not issued"
    book = Book(Lab.current(), f"{report.get_kind_display()}: {name}", progress=progress, expected=records.count())
    with book, rounding_by(report.project.rounding):
        _fill(book, report, records, name)
        return book.bind(name, last_words="End of report", seal=report.chain_head)


def _fill(book: Book, report: Report, records: QuerySet, name: str) -> None:
    lab, issued, is_book = book.lab, report.as_issued, report.kind == Report.Kind.BOOK
    summary = summarize(records, issued)

    units = report.project.units
    table = Table(summary.rows, units, lab.paper, dated=report.since != report.until)
    context = cover_of(report, lab) | {
        "name": name,
        "summary": summary,
        "is_book": is_book,
        "is_tight": not is_book and len(table.rows) in SET_TIGHT,
        "open_left_out": issued.get("open_left_out", len(issued["left_out_failures"])),
    }

    def part(template: str, **more: Any) -> str:
        return render_to_string(f"paper/report/{template}.html", context | more)

    if is_book:
        failures, plots = Table(summary.open_failures, units, lab.paper), drawings.plots(records, report.project)
        book.add("Statistics and open failures", part("statistics", table=failures, plots=plots))
    pictures = chain(
        (part("map", **each) for each in drawings.maps(records, lab, as_of=report.issued_at)),
        (part("photos", photos=each) for each in drawings.photos(issued.get("photos", []))),
    )
    starts = range(0, len(table.rows) or 1, ROWS_AT_ONCE)
    for start in starts:
        html = "" if start else part("summary_head" if is_book else "cover")
        html += part("table", part=table.part(start, start + ROWS_AT_ONCE))
        if start == starts[-1]:
            # The first pictures follow on, so that they start no page of their own where there is room.
            html += part("basis", table=table) + "".join(islice(pictures, PICTURES_AT_ONCE))
        book.add("Summary of tests", html)
    while some := "".join(islice(pictures, PICTURES_AT_ONCE)):
        book.add("Plans and photos", some)
    if is_book or _prints_worksheets(report.project):
        add_worksheets(book, records, issued)
    if is_book:
        book.add_front("Title and contents", lambda chapters: part("cover", chapters=chapters))


def add_worksheets(book: Book, records: QuerySet, issued: snapshot.Snapshot) -> None:
    def state_of(record: Record) -> str:
        return issued["withdrawn"].get(str(record.uid), State.APPROVED)

    add_sheets(book, "Curves", records.filter(family=Family.CURVE).order_by("number", "revision"), state_of)
    tests = records.filter(family=Family.FIELD_TEST)
    # A page holds one method's tests, so the methods come in the order of their first tests.
    for kind in tests.values("kind").annotate(first=Min("number")).order_by("first").values_list("kind", flat=True):
        add_sheets(book, "Field test sheets", tests.filter(kind=kind).order_by("number"), state_of)
