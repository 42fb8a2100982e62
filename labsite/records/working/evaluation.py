"""Working a record: from its columns and what it rests on, to its outcome."""

from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from labsite.reading_once import read_once, remembering
from labsite.records.facts.basis import Basis
from labsite.records.facts.outcome import FORMAT, LEVEL_ORDER, Stored, StoredFigures, stored_figures
from labsite.records.models import Doubt, Record, Stage
from labsite.records.working.entry import entry_text
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, Level, warning
from labsite.worksheet.lines import Line, Shape, Source
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.rounding import HALF_EVEN, rounding_by, rule_in_force
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import convert, site_units, split_name

BASIS_IN_DOUBT = "basis-in-doubt"


def evaluate(record: Record, basis: Basis | None = None, rounding: str = "") -> Sheet:
    """Sets the outcome and the summary columns in memory. It changes nothing else, and writes nothing.

    Unless they are given, it takes what the record rests on now, and its project's rounding rule.
    """
    with rounding_by(rounding or (record.project.rounding if record.project else HALF_EVEN)), remembering():
        sheet = _work(record, basis or record.gather())
        record.conclude()
    errors = findings_of(record, Level.ERROR)
    if record.failed_as:
        _check_against_its_failure(record, errors)
    record.warnings = len(findings_of(record, Level.WARNING))
    record.stage = Stage.RETURNED if record.returned_note else record.waits_for(errors) if errors else Stage.READY
    return sheet


def _check_against_its_failure(record: Record, errors: list[Finding]) -> None:
    was = f"It read: {record.failed_as_words}"
    if record.failing_figures():
        if not record.has_subject(record.failed_as[0]["subject"]):
            fact, remedy = (
                f"This was recorded as a failure at another location. {was}",
                "That location needs its own test.",
            )
            record.worked.add_finding(warning("moved-after-fail", fact, "", remedy))
    elif record.verdict or not errors:
        remedy = "A new reading after rework is a retest. Approve this only if the earlier figures were a mistake."
        fact = f"This was recorded as a failure, and no longer fails. {was}"
        record.worked.add_finding(warning("changed-after-fail", fact, "", remedy))


def evaluate_as_of_now(record: Record) -> Sheet:
    """On the revisions that are now in force, which the record then points at."""
    record.follow_revisions()
    return evaluate(record)


def _work(record: Record, basis: Basis) -> Sheet:
    record.apply_rules(basis)
    _check_doubts(basis)
    method, typed = record.method, typed_readings(record)
    stems = {split_name(name)[0] for name in typed}
    carried = {name: value for name, value in basis.readings.items() if split_name(name)[0] not in stems}
    readings = carried | typed
    units = record.units | method.choose_units(readings, record.units["units"])
    sheet = method.calculate(readings, units["units"])
    lines = record.registered.lines(units)
    own = [line for line in lines if not line.per_row and applies(line, vars(record))]
    values, figures = _column(own, _given(record, own, carried, sheet), sheet, site_units(units))
    of_rows = [line for line in lines if line.per_row and line.typed]
    rows = [_column(of_rows, row, sheet.row(number)) for number, row in enumerate(record.rows, 1)]
    outcome: Stored = {
        "format": FORMAT,
        "rounding": rule_in_force(),
        "units": units,
        "readings": readings,
        "figures": figures,
        "row_figures": [each for _, each in rows],
        "values": values,
        "rows": [each for each, _ in rows],
        "findings": [asdict(finding) for finding in _merge(basis.findings, sheet.findings)],
        "uses": [{"role": role, "uid": str(used.uid), "text": text} for role, (used, text) in basis.uses.items()],
        "trace": [list(point) for point in sheet.trace],
        "tester": record.performed_by or record.technician.name,
    }
    if citation := record.project and record.project.citations.get(record.kind):
        outcome["citation"] = citation
    if method.earlier:
        outcome["edition"] = method.edition
    record.outcome = outcome
    shown = [line for line in lines if line.key_result and line.printed_name in values]
    record.headline = ", ".join(f"{values[line.printed_name]} {line.symbol}".strip() for line in shown)
    return sheet


def _check_doubts(basis: Basis) -> None:
    if basis.uses and not basis.as_approved:
        doubtful = in_doubt_among(*(used.pk for used, _ in basis.uses.values()))
        basis.in_doubt = [role for role, (used, _) in basis.uses.items() if used.pk in doubtful]
        basis.findings += [doubt_finding(role) for role in basis.in_doubt]


@read_once
def in_doubt_among(*keys: int) -> set[int]:
    """Those of these records whose doubt reaches whatever rests on them."""
    doubts = Doubt.objects.filter(record__in=keys, ended=None).values_list("record", "scope")
    return {key for key, scope in doubts if scope != Doubt.Scope.WORKINGS}


def doubt_finding(role: str, line: str = "") -> Finding:
    fact = f"Its {role.lower()} is under review, so this result may change."
    return warning(BASIS_IN_DOUBT, fact, line, "A supervisor must decide on that first.")


def findings_of(record: Record, level: Level | None = None) -> list[Finding]:
    return record.worked.findings(level)


def applies(line: Line, readings: dict[str, Any]) -> bool:
    return not line.when or readings.get(line.when[0]) in line.when[1:]


def typed_readings(record: Record) -> dict[str, Any]:
    """The method's own typed lines, named as in `calculate`."""
    method, columns = record.method, vars(record)
    lines = [line for section in method.sections_in(record.units) for line in section.lines if line.typed]
    readings = _named([line for line in lines if not line.per_row and applies(line, columns)], columns)
    if method.rows:
        readings[method.rows.name] = [_named([line for line in lines if line.per_row], row) for row in record.rows]
    return readings


def _named(lines: list[Line], columns: dict[str, Any]) -> dict[str, Any]:
    def plain(line: Line, value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(timezone.get_fixed_timezone(0)).isoformat()
        return plain_text(value, 0 if line.choices else line.places) if isinstance(value, Decimal) else value

    given = {line.printed_name: plain(line, columns[line.column]) for line in lines}
    return {name: value for name, value in given.items() if value not in (None, "", False)}


def _merge(of_record: list[Finding], of_method: list[Finding]) -> list[Finding]:
    """Errors first. Where the record says why a line is missing, the method need not say that it is."""
    explained = {finding.line for finding in of_record if finding.level == Level.ERROR}
    kept = [finding for finding in of_method if not (finding.code == INCOMPLETE and finding.line in explained)]
    return sorted([*of_record, *kept], key=lambda finding: LEVEL_ORDER.index(finding.level))


def _given(record: Record, lines: list[Line], carried: dict[str, Any], sheet: Sheet) -> dict[str, Any]:
    """By column: what was typed; or else what was carried in, unless the method has written that line itself."""
    given = {}
    for line in lines:
        value = getattr(record, line.column) if line.typed else None
        value = (getattr(record, line.words_in) or value) if line.words_in else value
        if (value is None or value == "") and line.printed_name not in sheet.results:
            value = _carried(line, carried, sheet)
        given[line.column] = value
    return given


def _column(
    lines: list[Line], given: dict[str, Any], sheet: Sheet, site: str = ""
) -> tuple[dict[str, str], StoredFigures]:
    """The text and the numbers of the sheet, or of one run: the method's results, and over them what was given."""
    values, figures = dict(sheet.results), dict(sheet.figures)
    for line in lines:
        value = given[line.column]
        if text := _print(line, value, site):
            values[line.printed_name] = text
        if isinstance(value, Decimal):
            figures[line.printed_name] = Decimal(plain_text(value, line.places))
    return values, stored_figures(figures)


def _print(line: Line, value: Any, units: str) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal) and line.shape == Shape.NUMBER:
        if line.choices and line.unit:
            return dict(line.choices).get(plain_text(value), f"{plain_text(value)} {line.unit.symbol}")
        return plain_text(value, line.places)
    if line.shape == Shape.CHOICE:
        return dict(line.choices).get(value, "")
    text = entry_text(line, value, units)
    return text.replace("T", " ") if line.shape == Shape.MOMENT else text


def _carried(line: Line, carried: dict[str, Any], sheet: Sheet) -> Any:
    if line.shape != Shape.NUMBER:
        return carried.get(line.name)
    if line.printed_name in carried:
        return Decimal(carried[line.printed_name])
    if line.own_unit and line.name in sheet.lines and line.source != Source.WORKED:
        own_stem = split_name(line.name)[0]
        for name in (name for name in carried if name.startswith(own_stem)):
            stem, unit = split_name(name)
            if unit and stem == own_stem:
                return sheet.figure(line.name, convert(Exact(carried[name]), unit.key, line.own_unit.key))
    return None
