"""The lab report: a sample on one page, with its curve, gradation, limits and classification."""

import math
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string

from labsite.accounts.models import Lab
from labsite.pdf.binding import Book
from labsite.pdf.render import data_uri
from labsite.progress import Progress, unwatched
from labsite.records.models import Family, Record
from labsite.records.showing.paper import Column, as_typed
from labsite.records.showing.repeats import grouped
from labsite.reports import issuing, snapshot
from labsite.reports.covers import cover_of
from labsite.reports.models import Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import us_sieve
from labsite.worksheet.units import US
from proctor.index_plots import grading_svg, plasticity_svg
from proctor.methods import supplied
from proctor.models import Sample
from proctor.plot import curve_svg

CLASSIFIED = "classified"
PRINTED_CLASSES = ("uscs", "uscs_name", "aashto", "group_index")
HALF, BESIDE_ITS_PEAK = {"width": 3.6, "height": 1.85}, {"width": 5.1, "height": 3.05}
ASTM = {"sieve": "ASTM D6913", "atterberg": "ASTM D4318"}
AASHTO = {"sieve": "AASHTO T 88", "atterberg": "AASHTO T 89 and T 90"}
SIEVES_ACROSS = 16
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
        "plot": _picture(curve_svg(curve.picture(), **BESIDE_ITS_PEAK)),
    }


def _standards(curves: list[str], offered: list[str]) -> dict[str, str]:
    """AASHTO's where the report's Proctors are AASHTO's or, if it has none, where the project's are. Else ASTM's."""
    kinds = set(curves) - {supplied.METHOD.key} or set(offered)
    return AASHTO if kinds & {"T-99", "T-180"} and not kinds & {"D698", "D1557"} else ASTM


def _cited(test: Record, standards: dict[str, str]) -> str:
    """Hardpan vouches for the arithmetic, and knows nothing of how another lab found its figures."""
    lines = {name for each in (test.worked.figures, *test.worked.row_figures) for name in each.stored}
    is_reported = any(name.startswith("reported_") for name in lines)
    return "As reported by another lab" if is_reported else f"Calculated to {standards[test.kind]}"


def _limits(test: Record, standards: dict[str, str]) -> dict[str, Any]:
    return {"record": test, "cited": _cited(test, standards), "plot": _picture(plasticity_svg(test.worked, **HALF))}


def _sieve(test: Record, standards: dict[str, str]) -> dict[str, Any]:
    rows = sorted(
        (row for row in test.worked.row_figures if "passing_pct" in row), key=lambda row: -row["size_mm"].number
    )
    is_us = test.worked.units.get("units") == US
    named = us_sieve if is_us else str
    passing = [(named(plain_text(row["size_mm"].number)), row["passing_pct"].number) for row in rows]
    plot = _picture(grading_svg(test.worked, **HALF))
    size = math.ceil(len(passing) / math.ceil(len(passing) / SIEVES_ACROSS)) if passing else 1
    parts = [passing[start : start + size] for start in range(0, len(passing), size)]
    return {"record": test, "cited": _cited(test, standards), "passing": parts, "plot": plot, "is_us": is_us}


def compose(report: Report, records: QuerySet, progress: Progress = unwatched) -> bytes:
    lab, issued = Lab.current(), report.as_issued
    held = [each.specific() for each in records.order_by("family", "number")]
    uids = {str(each.uid) for each in held}
    curves = [each.kind for each in held if each.family == Family.CURVE]
    standards = _standards(curves, issued.get("curve_methods", []))
    notices = [(each.label, text) for each in held for text in Column(each, on_its_form=False).notices]
    sample = next((each for each in held if each.family == Family.SAMPLE), None)
    context = cover_of(report, lab) | {
        "sample": sample,
        "period": f"Sampled {report.period}" if sample else report.period,
        "classes": issued["more"]["classes"],
        "curves": [_curve(each) for each in held if each.family == Family.CURVE],
        "sieves": [_sieve(each, standards) for each in held if each.kind == "sieve"],
        "limits": [_limits(each, standards) for each in held if each.kind == "atterberg"],
        "testers": dict.fromkeys(each.values.get("supplier") or each.outcome["tester"] for each in held),
        "approvers": dict.fromkeys(each.approver_name for each in held),
        "notices": grouped([*notices, *as_typed(issued["kept"])]),
        "uses": dict.fromkeys(
            (use["role"], use["text"]) for each in held for use in each.worked.uses if use["uid"] not in uids
        ),
    }
    with Book(lab, f"{report.get_kind_display()}: {report}", progress=progress) as book:
        book.add("Results", render_to_string("paper/report/lab.html", context))
        return book.bind(str(report), last_words="End of report", seal=report.chain_head)


snapshot.MORE["classes"] = _classes
TOPICS.append(Topic((CLASSIFIED,), _classified, _reclassified))
issuing.COMPOSERS[Report.Kind.LAB] = compose
