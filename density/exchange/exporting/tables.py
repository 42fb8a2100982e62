"""Records as tables, with their readings, results and verdicts. The import reads them again."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache, partial

from django.db.models import QuerySet
from django.utils import timezone

from density.coverage.lots_taken import divided_projects, lots_taken
from density.exchange.parsing.places import plan_name
from density.exchange.parsing.vocabulary import OF_THE_RECORD, PEAK
from density.models import FieldTest
from labsite.accounts.models import Lab
from labsite.records.models import Family, Record
from labsite.records.models.record import DATE_TESTED
from labsite.records.showing.paper import in_batches
from labsite.records.working.registry import KINDS, Kind
from labsite.tables.reading import Value
from labsite.worksheet.findings import Level
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.units import US
from proctor.methods import aashto

# Each of these is said by another column: the heading's unit, the curve's number, or the peak that counts.
SAID_ELSEWHERE = {"curve", "specification_name", "reference", "performed_by", "supplier", "supplier_method"}
SAID_ELSEWHERE |= {"logged_sample"}
SAID_ELSEWHERE |= {f"peak_{name}" for name in PEAK}


def heading(line: Line) -> str:
    return f"{line.heading} ({line.symbol})" if line.symbol else line.heading


def _columns(variants: Iterable[tuple[Kind, dict[str, str]]]) -> dict[tuple[str, str], Line]:
    """Each method's lines in its own order, with those that methods share standing once."""
    order: list[tuple[str, str]] = []
    lines: dict[tuple[str, str], Line] = {}
    for kind, units in variants:
        place = 0
        for line in kind.lines(units):
            key = (line.printed_name, line.symbol)
            if line.setting or line.name in SAID_ELSEWHERE or line.name in kind.method.unit_readings:
                continue
            if key not in lines:
                order.insert(place, key)
                lines[key] = line
            place = order.index(key) + 1
    return {key: lines[key] for key in order}


def _value(record: Record, line: Line, text: str, numbers: dict[str, Decimal]) -> Value:
    if text and line.shape == Shape.NUMBER and not line.choices:
        return numbers.get(line.printed_name, text) if line.words_in else numbers[line.printed_name]
    return record.tested_on if line is DATE_TESTED else text


def table(records: QuerySet, family: str) -> Iterator[list[Value]]:
    """A row to each field test, or to each point of a curve."""
    is_curve, lab = family == Family.CURVE, Lab.current()
    records = records.filter(family=family)
    found = records.order_by().values_list("kind", "outcome__units").distinct()
    columns = _columns((KINDS[kind], units) for kind, units in sorted(found, key=str))
    made = [KINDS["curve"].method.lines[name] for name in ("effort", "oversize_sieve_mm") if is_curve]
    columns |= {(line.printed_name, line.symbol): line for line in made}
    # A project with no lots has the columns of the releases that knew none.
    if not divided_projects(records).exists():
        columns.pop(("lot", ""), None)
    lots = lots_taken(records)
    front = ["Curve", "Method", "Supplied by"] if is_curve else ["Test", "Method"]
    yield [*front, *map(heading, columns.values()), "Technician", "Earlier reference", *OF_THE_RECORD, "Record id"]
    plans = cache(partial(_plans, records))
    in_doubt = Record.objects.filter(pk__in=records.values("pk")).keys_in_doubt()
    for record in in_batches(records):
        lines = {(line.printed_name, line.symbol): line for line in record.registered.lines(record.outcome["units"])}
        names: list[Value] = [Decimal(record.number), record.values.get("supplier_method") or record.kind]
        names += [record.values.get("supplier", lab.name)] if is_curve else []
        rows, own = zip(record.outcome["rows"], record.worked.row_figures, strict=True), record.figures.numbers
        for row, numbers in [(row, figures.numbers) for row, figures in rows if row] or [({}, {})]:
            texts = {
                key: (row if line.per_row else record.values).get(line.printed_name, "") for key, line in lines.items()
            }
            if "plan" in record.values:
                texts["plan", ""] = plans().get(record.pk, "")
            if lot := lots.get(record.pk):
                texts |= {("area", ""): texts["area", ""] or str(lot.area), ("lot", ""): str(lot)}
            if is_curve:
                for line, value in zip(made, effort_and_sieve(record), strict=True):
                    texts[line.printed_name, line.symbol] = dict(line.choices).get(value, value)
            cells = [
                _value(record, line, texts.get(key, ""), numbers if line.per_row else own)
                for key, line in columns.items()
            ]
            yield [*names, *cells, *_about(record, lab, record.pk in in_doubt)]


def _plans(records: QuerySet) -> dict[int, str]:
    pinned = FieldTest.objects.filter(pk__in=records.values("pk")).exclude(plan=None)
    return {
        key: plan_name(name, sha256) for key, name, sha256 in pinned.values_list("pk", "plan__name", "plan__sha256")
    }


def _about(record: Record, lab: Lab, is_in_doubt: bool) -> list[Value]:
    warnings = [found["message"] for found in record.outcome["findings"] if found["level"] == Level.WARNING]
    return [
        record.outcome["tester"],
        record.reference,
        Decimal(record.revision),
        record.state,
        record.approver_name,
        timezone.localdate(record.approved_at, lab.zone) if record.approved_at else "",
        " ".join([*["Under review: this result may change."] * is_in_doubt, *warnings]),
        "; ".join(use["text"] for use in record.outcome["uses"] if use["role"] != "Curve"),
        str(record.uid),
    ]


def template(what: str, kind: Kind | None, units: str) -> list[list[Value]]:
    """The headings of a file to fill in."""
    if what == "chart":
        return [["Scale reading", "Actual volume"]]
    if what == "curves" or kind is None:
        lines = KINDS["curve"].lines({"units": units})
        return [
            [
                "Curve",
                *(
                    heading(line).replace("Given m", "M").replace("Given o", "O")
                    for line in lines
                    if line.typed and line.name != "reference"
                ),
            ]
        ]
    chosen = {
        name: kind.method.lines[name].default or kind.method.lines[name].choices[0][0]
        for name in kind.method.unit_readings
    }
    if units == US and kind.method.opt_in:
        chosen |= {name: "lb" for name in chosen if name != "pan_unit"}
    lines = [line for line in kind.lines(chosen | kind.units_in(units)) if line.typed and line.name not in chosen]
    return [[heading(line) for line in lines if not line.hidden]]


def effort_and_sieve(curve: Record) -> tuple[str, str]:
    """Of a stored curve, whether this lab's or supplied."""
    found = curve.specific()
    return found.effort or "", found.sieve_mm if found.supplied or found.kind in aashto.FACTS else ""
