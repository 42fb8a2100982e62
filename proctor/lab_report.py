"""The lab report: a sample on one page, with its curve, gradation, limits and classification."""

import math
from collections.abc import Iterator, Sequence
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
from labsite.records.working.registry import kinds_of
from labsite.reports import issuing, snapshot
from labsite.reports.covers import cover_of
from labsite.reports.models import Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth
from proctor.methods import supplied
from proctor.models import Sample
from proctor.models.bench import AASHTO, ASTM, ReportBlock
from proctor.models.sample import wanted_words
from proctor.models.soil import Soil
from proctor.plot import curve_svg

CLASSIFIED = "classified"
PRINTED_CLASSES = ("uscs", "uscs_name", "aashto", "group_index")
BESIDE_ITS_PEAK = {"width": 5.1, "height": 2.8}
MOST_ACROSS = 16
CURVE_LINES = ("procedure", "mold_diameter_mm", "relative_density_used", "oversize_pct", "oversize_relative_density")


def _classes(records: QuerySet) -> dict[str, str]:
    sample = Sample.objects.filter(pk__in=records.values("pk")).first()
    return sample.soil(records).classes if sample else {}


def _classified(report: Report) -> Iterator[Statement]:
    samples = report.entries.filter(record__family=Family.SAMPLE) if report.about_id else ()
    return (Statement(report=report, kind=CLASSIFIED, record_id=entry.record_id) for entry in samples)


def _reclassified(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """Its own tests are classified again with today's code, so a new limit changes nothing. One that it lacked is news.

    A symbol that it printed, and that its own tests do not give, was wrong from the start. Only CI hangs on a limit.
    """
    then, now = _classes(Record.objects.filter(report_entries__report=report)), _classes(issuing.contents_of(report))
    printed = report.as_issued.get("more", {}).get("classes", {})
    if "uscs" in printed and printed["uscs"].replace("CI", "CL") != then.get("uscs", "").replace("CI", "CL"):
        then = printed
    if any(then[name] != now.get(name) for name in PRINTED_CLASSES if name in then):
        was, becomes = _in_words(then), _in_words(now) or "not known until its other tests are repeated"
        yield Untruth("reclassified", stated[0].record_id, f"Its classification was {was}, and is {becomes}.")
    else:
        yield from _contradicted(report, stated[0])


def _contradicted(report: Report, stated: Statement) -> Iterator[Untruth]:
    """Each kind that it prints says whether its figures still hold, with the tests that it lacks."""
    held = Record.objects.filter(report_entries__report=report, family=Family.INDEX_TEST)
    lacked = (
        issuing.contents_of(report).filter(kind__in=held.values("kind")).exclude(lineage__in=held.values("lineage"))
    )
    by_kind: dict[str, list[Record]] = {}
    for test in lacked.order_by("number"):
        by_kind.setdefault(test.kind, []).append(test)
    for kind, more in by_kind.items():
        printed = list(held.filter(kind=kind))
        if more[-1].specific().overturns(Soil.of(printed), Soil.of(printed + more)):
            labels = ", ".join(each.label for each in more)
            fact = f"The report lacks {labels}, and a figure that it prints no longer holds."
            yield Untruth("repeated", stated.record_id, fact)
            return


def _in_words(classes: dict[str, str]) -> str:
    uscs = ", ".join(filter(None, (classes.get("uscs"), classes.get("uscs_name", "").lower())))
    aashto = classes.get("aashto", "") + (f" ({classes['group_index']})" if "group_index" in classes else "")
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


def _standards(curves: list[str], offered: list[str]) -> str:
    """AASHTO's where the report's Proctors are AASHTO's or, if it has none, where the project's are. Else ASTM's."""
    kinds = set(curves) - {supplied.METHOD.key} or set(offered)
    return AASHTO if kinds & {"T-99", "T-180"} and not kinds & {"D698", "D1557"} else ASTM


def _blocks(held: list[Record], standards: str) -> list[ReportBlock]:
    by_kind: list[tuple[Any, list[Record]]] = [
        (kind.model, [each for each in held if each.kind == kind.key]) for kind in kinds_of(Family.INDEX_TEST)
    ]
    return [block for model, tests in by_kind if tests for block in model.report_blocks(tests, standards)]


def _side_by_side(blocks: list[ReportBlock]) -> Iterator[list[tuple[ReportBlock | None, str]]]:
    """Blocks that have a plot stand two to a row, each with its picture."""
    cells: list[Any] = [(each, _picture(each.plot)) for each in blocks if each.plot]
    cells += [(None, "")] * (len(cells) % 2)
    return (cells[start : start + 2] for start in range(0, len(cells), 2))


def _in_parts(table: Sequence[Sequence[str]]) -> Iterator[list[tuple[str, Sequence[str]]]]:
    """A table that is too wide goes on below, in parts of about one width."""
    columns = len(table[0]) - 1
    width = math.ceil(columns / math.ceil(columns / MOST_ACROSS))
    for start in range(1, columns + 1, width):
        yield [(row[0], row[start : start + width]) for row in table]


def _of_the_sample(sample: Any, records: QuerySet, held: list[Record]) -> list[tuple[str, str]]:
    """Gives the notes that no one record has: on its classification, and on the tests that are still to come."""
    said = {found.code for each in held if each is not sample for found in each.worked.findings()}
    notes = [each.fact for each in sample.soil(records).cautions if each.code not in said]
    if wanted := wanted_words(sample.still_wanted(held)):
        notes.append(f"Asked for, and not in this report: {wanted}.")
    return [(sample.label, text) for text in notes]


def compose(report: Report, records: QuerySet, progress: Progress = unwatched) -> bytes:
    lab, issued = Lab.current(), report.as_issued
    held = [each.specific() for each in records.order_by("family", "number")]
    uids = {str(each.uid) for each in held}
    curves = [each.kind for each in held if each.family == Family.CURVE]
    blocks = _blocks(held, _standards(curves, issued.get("curve_methods", [])))
    notices = [(each.label, text) for each in held for text in Column(each, on_its_form=False).notices]
    sample = next((each for each in held if each.family == Family.SAMPLE), None)
    notices += _of_the_sample(sample, records, held) if sample else []
    context = cover_of(report, lab) | {
        "sample": sample,
        "period": f"Sampled {report.period}" if sample else report.period,
        "classes": issued["more"]["classes"],
        "curves": [_curve(each) for each in held if each.family == Family.CURVE],
        "blocks": list(_side_by_side(blocks)),
        "lines": [block for block in blocks if not block.plot],
        "tables": [part for block in blocks if block.table for part in _in_parts(block.table)],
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
