"""Working a record: from its columns and what it rests on, to its outcome.

The outcome holds all that prints, so an approved record reads the same whatever changes around it:

    units      SI or US, and the unit of each balance or cylinder
    readings   the sheet as `calculate` takes it, carried lines included
    values     each line's text, by printed name; `rows` holds those of each run or trial
    rounding   which way an exact half went
    findings   uses   trace   tester   specification
"""

from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from labsite.records.entry import entry_text
from labsite.records.models import Record, Stage
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, Level, warning
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.rounding import HALF_EVEN, rounding_by, rule_in_force
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import convert, split_name

LEVEL_ORDER = [level.value for level in Level]


def evaluate(record: Record) -> Sheet:
    """Sets the outcome and the summary columns in memory. It writes nothing."""
    with rounding_by(record.project.rounding if record.project else HALF_EVEN):
        sheet = _work(record)
    if record.failed_as and record.passes():
        fact = f"This was submitted as a failure, and now passes. It read: {' Then: '.join(record.failed_as)}"
        remedy = "A new reading after rework is a retest. Approve this only if the earlier figures were a slip."
        findings = _merge([warning("changed-after-fail", fact, "", remedy)], findings_of(record))
        record.outcome["findings"] = [asdict(finding) for finding in findings]
    record.warnings = len(findings_of(record, Level.WARNING))
    return sheet


def _work(record: Record) -> Sheet:
    basis = record.gather()
    method = record.method
    typed = typed_readings(record)
    stems = {split_name(name)[0] for name in typed}
    carried = {name: value for name, value in basis.readings.items() if split_name(name)[0] not in stems}
    readings = carried | typed
    units = method.choose_units(readings, record.units["units"])
    sheet = method.calculate(readings, units["units"])
    lines = record.registered.lines(units)
    findings = _merge(basis.findings, sheet.findings)
    record.outcome = {
        "units": units,
        "rounding": rule_in_force(),
        "readings": readings,
        "values": _values(record, [line for line in lines if not line.per_row], carried, sheet),
        "rows": _row_values(record, [line for line in lines if line.per_row and line.typed], sheet),
        "findings": [asdict(finding) for finding in findings],
        "uses": [{"role": role, "uid": str(used.uid), "text": text} for role, (used, text) in basis.uses.items()],
        "trace": [list(point) for point in sheet.trace],
        "tester": record.performed_by or record.technician.name,
    }
    record.stage = _stage(record, findings)
    record.headline = ", ".join(
        f"{record.values[line.printed_name]} {line.symbol}".strip()
        for line in lines
        if line.key_result and line.printed_name in record.values
    )
    record.conclude()
    return sheet


def findings_of(record: Record, level: Level | None = None) -> list[Finding]:
    return [Finding(**found) for found in record.outcome["findings"] if level in (None, found["level"])]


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
    def plain(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(timezone.get_fixed_timezone(0)).isoformat()
        return plain_text(value) if isinstance(value, Decimal) else value

    given = {line.printed_name: plain(columns[line.column]) for line in lines}
    return {name: value for name, value in given.items() if value not in (None, "", False)}


def _merge(of_record: list[Finding], of_method: list[Finding]) -> list[Finding]:
    """Errors first. Where the record says why a line is missing, the method need not say that it is."""
    explained = {finding.line for finding in of_record if finding.level == Level.ERROR}
    kept = [finding for finding in of_method if not (finding.code == INCOMPLETE and finding.line in explained)]
    return sorted([*of_record, *kept], key=lambda finding: LEVEL_ORDER.index(finding.level))


def _values(record: Record, lines: list[Line], carried: dict[str, Any], sheet: Sheet) -> dict[str, str]:
    values = dict(sheet.results)
    for line in lines:
        if not applies(line, vars(record)):
            continue
        text = _print(line, getattr(record, line.column), sheet.units) if line.typed else ""
        text = text or values.get(line.printed_name) or _print_carried(line, carried, sheet)
        if text:
            values[line.printed_name] = text
    return values


def _row_values(record: Record, lines: list[Line], sheet: Sheet) -> list[dict[str, str]]:
    rows = []
    for index, row in enumerate(record.rows):
        typed = {line.printed_name: _print(line, row[line.column], sheet.units) for line in lines}
        worked = sheet.rows[index] if index < len(sheet.rows) else {}
        rows.append(worked | {name: text for name, text in typed.items() if text})
    return rows


def _print(line: Line, value: Any, units: str) -> str:
    if isinstance(value, Decimal) and line.shape == Shape.NUMBER:
        if line.choices and line.unit:
            return dict(line.choices).get(plain_text(value), f"{plain_text(value)} {line.unit.symbol}")
        return plain_text(value, line.places)
    if line.shape == Shape.CHOICE:
        return dict(line.choices).get(value, "")
    text = entry_text(line, value, units)
    return text.replace("T", " ") if line.shape == Shape.MOMENT else text


def _print_carried(line: Line, carried: dict[str, Any], sheet: Sheet) -> str:
    for name, value in carried.items():
        stem, unit = split_name(name)
        if line.shape != Shape.NUMBER and name == line.name:
            return _print(line, value, sheet.units)
        if line.shape == Shape.NUMBER and name == line.printed_name:
            return _print(line, Decimal(value), sheet.units)
        if unit and line.own_unit and stem == split_name(line.name)[0] and line.name in sheet.lines:
            return sheet.digits(line.name, convert(Exact(value), unit.key, line.own_unit.key))
    return ""


def _stage(record: Record, findings: list[Finding]) -> Stage:
    errors = {(finding.code, finding.line) for finding in findings if finding.level == Level.ERROR}
    if record.returned_note:
        return Stage.RETURNED
    if (INCOMPLETE, "dry_soil_pan_g") in errors and (INCOMPLETE, "wet_soil_pan_g") not in errors:
        return Stage.DRY_WEIGHT
    if errors and all(line == "curve" for _, line in errors):
        return Stage.CURVE
    return Stage.READINGS if errors else Stage.READY
