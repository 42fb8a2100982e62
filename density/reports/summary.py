"""What a report says of its records as a whole."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.html import format_html_join

from density.methods.place import level_words
from density.methods.verdict import FAIL, PASS
from density.models.judged import judged_peak
from labsite.pdf.ruling import Ruling
from labsite.records.facts.outcome import Figures
from labsite.records.models import Family, Record, State
from labsite.records.showing.paper import Column, in_batches
from labsite.reports.snapshot import Snapshot
from labsite.worksheet.exact import Exact
from labsite.worksheet.rounding import RULES
from labsite.worksheet.units import UNITS, US, density_unit, split_name
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models import Curve

FIELD_NUMBER, STATION, PLACE = 1, 3, 4
UNBROKEN = 16
"""A part of a place that is shorter than this stays on one line."""


@dataclass(frozen=True)
class TestRow:
    """In the order of the table's columns."""

    number: str
    day: str
    station: str
    place: str
    curve: str
    dry_density: Decimal
    maximum: Decimal
    moisture: Decimal
    optimum: Decimal
    compaction: Decimal
    specification: str
    verdict: str
    remark: str
    field_number: str = ""

    @property
    def cells(self) -> list[str]:
        number, *rest = map(str, list(vars(self).values())[:-3])
        return [number, self.field_number, *rest, self.verdict.capitalize()]


@dataclass
class Summary:
    """The dictionaries serve as sets that keep their order."""

    rows: list[TestRow] = field(default_factory=list)
    curves: list[dict[str, str]] = field(default_factory=list)
    open_failures: list[TestRow] = field(default_factory=list)
    deviations: list[tuple[str, str]] = field(default_factory=list)
    methods: dict[str, None] = field(default_factory=dict)
    testers: dict[str, None] = field(default_factory=dict)
    approvers: dict[str, None] = field(default_factory=dict)
    calibrations: dict[tuple[str, str], None] = field(default_factory=dict)
    has_revisions: bool = False
    roundings: dict[str, list[str]] = field(default_factory=dict)
    """Each rule in words, and the records that were worked by it."""
    specifications: dict[str, str] = field(default_factory=dict)
    """Each one's text, and the letter that stands for it in the table."""

    @property
    def days(self) -> str:
        days = sorted(row.day for row in self.rows)
        return " to ".join(dict.fromkeys([days[0], days[-1]])) if days else "None"

    @property
    def counts(self) -> dict[str, int]:
        return _counts(self.rows)

    def statistics(self) -> list[dict[str, Any]]:
        """Of the printed percent compaction, by specification."""
        groups = defaultdict(list)
        for row in self.rows:
            groups[row.specification].append(row)
        return [_spread(letter, rows) for letter, rows in sorted(groups.items())]


def _counts(rows: list[TestRow]) -> dict[str, int]:
    verdicts = [row.verdict for row in rows]
    return {
        "tests": len(rows),
        "passed": verdicts.count(PASS),
        "failed": verdicts.count(FAIL),
        "none": verdicts.count(""),
    }


def _spread(letter: str, rows: list[TestRow]) -> dict[str, Any]:
    figures = [row.compaction for row in rows]
    return _counts(rows) | {
        "specification": letter or "None",
        "mean": Exact(statistics.mean(figures)).text(1),
        "deviation": Exact(statistics.stdev(figures)).text(1) if len(figures) > 1 else "",
        "least": str(min(figures)),
        "most": str(max(figures)),
    }


def table(rows: Sequence[TestRow], density_unit: str, paper: str) -> dict[str, Any]:
    """For templates/paper/report/table.html."""
    heads = ["Test", "Field\nno.", "Date", "Station", "Location and level", "Curve", f"Dry\n{density_unit}"]
    heads += [f"Max.\n{density_unit}", "Moist.\n%", "Opt.\n%", "Comp.\n%", "Spec.", "Verdict"]
    shares, cells = [5.5, 7, 9.5, 9, 20, 6, 6, 6, 6, 6, 6.5, 5.5, 7], [row.cells for row in rows]
    # A column that no test uses gives its room to the location.
    unused = [column for column in (FIELD_NUMBER, STATION) if not any(each[column] for each in cells)]
    shares[PLACE] += sum(shares[column] for column in unused)
    kept = [column for column in range(len(heads)) if column not in unused]
    typed = [kept.index(column) for column in (FIELD_NUMBER, PLACE) if column in kept]
    ruling = Ruling(paper, [shares[column] for column in kept], left=[kept.index(PLACE)])
    lines = [([each[n] for n in kept], row.verdict == FAIL, row.remark) for each, row in zip(cells, rows, strict=True)]
    return {
        "head": ruling.row([heads[column] for column in kept], bold=True),
        "rows": [(ruling.row(each, bold=failed, typed=typed), failed, remark) for each, failed, remark in lines],
    }


def summarize(records: QuerySet, issued: Snapshot) -> Summary:
    summary, kept_labels = Summary(), {label for label, _ in issued["kept"]}
    curves = {str(each.uid): each for each in Curve.objects.filter(pk__in=records.values("pk")).defer("outcome")}
    for record in in_batches(records.order_by("-family", "number", "revision")):
        summary.methods[record.method_title] = summary.approvers[record.approver_name] = None
        summary.testers[record.values.get("supplier") or record.outcome["tester"]] = None
        used = [use for use in record.worked.uses if use["uid"] not in curves]
        summary.calibrations |= {(use["role"], use["text"]): None for use in used}
        summary.roundings.setdefault(RULES[record.worked.rounding], []).append(record.label)
        summary.deviations += [(record.label, notice) for notice in Column(record).deviations]
        summary.has_revisions |= bool(record.revision)
        if record.family == Family.CURVE:
            summary.curves.append(_curve(record, curves[str(record.uid)].effort, issued))
            continue
        curve = next(curves[use["uid"]] for use in record.worked.uses if use["uid"] in curves)
        failure = issued["more"]["failures"].get(str(record.uid), {})
        row = _row(record, curve, summary.specifications, failure.get("standing", ""), kept=record.label in kept_labels)
        summary.rows.append(row)
        summary.open_failures += [row] if failure.get("is_open") else []
    summary.deviations += issued["kept"]
    return summary


def _curve(record: Record, effort: str | None, issued: Snapshot) -> dict[str, str]:
    supplier, state = record.values.get("supplier"), issued["withdrawn"].get(str(record.uid))
    how = f"Supplied by {supplier}" if supplier else record.kind
    how += f", {effort} effort" if effort else ""
    how += ", peak set by hand" if "peak_reason" in record.worked.readings else ""
    how += "; since voided" if state == State.VOID else "; since revised" if state else ""
    return {
        "number": record.numbered,
        "source": record.subject,
        "how": how,
        "day": str(record.tested_on),
        "peak": record.headline,
    }


def _short(record: Record) -> str:
    return f"{record.number}r{record.revision}" if record.revision else str(record.number)


def _rock(figures: Figures) -> str:
    peak = f"{figures[MAXIMUM].number} at {figures[OPTIMUM].number} %"
    return f"Peak corrected for this test's {figures['oversize_pct'].number} % rock, from {peak}."


def _row(test: Record, curve: Record, letters: dict[str, str], failure: str, *, kept: bool) -> TestRow:
    values, figures, specification = test.values, test.figures, test.outcome.get("specification")
    assert test.project
    units, (maximum, optimum) = test.project.units, judged_peak(figures)
    if specification:
        letters.setdefault(specification, f"S{len(letters) + 1}")
    remarks = [
        f"Retest of {values['retest_of_label']}." if "retest_of_label" in values else "",
        f"{values['verdict_why']}." if test.verdict == FAIL else "",
        failure,
        "Rests on a one-point." if "own_one_point" in test.worked.readings else "",
        _rock(figures) if maximum != MAXIMUM else "",
        f"Worked in {UNITS[figures[MAXIMUM].unit].symbol}." if figures[MAXIMUM].unit != density_unit(units) else "",
        "See deviations." if test.warnings or kept else "",
    ]
    elevation = figures.get("elevation_m")
    level = level_words(values.get("lift"), values.get("depth", ""), elevation.number if elevation else None, units)
    place = (values.get("area"), values.get("offset"), values.get("location"), *level.split(", "))
    parts = (("whole" * (len(part) < UNBROKEN), part) for part in place if part)

    def density(name: str) -> Decimal:
        return figures.exact(f"{split_name(name)[0]}_{density_unit(units)}").decimal(int(units == US))

    return TestRow(
        number=_short(test),
        day=str(test.tested_on),
        station=values.get("station", ""),
        place=format_html_join(", ", '<bdi class="{}">{}</bdi>', parts),
        curve=_short(curve),
        dry_density=density("dry_density_kg_m3"),
        moisture=figures["moisture_pct"].number,
        maximum=density(maximum),
        optimum=figures[optimum].number,
        compaction=(figures.get("whole_compaction_pct") or figures["compaction_pct"]).number,
        specification=letters.get(specification, ""),
        verdict=test.verdict,
        remark=" ".join(filter(None, remarks)),
        field_number=values.get("field_number", ""),
    )
