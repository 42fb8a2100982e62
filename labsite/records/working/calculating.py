"""Working a sheet that is given as JSON, with no database."""

from typing import Any

from labsite.records.working.registry import METHODS
from labsite.worksheet.readings import SheetError
from labsite.worksheet.rounding import HALF_EVEN, RULES, rounding_by


def calculate(given: object) -> dict[str, Any]:
    if not isinstance(given, dict) or not isinstance(given.get("readings"), dict):
        raise SheetError('A sheet is an object such as {"method": "ATT-8", "readings": {...}}.')
    if unknown := sorted(set(given) - {"method", "readings", "units", "rounding"}):
        raise SheetError(f"Unknown key {unknown[0]!r}. A sheet has 'method', 'readings', 'units' and 'rounding'.")
    method = METHODS.get(str(given.get("method")))
    if method is None:
        raise SheetError(f"Unknown method {given.get('method')!r}. The methods are: {', '.join(sorted(METHODS))}.")
    rule = str(given.get("rounding") or HALF_EVEN)
    if rule not in RULES:
        raise SheetError(f"Unknown rounding {rule[:30]!r}. Use {' or '.join(map(repr, RULES))}.")
    with rounding_by(rule):
        sheet = method.calculate(given["readings"], given.get("units") or "")
    rows = {method.rows.name: sheet.rows} if method.rows and not method.rows.pasted else {}
    return {
        "results": {**rows, **sheet.results},
        "findings": [{"code": each.code, "level": each.level, "message": each.message} for each in sheet.findings],
    }
