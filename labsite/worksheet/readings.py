"""Turns named readings, in any of their units, into a method's dataclass."""

import dataclasses
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, get_args, get_origin

from labsite.worksheet.exact import BLANK, Exact, Reading
from labsite.worksheet.findings import IMPOSSIBLE
from labsite.worksheet.numbers import NumberError, check_reading, parse_number
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.sieves import parse_sieve
from labsite.worksheet.units import UNITS, convert, convert_difference, split_name

# A program that converts units hands over far more decimals than a person types.
MOST_PLACES = 40
MOST_ROWS = 100
"""In a list, unless its field's metadata has a `most`."""


class SheetError(ValueError):
    """The sheet is not one of this method: an unknown name, or a list where a number belongs."""


def read(kind: type, given: object, sheet: Sheet) -> Any:
    """A value that cannot be a reading is left blank, with a finding."""
    if isinstance(given, kind):
        return given
    spellings = _spellings(kind)
    if isinstance(given, list | tuple) and len(given) == len(_types(kind)):
        given = dict(zip(_types(kind), given, strict=True))
    if not isinstance(given, Mapping):
        raise SheetError(f"Expected named readings, but found {str(given)[:40]!r}.")
    values: dict[str, Any] = {}
    for spelling, value in _nest(kind, given).items():
        if spelling not in spellings:
            known = ", ".join(_types(kind))
            raise SheetError(f"Unknown reading {spelling[:60]!r}. The names here are: {known}.")
        name, wanted = spellings[spelling]
        if value is None or (isinstance(value, str) and not value.strip()):
            continue
        if name in values:
            raise SheetError(f"The reading {spelling!r} is given twice, in two units.")
        if isinstance(value, list | tuple) and len(value) > _most_rows(kind, name):
            raise SheetError(f"{spelling!r} has {len(value):,} rows; the maximum is {_most_rows(kind, name):,}.")
        values[name] = _value(name, spelling, wanted, value, sheet)
    return kind(**values)


def _most_rows(kind: type, name: str) -> int:
    return next(int(field.metadata.get("most", MOST_ROWS)) for field in dataclasses.fields(kind) if field.name == name)


def _nest(kind: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """`peak_reason` is another way to write the `reason` inside `peak`."""
    nested = dict(given)
    for name in _inner_names(kind):
        flat = [key for key in given if key.startswith(f"{name}_")]
        if flat and name not in given:
            nested[name] = {key.removeprefix(f"{name}_"): nested.pop(key) for key in flat}
    return nested


@cache
def _types(kind: type) -> dict[str, Any]:
    return {field.name: field.type for field in dataclasses.fields(kind)}


@cache
def _inner_names(kind: type) -> list[str]:
    return [name for name, wanted in _types(kind).items() if dataclasses.is_dataclass(wanted)]


@cache
def _spellings(kind: type) -> dict[str, tuple[str, Any]]:
    spellings = {}
    for name, wanted in _types(kind).items():
        stem, own = split_name(name)
        for unit in UNITS.values():
            if own and unit.dimension == own.dimension:
                spellings[f"{stem}_{unit.key}"] = (name, wanted)
    return spellings | {name: (name, wanted) for name, wanted in _types(kind).items()}


def _value(name: str, spelling: str, wanted: Any, value: object, sheet: Sheet) -> Any:
    if wanted is Exact:
        return _number(name, spelling, value, sheet)
    if wanted is bool:
        if not isinstance(value, bool):
            raise SheetError(f"{spelling!r} must be true or false.")
        return value
    if wanted is str:
        return _word(name, value, sheet)
    if get_origin(wanted) is tuple:
        if not isinstance(value, list | tuple):
            raise SheetError(f"{spelling!r} must be a list.")
        item = get_args(wanted)[0]
        if value and all(isinstance(row, item) for row in value):
            return tuple(value)
        per_row = any(line.per_row for line in sheet.lines.values())
        return tuple(
            _value(name, spelling, item, row, sheet.row(number) if per_row else sheet)
            for number, row in enumerate(value, 1)
        )
    if datetime in get_args(wanted):
        return _moment(name, value, sheet)
    return read(wanted, value, sheet)


def _title(name: str, sheet: Sheet) -> str:
    return sheet.lines[name].title if name in sheet.lines else name


def _number(name: str, spelling: str, value: object, sheet: Sheet) -> Exact:
    line = sheet.lines.get(name)
    try:
        if line and line.is_sieve and isinstance(value, str) and spelling == name:
            value = parse_sieve(value)
        is_number = isinstance(value, Decimal | int | float) and not isinstance(value, bool)
        return _reading(str(value), is_number, name, spelling, bool(line and line.signed))
    except NumberError as problem:
        sheet.error(IMPOSSIBLE, f"{_title(name, sheet)}: {problem}", name)
        return BLANK


@lru_cache(maxsize=2048)
def _reading(text: str, is_number: bool, name: str, spelling: str, signed: bool) -> Reading:
    """Kept, since a run of sheets carries in the same limits, peak and chart."""
    number = Decimal(text) if is_number else parse_number(text)
    reading = Exact(check_reading(number, signed=signed, most_places=MOST_PLACES))
    source, target = split_name(spelling)[1], split_name(name)[1]
    step = Exact(Decimal(1).scaleb(min(0, int(number.as_tuple().exponent))))
    if source and target:
        reading, step = convert(reading, source.key, target.key), convert_difference(step, source.key, target.key)
    return Reading(reading, step)


def _word(name: str, value: object, sheet: Sheet) -> str:
    word = str(value).strip()
    allowed = [key for key, _ in sheet.lines[name].choices] if name in sheet.lines else []
    if not allowed:
        return word
    for key in allowed:
        if key.casefold() == word.casefold():
            return key
    sheet.error(IMPOSSIBLE, f"{_title(name, sheet)}: “{word[:30]}” is not one of {', '.join(allowed)}.", name)
    return ""


def _moment(name: str, value: object, sheet: Sheet) -> datetime | None:
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
    except ValueError:
        sheet.error(IMPOSSIBLE, f"{_title(name, sheet)}: write the time like 2026-05-14 13:30.", name)
        return None
    return moment
