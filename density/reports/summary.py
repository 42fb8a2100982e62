"""What a report says of its records as a whole."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.html import format_html, format_html_join

from density.methods.place import level_words
from density.methods.verdict import FAIL, PASS, Limits
from density.models import FieldTest, Specification, checked
from density.models.judged import judged_peak
from labsite.pdf.ruling import Ruling
from labsite.records.facts.outcome import Figures
from labsite.records.models import Family, Record, State, Use
from labsite.records.showing.paper import Column, in_batches
from labsite.reports.snapshot import Snapshot
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import Level
from labsite.worksheet.rounding import RULES
from labsite.worksheet.units import UNITS, US, density_unit, split_name
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models import Curve
from proctor.models.curve import BY_HAND

UNBROKEN = 16
"""A part of a place that is shorter than this stays on one line."""


@dataclass(frozen=True)
class TestRow:
    number: str
    day: str
    station: str
    place: tuple[str, ...]
    curve: str
    dry_density: Decimal
    maximum: Decimal
    moisture: Decimal
    optimum: Decimal
    compaction: Decimal
    specification: str
    """Its letter in a book's statistics."""
    verdict: str
    remark: str
    field_number: str = ""
    method: str = ""
    probe: str = ""
    required: str = ""
    moistures: str = ""
    """Those that pass."""

    @property
    def word(self) -> str:
        return self.verdict.capitalize()


COLUMNS = {
    "number": ("Test", 5),
    "field_number": ("Field\nno.", 6.5),
    "day": ("Date", 9.2),
    "station": ("Station", 8),
    "place": ("Location and level", 10),
    "method": ("Method", 7.2),
    "probe": ("Probe\n{length}", 5.3),
    "curve": ("Curve", 5.3),
    "dry_density": ("Dry\n{density}", 5.5),
    "maximum": ("Max.\n{density}", 5.5),
    "moisture": ("Moist.\n%", 5.3),
    "optimum": ("Opt.\n%", 4.6),
    "moistures": ("Allowed\n%", 8),
    "compaction": ("Comp.\n%", 5.7),
    "required": ("Req.\n%", 5.2),
    "word": ("Verdict", 6.5),
}
"""By a row's attribute: its heading, and its share of the page. The location gets what is left."""


@dataclass
class Summary:
    """The dictionaries serve as sets that keep their order."""

    rows: list[TestRow] = field(default_factory=list)
    visits: list[Record] = field(default_factory=list)
    curves: list[dict[str, str]] = field(default_factory=list)
    open_failures: list[TestRow] = field(default_factory=list)
    """A failure and its failed retests count once, as the last of them."""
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
        days = sorted([*(row.day for row in self.rows), *(str(visit.tested_on) for visit in self.visits)])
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


def table(rows: Sequence[TestRow], density_unit: str, paper: str, *, dated: bool = True) -> dict[str, Any]:
    """For templates/paper/report/table.html. A column that no test uses is left out."""
    names = [name for name in COLUMNS if name == "place" or any(getattr(row, name) != "" for row in rows)]
    names = [name for name in names if dated or name != "day"]
    shares, place = [COLUMNS[name][1] for name in names], names.index("place")
    shares[place] += max(100 - sum(shares), 0)
    ruling = Ruling(paper, shares, left=[place])
    typed = [names.index(name) for name in ("field_number", "place") if name in names]

    units = {"density": density_unit, "length": "in" if density_unit == "pcf" else "mm"}

    def line(row: TestRow) -> str:
        cells, bold = [str(getattr(row, name)) for name in names], row.verdict == FAIL
        cells[place] = ", ".join(row.place)
        if not ruling.fits(place, cells[place], bold=bold):
            parts = (("whole" * (len(part) < UNBROKEN), part) for part in row.place)
            cells[place] = format_html_join(", ", '<bdi class="{}">{}</bdi>', parts)
        return ruling.row(cells, bold=bold, typed=typed)

    return {
        "head": ruling.row([COLUMNS[name][0].format(**units) for name in names], bold=True),
        "rows": [(line(row), row.verdict == FAIL, row.remark) for row in rows],
    }


def summarize(records: QuerySet, issued: Snapshot) -> Summary:
    summary, kept_labels = Summary(), {label for label, _ in issued["kept"]}
    curves = {str(each.uid): each for each in Curve.objects.filter(pk__in=records.values("pk")).defer("outcome")}
    chosen = dict(FieldTest.objects.filter(pk__in=records.values("pk")).values_list("pk", "specification"))
    # A curve's sample and its index tests are the lab report's to tell, and no equipment.
    of_soil = Use.objects.filter(record__in=records.values("pk"), used__family__in=(Family.SAMPLE, Family.INDEX_TEST))
    unlisted = {*curves, *map(str, of_soil.values_list("used__uid", flat=True) if chosen else ())}
    specifications = Specification.objects.in_bulk(set(chosen.values()) - {None})
    open_by_place: dict[object, TestRow] = {}
    for record in in_batches(records.order_by("-family", "number", "revision")):
        summary.approvers[record.approver_name] = None
        summary.deviations += [(record.label, notice) for notice in Column(record).deviations]
        if record.family != Family.CURVE or not chosen:
            summary.testers[record.values.get("supplier") or record.outcome["tester"]] = None
        if record.family == Family.VISIT:
            summary.visits.append(record)
            continue
        summary.methods[record.method_title] = None
        used = [use for use in record.worked.uses if use["uid"] not in unlisted]
        summary.calibrations |= {(use["role"], use["text"]): None for use in used}
        summary.roundings.setdefault(RULES[record.worked.rounding], []).append(record.label)
        summary.has_revisions |= bool(record.revision)
        if record.family == Family.CURVE:
            summary.curves.append(_curve(record, curves[str(record.uid)], issued))
            continue
        curve = next(curves[use["uid"]] for use in record.worked.uses if use["uid"] in curves)
        failure = issued["more"]["failures"].get(str(record.uid), {})
        row = _row(record, curve, summary.specifications, failure.get("standing", ""), kept=record.label in kept_labels)
        if specification := specifications.get(chosen[record.pk]):
            row = replace(row, **_required(specification.limits, row.optimum))
        summary.rows.append(row)
        if failure.get("is_open"):
            open_by_place[failure.get("place", record.uid)] = row
    summary.open_failures = list(open_by_place.values())
    summary.deviations += issued["kept"]
    return summary


def _curve(record: Record, curve: Curve, issued: Snapshot) -> dict[str, str]:
    # The curve's own row was read without its outcome, which `record` has.
    curve.outcome = record.outcome
    supplier, state = record.values.get("supplier"), issued["withdrawn"].get(str(record.uid))
    how = f"Supplied by {supplier}" if supplier else record.kind
    how += f", {curve.effort} effort" if curve.effort else ""
    how += ", peak set by hand" if "peak_reason" in record.worked.readings and not supplier else ""
    how += "; since voided" if state == State.VOID else "; since revised" if state else ""
    of_origin = [found.fact for found in record.worked.findings(Level.NOTE) if found.code == BY_HAND] + curve.untold()
    return {
        "number": record.numbered,
        "source": curve.printed_subject,
        "soil": record.values.get("soil_class", ""),
        "tester": supplier or record.outcome["tester"],
        "how": f"{how}. {' '.join(of_origin)}" if of_origin else how,
        "day": str(record.tested_on),
        "peak": record.headline,
    }


def _required(limits: Limits, optimum: Decimal) -> dict[str, Any]:
    def between(least: Exact, most: Exact, plain: str = "≥ {}") -> str:
        low, high = least.text(1), most.text(1)
        return f"{low}–{high}" if low and high else plain.format(low) if low else high and f"≤ {high}"

    compaction = between(limits.least_pct, limits.most_pct, plain="{}").replace(".0", "")
    return {"required": compaction, "moistures": between(*limits.moistures(Exact(optimum)))}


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
        "By backscatter." if test.worked.readings.get("mode") == "backscatter" else "",
        "Rests on a one-point." if "own_one_point" in test.worked.readings else "",
        *(found.fact for found in test.worked.findings(Level.NOTE) if found.code == checked.CODE),
        _rock(figures) if maximum != MAXIMUM else "",
        f"Worked in {UNITS[figures[MAXIMUM].unit].symbol}." if figures[MAXIMUM].unit != density_unit(units) else "",
        "See deviations." if test.warnings or kept else "",
        format_html("“<bdi>{}</bdi>”", values["remarks"]) if "remarks" in values else "",
    ]
    elevation = figures.get("elevation_m")
    level = level_words(values.get("lift"), values.get("depth", ""), elevation.number if elevation else None, units)
    place = (values.get("area"), values.get("offset"), values.get("location"), *level.split(", "))

    def density(name: str) -> Decimal:
        return figures.exact(f"{split_name(name)[0]}_{density_unit(units)}").decimal(int(units == US))

    return TestRow(
        number=_short(test),
        day=str(test.tested_on),
        station=values.get("station", ""),
        place=tuple(filter(None, place)),
        curve=_short(curve),
        dry_density=density("dry_density_kg_m3"),
        moisture=figures["moisture_pct"].number,
        maximum=density(maximum),
        optimum=figures[optimum].number,
        compaction=(figures.get("whole_compaction_pct") or figures["compaction_pct"]).number,
        specification=letters.get(specification, ""),
        verdict=test.verdict,
        remark=format_html_join(" ", "{}", ([each] for each in remarks if each)),
        probe=str(figures["probe_depth_mm"].number) if "probe_depth_mm" in figures else "",
        method=test.registered.model.IN_A_WORD,  # type: ignore[attr-defined]
        field_number=values.get("field_number", ""),
    )
