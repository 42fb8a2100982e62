"""What a report says of its records as a whole."""

import statistics
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.html import escape, format_html

from density.methods.place import level_words
from density.methods.trying import WITH_OVEN, offsets_in_words
from density.methods.verdict import FAIL, PASS, Limits
from density.models import FieldTest, Specification, checked
from density.models.judged import judged_peak
from labsite.records.facts.outcome import Figures
from labsite.records.models import Family, Record, State, Use
from labsite.records.showing.paper import Column, as_typed, covered_items, in_batches
from labsite.records.showing.repeats import grouped, named
from labsite.regions import days_text, with_regional_dates
from labsite.reports.snapshot import Snapshot
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import Level
from labsite.worksheet.rounding import HALF_EVEN, RULES
from labsite.worksheet.units import UNITS, US, density_unit, split_name
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models import Curve
from proctor.models.curve import BY_HAND


@dataclass(frozen=True)
class TestRow:
    label: str
    number: str
    day: date
    area: str
    lift: str
    level: str
    """Its lift, depth and elevation, in words."""
    place: tuple[str, ...]
    """Where in its area."""
    curve: str
    dry_density: Decimal
    maximum: Decimal
    moisture: Decimal
    optimum: Decimal
    compaction: Decimal
    specification: str
    """Its letter in a book's statistics."""
    verdict: str
    has_warning: bool
    is_open: bool | None
    """None unless it failed."""
    retest_of: str
    failure: tuple[str, ...]
    """Why it failed, and what became of that."""
    notes: tuple[str, ...]
    field_number: str = ""
    reference: str = ""
    """Its number in the lab's earlier records."""
    is_earlier: bool = False
    """A supervisor's statement on earlier records covers its warnings."""
    check_of: str = ""
    lot: str = ""
    uid: str = ""
    method: str = ""
    probe: str = ""
    required: str = ""
    moistures: str = ""
    """Those that pass."""


@dataclass
class Summary:
    """The dictionaries serve as sets that keep their order."""

    rows: list[TestRow] = field(default_factory=list)
    visits: list[Record] = field(default_factory=list)
    curves: list[dict[str, Any]] = field(default_factory=list)
    open_failures: list[TestRow] = field(default_factory=list)
    """A failure and its failed retests count once, as the last of them."""
    deviations: list[tuple[str, str]] = field(default_factory=list)
    methods: dict[str, None] = field(default_factory=dict)
    testers: dict[str, None] = field(default_factory=dict)
    approvers: dict[str, None] = field(default_factory=dict)
    calibrations: dict[tuple[str, str], None] = field(default_factory=dict)
    has_revisions: bool = False
    roundings: dict[str, list[str]] = field(default_factory=dict)
    """Each rule, and the records that were calculated by it."""
    specifications: dict[str, str] = field(default_factory=dict)
    """Each one's text, and the letter that stands for it in a book."""
    judged_as: dict[str, None] = field(default_factory=dict)
    """The sentences on rounding that end the specifications' texts."""

    @property
    def has_failed_retests(self) -> bool:
        """More rows are open than there are open failures."""
        return sum(bool(row.is_open) for row in self.rows) > len(self.open_failures)

    @property
    def has_earlier_records(self) -> bool:
        return any(row.is_earlier for row in self.rows)

    @property
    def days(self) -> str:
        days = [*(row.day for row in self.rows), *(visit.tested_on for visit in self.visits)]
        return days_text(min(days), max(days)) if days else "None"

    @property
    def counts(self) -> dict[str, int]:
        return _counts(self.rows)

    @property
    def warnings(self) -> list[tuple[str, list[str]]]:
        return grouped(self.deviations)

    def requirements(self) -> list[tuple[str, str]]:
        """Each specification's letter and text, less a last sentence that they all share."""
        shared = self._shared_sentence
        return [(letter, text.removesuffix(shared).strip()) for text, letter in self.specifications.items()]

    @property
    def _shared_sentence(self) -> str:
        return next((each for each in self.judged_as if all(text.endswith(each) for text in self.specifications)), "")

    def rounding(self) -> str:
        """Alberta's rule is cited only beside Alberta's methods."""
        source = "ATT-70" if any(title.startswith("ATT-") for title in self.methods) else "ASTM E29"
        sentences = [self._shared_sentence]
        for rule, labels in self.roundings.items():
            sentences.append(f"{RULES[rule].removesuffix('.')} ({source})." if rule == HALF_EVEN else RULES[rule])
            sentences.append(f"This holds for {named(labels)}." if len(self.roundings) > 1 else "")
        return " ".join(filter(None, sentences))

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


def summarize(records: QuerySet, issued: Snapshot) -> Summary:
    summary, kept_labels = Summary(), {label for label, _ in issued["kept"]}
    curves = {str(each.uid): each for each in Curve.objects.filter(pk__in=records.values("pk")).defer("outcome")}
    chosen = dict(FieldTest.objects.filter(pk__in=records.values("pk")).values_list("pk", "specification"))
    # A curve's sample and its index tests are the lab report's to tell, and no equipment.
    of_soil = Use.objects.filter(record__in=records.values("pk"), used__family__in=(Family.SAMPLE, Family.INDEX_TEST))
    unlisted = {*curves, *map(str, of_soil.values_list("used__uid", flat=True) if chosen else ())}
    specifications = Specification.objects.in_bulk(set(chosen.values()) - {None})
    checked_by = {pair["uids"][-1]: pair["gauge_test"] for pair in issued["more"].get("checks", {}).get("direct", [])}
    open_by_place: dict[object, TestRow] = {}
    for record in in_batches(records.order_by("-family", "number", "revision")):
        summary.approvers[record.approver_name] = None
        summary.deviations += [(record.label, notice) for notice in Column(record, on_its_form=False).deviations]
        if record.family != Family.CURVE or not chosen:
            summary.testers[_tester(record)] = None
        if record.family == Family.VISIT:
            summary.visits.append(record)
            continue
        summary.methods[record.method_title] = None
        used = [use for use in record.worked.uses if use["uid"] not in unlisted]
        summary.calibrations |= {(use["role"], use["text"]): None for use in used}
        summary.calibrations |= dict.fromkeys(covered_items(record))
        summary.roundings.setdefault(record.worked.rounding, []).append(record.label)
        summary.has_revisions |= bool(record.revision)
        if record.family == Family.CURVE:
            summary.curves.append(_curve(record, curves[str(record.uid)], issued))
            continue
        curve = next(curves[use["uid"]] for use in record.worked.uses if use["uid"] in curves)
        failure = issued["more"]["failures"].get(str(record.uid), {})
        row = _row(record, curve, summary.specifications, failure, kept=record.label in kept_labels)
        if specification := specifications.get(chosen[record.pk]):
            row = replace(row, **_required(specification.limits, row.optimum))
            summary.judged_as[specification.limits.rounding] = None
        summary.rows.append(row := replace(row, check_of=checked_by.get(str(record.uid), "")))
        if failure.get("is_open"):
            open_by_place[failure.get("place", record.uid)] = row
    summary.open_failures = list(open_by_place.values())
    summary.deviations += as_typed(issued["kept"])
    return summary


def _tester(record: Record) -> str:
    """Whoever imported an earlier record need not have made the test."""
    is_unknown = record.under_statement and not record.performed_by
    return (
        "Not named in the earlier records" if is_unknown else record.values.get("supplier") or record.outcome["tester"]
    )


def _curve(record: Record, curve: Curve, issued: Snapshot) -> dict[str, Any]:
    # The curve's own row was read without its outcome, which `record` has.
    curve.outcome = record.outcome
    supplier, state = record.values.get("supplier"), issued["withdrawn"].get(str(record.uid))
    how = f"Supplied by {supplier}" if supplier else record.kind
    how += f", {curve.effort} effort" if curve.effort else ""
    how += ", peak set by hand" if "peak_reason" in record.worked.readings and not supplier else ""
    how += "; since voided" if state == State.VOID else "; since revised" if state else ""
    of_origin = [found.fact for found in record.worked.findings(Level.NOTE) if found.code == BY_HAND] + curve.untold()
    of_origin += [record.remarks] if supplier and record.remarks else []
    return {
        "number": record.numbered,
        "source": curve.printed_subject.removesuffix(" (supplied)") if supplier else curve.printed_subject,
        "soil": record.values.get("soil_class", ""),
        "tester": "" if supplier else record.outcome["tester"],
        "how": how,
        "of_origin": of_origin,
        "day": record.tested_on,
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
    """A test's own rock replaces its curve's, even where it is too little to correct for."""
    if "oversize_pct" not in figures:
        return ""
    if judged_peak(figures)[0] == MAXIMUM:
        return f"Peak not corrected, since this test has {figures['oversize_pct'].number} % rock."
    peak = f"{figures[MAXIMUM].number} at {figures[OPTIMUM].number} %"
    return f"Peak corrected for this test's {figures['oversize_pct'].number} % rock, from {peak}."


def _notes(test: Record, units: str) -> tuple[str, ...]:
    figures = test.figures
    notes = (
        "By backscatter." if test.worked.readings.get("mode") == "backscatter" else "",
        "Based on a one-point." if "own_one_point" in test.worked.readings else "",
        *(found.fact for found in test.worked.findings(Level.NOTE) if found.code == checked.CODE),
        offsets_in_words(test.method, test.worked.readings),
        WITH_OVEN if "oven_moisture_pct" in test.worked.readings else "",
        _rock(figures),
        f"Calculated in {UNITS[unit].symbol}." if (unit := figures[MAXIMUM].unit) != density_unit(units) else "",
        format_html("“<bdi>{}</bdi>”", test.values["remarks"]) if "remarks" in test.values else "",
    )
    return tuple(filter(None, notes))


def _row(test: Record, curve: Record, letters: dict[str, str], failure: dict[str, Any], *, kept: bool) -> TestRow:
    values, figures, specification = test.values, test.figures, test.outcome.get("specification")
    assert test.project
    units, (maximum, optimum) = test.project.units, judged_peak(figures)
    if specification:
        letters.setdefault(specification, f"S{len(letters) + 1}")
    why = f"{values['verdict_why']}." if test.verdict == FAIL else ""
    elevation = figures.get("elevation_m")

    def density(name: str) -> Decimal:
        return figures.exact(f"{split_name(name)[0]}_{density_unit(units)}").decimal(int(units == US))

    return TestRow(
        label=test.label,
        number=_short(test),
        day=test.tested_on,
        area=values.get("area", ""),
        lift=values.get("lift", ""),
        level=level_words(values.get("lift"), values.get("depth", ""), elevation.number if elevation else None, units),
        place=tuple(filter(None, map(values.get, ("station", "offset", "location")))),
        curve=_short(curve),
        dry_density=density("dry_density_kg_m3"),
        moisture=figures["moisture_pct"].number,
        maximum=density(maximum),
        optimum=figures[optimum].number,
        compaction=(figures.get("whole_compaction_pct") or figures["compaction_pct"]).number,
        specification=letters.get(specification, ""),
        verdict=test.verdict,
        has_warning=(bool(test.warnings) and not test.is_covered_by_statement) or kept,
        is_earlier=test.is_covered_by_statement,
        is_open=failure.get("is_open"),
        retest_of=values.get("retest_of_label", ""),
        failure=tuple(filter(None, (why, escape(with_regional_dates(failure.get("standing", "")))))),
        notes=_notes(test, units),
        probe=str(figures["probe_depth_mm"].number) if "probe_depth_mm" in figures else "",
        method=test.registered.model.IN_A_WORD,  # type: ignore[attr-defined]
        field_number=values.get("field_number", ""),
        reference=test.reference,
        lot=values.get("lot", ""),
        uid=str(test.uid),
    )
