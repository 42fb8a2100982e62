"""What a report says of its records as a whole."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from density.methods.verdict import FAIL, PASS
from density.models import Failure
from labsite.pdf.ruling import Ruling
from labsite.records.models import Family, Record, State
from labsite.records.paper import Column, in_batches
from labsite.reports.issuing import kept_words
from labsite.worksheet.exact import Exact
from labsite.worksheet.rounding import RULES
from proctor.plot import density_ending


@dataclass(frozen=True)
class TestRow:
    """In the order of the table's columns."""

    number: str
    day: str
    station: str
    place: str
    curve: str
    dry_density: str
    maximum: str
    moisture: str
    optimum: str
    compaction: str
    specification: str
    verdict: str
    remark: str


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
    roundings: dict[str, list[str]] = field(default_factory=dict)
    """Each rule in words, and the records that were worked by it."""
    specifications: dict[str, str] = field(default_factory=dict)
    """Each one's text, and the letter that stands for it in the table."""

    @property
    def days(self) -> str:
        days = sorted(row.day for row in self.rows)
        return " to ".join(dict.fromkeys([days[0], days[-1]])) if days else "None"

    @property
    def has_revisions(self) -> bool:
        return any("r" in row.number + row.curve for row in self.rows)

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
    verdicts = [row.verdict.lower() for row in rows]
    return {
        "tests": len(rows),
        "passed": verdicts.count(PASS),
        "failed": verdicts.count(FAIL),
        "none": verdicts.count(""),
    }


def _spread(letter: str, rows: list[TestRow]) -> dict[str, Any]:
    figures = [Decimal(row.compaction) for row in rows]
    return _counts(rows) | {
        "specification": letter or "None",
        "mean": Exact(statistics.mean(figures)).text(1),
        "deviation": Exact(statistics.stdev(figures)).text(1) if len(figures) > 1 else "",
        "least": str(min(figures)),
        "most": str(max(figures)),
    }


def table(rows: Sequence[TestRow], density_unit: str, paper: str) -> dict[str, Any]:
    """For templates/paper/report/table.html."""
    ruling = Ruling(paper, [6, 9.5, 9, 26.5, 6, 6, 6, 6, 6, 6.5, 5.5, 7], left=[3])
    heads = ["Test", "Date", "Station", "Offset, lift, depth", "Curve", f"Dry {density_unit}", f"Max. {density_unit}"]
    heads += ["Moist. %", "Opt. %", "Comp. %", "Spec.", "Verdict"]
    lines = [(list(vars(row).values())[:-1], row.verdict.lower() == FAIL, row.remark) for row in rows]
    return {
        "head": ruling.row(heads, bold=True),
        "rows": [(ruling.row(cells, bold=failed), failed, remark) for cells, failed, remark in lines],
    }


def summarize(records: QuerySet) -> Summary:
    summary, kept = Summary(), kept_words(records)
    kept_labels = {label for label, _ in kept}
    failures = {failure.pk: failure for failure in Failure.objects.filter(test__in=records.values("pk"))}
    for record in in_batches(records.order_by("-family", "number", "revision")):
        summary.methods[record.method.title] = summary.approvers[record.approver_name] = None
        summary.testers[record.values.get("supplier") or record.outcome["tester"]] = None
        summary.calibrations |= {
            (use["role"], use["text"]): None for use in record.outcome["uses"] if use["role"] != "Curve"
        }
        summary.roundings.setdefault(RULES[record.rounding], []).append(record.label)
        summary.deviations += [(record.label, notice) for notice in Column(record).deviations]
        if record.family == Family.CURVE:
            summary.curves.append(_curve(record))
            continue
        failure = failures.get(record.pk)
        summary.rows.append(_row(record, summary.specifications, failure, kept=record.label in kept_labels))
        if failure and failure.is_open:
            summary.open_failures.append(summary.rows[-1])
    summary.deviations += kept
    return summary


def _curve(record: Record) -> dict[str, str]:
    supplier = record.values.get("supplier")
    how = f"Supplied by {supplier}" if supplier else record.kind
    how += f", {effort} effort" if (effort := record.whole().effort) else ""
    how += ", peak set by hand" if "peak_reason" in record.values else ""
    how += {State.SUPERSEDED: "; since revised", State.VOID: "; since voided"}.get(State(record.state), "")
    return {
        "number": record.numbered,
        "source": record.subject,
        "how": how,
        "day": str(record.tested_on),
        "peak": record.headline,
    }


def _row(test: Record, letters: dict[str, str], failure: Failure | None, *, kept: bool) -> TestRow:
    values, ending, specification = test.values, density_ending(test.outcome), test.outcome.get("specification")
    if specification:
        letters.setdefault(specification, f"S{len(letters) + 1}")
    remarks = [
        f"Retest of {values['retest_of_label']}." if "retest_of_label" in values else "",
        f"{values['verdict_why']}." if test.verdict == FAIL else "",
        failure.standing if failure else "",
        "Rests on a one-point." if "own_one_point" in test.outcome["readings"] else "",
        "See deviations." if test.warnings or kept else "",
    ]
    depth = values.get("depth", "")
    depth = f"depth {depth}" if depth[-1:].isdigit() else depth
    place = (values.get("offset"), values.get("lift") and f"lift {values['lift']}", depth)
    return TestRow(
        number=f"{test.number}r{test.revision}" if test.revision else str(test.number),
        day=str(test.tested_on),
        station=values["station"],
        place=", ".join(filter(None, place)),
        curve=values["curve_number"].partition(" (")[0].replace(" rev. ", "r"),
        dry_density=values[f"dry_density_{ending}"],
        moisture=values["moisture_pct"],
        maximum=values[f"max_dry_density_{ending}"],
        optimum=values["optimum_moisture_pct"],
        compaction=values.get("whole_compaction_pct", values["compaction_pct"]),
        specification=letters.get(specification, ""),
        verdict=values.get("verdict", ""),
        remark=" ".join(filter(None, remarks)),
    )
