"""The lab report: a sample on one page, with its curve, gradation, limits and classification."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from labsite.accounts.models import Lab
from labsite.pdf.binding import Book
from labsite.pdf.render import data_uri, letterhead
from labsite.progress import Progress, unwatched
from labsite.records.models import Family, Record
from labsite.records.showing.paper import Column
from labsite.reports import issuing, snapshot
from labsite.reports.covers import proof_of
from labsite.reports.models import Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth
from labsite.worksheet.numbers import plain_text
from proctor.index_plots import grading_svg, plasticity_svg
from proctor.models import Sample

CLASSIFIED = "classified"
PRINTED_CLASSES = ("uscs", "uscs_name", "aashto", "group_index")
HALF = {"width": 3.7, "height": 2}
CURVE_LINES = ("procedure", "mold_diameter_mm", "relative_density_used", "oversize_pct", "oversize_relative_density")


def _classes(records: QuerySet) -> dict[str, str]:
    sample = Sample.objects.filter(pk__in=records.values("pk")).first()
    return sample.soil(records).classes if sample else {}


def _classified(report: Report) -> Iterator[Statement]:
    samples = report.entries.filter(record__family=Family.SAMPLE) if report.about_id else ()
    return (Statement(report=report, kind=CLASSIFIED, record_id=entry.record_id) for entry in samples)


def _reclassified(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """Both classifications are made with today's code. One that it lacked is news."""
    then, now = _classes(Record.objects.filter(report_entries__report=report)), _classes(issuing.contents_of(report))
    if any(then[name] != now.get(name) for name in PRINTED_CLASSES if name in then):
        was, becomes = _in_words(then), _in_words(now) or "not known until its other tests are repeated"
        yield Untruth("reclassified", stated[0].record_id, f"Its classification was {was}, and is {becomes}.")


def _in_words(classes: dict[str, str]) -> str:
    uscs = ", ".join(filter(None, (classes.get("uscs"), classes.get("uscs_name", "").lower())))
    aashto = f"{classes['aashto']} ({classes.get('group_index')})" if "aashto" in classes else ""
    return "; ".join(filter(None, (uscs, aashto)))


def _picture(svg: str) -> str:
    return data_uri(svg.encode(), "image/svg+xml") if svg else ""


def _curve(curve: Any) -> dict[str, Any]:
    lines = [line for line in curve.registered.lines(curve.worked.units) if line.printed_name in curve.values]

    def said(line: Any) -> tuple[str, str]:
        return line.label, f"{curve.values[line.printed_name]} {line.symbol}".strip()

    return {
        "record": curve,
        "peaks": [said(line) for line in lines if line.key_result],
        "facts": [said(line) for line in lines if line.name in CURVE_LINES],
        "plot": _picture(curve.plot()),
    }


def _sieve(test: Record) -> dict[str, Any]:
    rows = sorted(
        (row for row in test.worked.row_figures if "passing_pct" in row), key=lambda row: -row["size_mm"].number
    )
    passing = [(plain_text(row["size_mm"].number), row["passing_pct"].number) for row in rows]
    return {"record": test, "passing": passing, "plot": _picture(grading_svg(test.worked, **HALF))}


def compose(report: Report, records: QuerySet, progress: Progress = unwatched) -> bytes:
    lab, issued = Lab.current(), report.as_issued
    held = [each.specific() for each in records.order_by("family", "number")]
    uids = {str(each.uid) for each in held}
    context = {
        **letterhead(lab),
        **proof_of(report, lab),
        "report": report,
        "issued": issued,
        "whose": issued["heading"],
        "disclaimer": issued["disclaimer"],
        "issued_on": timezone.localdate(report.issued_at, lab.zone),
        "sample": next((each for each in held if each.family == Family.SAMPLE), None),
        "classes": issued["more"]["classes"],
        "curves": [_curve(each) for each in held if each.family == Family.CURVE],
        "sieves": [_sieve(each) for each in held if each.kind == "sieve"],
        "limits": [(each, _picture(plasticity_svg(each.worked, **HALF))) for each in held if each.kind == "atterberg"],
        "testers": dict.fromkeys(each.values.get("supplier") or each.outcome["tester"] for each in held),
        "approvers": dict.fromkeys(each.approver_name for each in held),
        "notices": [(each.label, text) for each in held for text in Column(each).notices] + issued["kept"],
        "uses": dict.fromkeys(
            (use["role"], use["text"]) for each in held for use in each.worked.uses if use["uid"] not in uids
        ),
    }
    with Book(lab, f"{report.get_kind_display()}: {report}", progress=progress) as book:
        book.add("Results", render_to_string("paper/report/lab.html", context))
        return book.bind(str(report), last_words="End of report")


snapshot.MORE["classes"] = _classes
TOPICS.append(Topic((CLASSIFIED,), _classified, _reclassified))
issuing.COMPOSERS[Report.Kind.LAB] = compose
