"""The daily compaction report and the project book, with the contents that ISO/IEC 17025 clause 7.8 lists."""

from collections.abc import Callable
from datetime import date
from itertools import islice
from typing import Any

import segno
from django.db.models import Min, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from density.models import Failure
from density.reports import drawings
from density.reports.summary import summarize, table
from labsite.accounts.models import Lab
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.pages import file_name
from labsite.pdf.binding import Book
from labsite.pdf.render import letterhead
from labsite.pdf.signing import signed
from labsite.projects.models import Project
from labsite.records.models import Family, Record, State
from labsite.records.showing.paper import add_sheets
from labsite.reports import issuing, legibility, snapshot
from labsite.reports.models import Report
from labsite.worksheet.rounding import rounding_by
from labsite.worksheet.units import US

ROWS_AT_ONCE, MAPS_AT_ONCE = 500, 4


def _failures(records: QuerySet) -> dict[str, Any]:
    failures = Failure.objects.filter(test__in=records.values("pk")).values_list("test__uid", "is_open", "standing")
    return {str(uid): {"is_open": is_open, "standing": standing} for uid, is_open, standing in failures}


snapshot.MORE["failures"] = _failures


@maker(issuing.RENDER)
def render_issued(job: Job) -> Product:
    report = Report.objects.get(pk=job.arguments["report"])
    if report.state == Report.State.PREPARING:
        records = Record.objects.filter(report_entries__report=report)
        # The worker may run on another machine, with other fonts.
        legibility.check_printable(report, records)
        issuing.complete(report, signed(compose(report, records, job.report_progress)))
    return Product(next_url=report.get_absolute_url())


@maker("report-preview")
def render_preview(job: Job) -> Product:
    asked = job.arguments
    project, until = Project.objects.get(pk=asked["project"]), date.fromisoformat(asked["until"])
    since = date.fromisoformat(asked["since"]) if asked["since"] else None
    content = unissued(project, asked["kind"], since, until, job.report_progress)
    return Product(file_name(f"{project.number}-preview", "pdf"), content)


def unissued(
    project: Project, kind: str, since: date | None, until: date, progress: Callable[[float], None] | None = None
) -> bytes:
    report = Report(project=project, kind=kind, since=since, until=until)
    records = issuing.contents(project, kind, since, until)
    report.as_issued = snapshot.take(report, records)
    return compose(report, records, progress)


def compose(report: Report, records: QuerySet, progress: Callable[[float], None] | None = None) -> bytes:
    """A report that is not saved prints as not issued, with no number and no proof."""
    with rounding_by(report.project.rounding):
        return _compose(report, records, progress)


def _compose(report: Report, records: QuerySet, progress: Callable[[float], None] | None) -> bytes:
    lab, issued, is_book = Lab.current(), report.as_issued, report.kind == Report.Kind.BOOK
    summary = summarize(records, issued)

    def state_of(record: Record) -> str:
        return str(issued["withdrawn"].get(str(record.uid), State.APPROVED))

    name = str(report) if report.pk else f"{report.project.number}, not issued"
    book = Book(lab, f"{report.get_kind_display()}: {name}", progress=progress, expected=records.count())
    unit = "pcf" if report.project.units == US else "kg/m³"
    context = letterhead(lab) | {
        "report": report,
        "name": name,
        "issued": issued,
        "whose": issued["heading"],
        "summary": summary,
        "issued_on": timezone.localdate(report.issued_at, lab.zone),
        **(_proof(report, lab) if report.pk else {}),
    }

    def part(template: str, **more: Any) -> str:
        return render_to_string(f"paper/report/{template}.html", context | more)

    batches = [summary.rows[start : start + ROWS_AT_ONCE] for start in range(0, len(summary.rows), ROWS_AT_ONCE)] or [
        []
    ]
    if is_book:
        failures, plots = table(summary.open_failures, unit, lab.paper), drawings.plots(records, report.project)
        book.add("Statistics and open failures", part("statistics", failures=failures, plots=plots))
    for number, rows in enumerate(batches, 1):
        cover = part("summary_head" if is_book else "cover") if number == 1 else ""
        book.add(
            "Summary of tests",
            cover
            + part("tests", table=table(rows, unit, lab.paper))
            + (part("basis") if number == len(batches) else ""),
        )
    maps = drawings.maps(records, lab)
    while some := list(islice(maps, MAPS_AT_ONCE)):
        book.add("Plans", "".join(part("map", **each) for each in some))
    add_sheets(book, "Curves", records.filter(family=Family.CURVE).order_by("number", "revision"), state_of)
    tests = records.filter(family=Family.FIELD_TEST)
    # A page holds one method's tests, so the methods come in the order of their first tests.
    for kind in tests.values("kind").annotate(first=Min("number")).order_by("first").values_list("kind", flat=True):
        add_sheets(book, "Field test sheets", tests.filter(kind=kind).order_by("number"), state_of)
    if is_book:
        book.add_front("Title and contents", lambda chapters: part("cover", chapters=chapters))
    return book.bind(name, last_words="End of report")


def _proof(report: Report, lab: Lab) -> dict[str, str]:
    address = lab.link(report.proof_path)
    return {"proof": address, "qr": segno.make_qr(address, error="m").svg_data_uri(border=2)}
