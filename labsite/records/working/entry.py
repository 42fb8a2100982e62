"""An entry is a sheet as it is typed: text by field name. Pages, tablets, imports and the API all hand one in."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone

from labsite.records.models import Record
from labsite.tables.pairs import read_pairs
from labsite.tables.reading import TableError, read_text
from labsite.worksheet.lines import Line, Rows, Shape
from labsite.worksheet.numbers import check_reading, parse_number, plain_text
from labsite.worksheet.sieves import parse_sieve
from labsite.worksheet.stations import parse_station, station_text
from labsite.worksheet.units import site_units

Entry = Mapping[str, str]
EARLIEST = date(1950, 1, 1)
# A tablet's clock may run a little ahead of the server's.
CLOCK_SLACK = timedelta(minutes=10)
MOST_CHARACTERS = 200_000
BY_UID = "uid:([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def typed_lines(record: Record, *, per_row: bool = False) -> list[Line]:
    return [line for line in record.registered.lines(record.units) if line.typed and line.per_row == per_row]


def row_field(rows: Rows, number: int, line: Line) -> str:
    return f"{rows.name}-{number}-{line.column}"


def field_names(record: Record) -> set[str]:
    names, rows = {line.column for line in typed_lines(record)}, record.method.rows
    if rows is None or rows.pasted:
        return names | ({rows.name} if rows else set())
    return names | {
        row_field(rows, n, line) for line in typed_lines(record, per_row=True) for n in range(1, rows.most + 1)
    }


def stored_value(record: Record, line: Line) -> Any:
    word = getattr(record, line.words_in) if line.words_in else ""
    return word or getattr(record, f"{line.column}_id" if line.shape == Shape.LINK else line.column)


def entry_text(line: Line | None, value: Any, units: str) -> str:
    """The text that `apply_entry` reads back as this value."""
    if value is None or value is False:
        return ""
    if line and line.shape == Shape.STATION:
        return station_text(value, units)
    if isinstance(value, Decimal):
        return plain_text(value)
    if isinstance(value, datetime):
        return timezone.localtime(value).strftime("%Y-%m-%dT%H:%M")
    return "yes" if value is True else str(value)


def entry_of(record: Record) -> dict[str, str]:
    units, rows = site_units(record.units), record.method.rows
    entry = {line.column: entry_text(line, stored_value(record, line), units) for line in typed_lines(record)}
    if rows:
        lines = typed_lines(record, per_row=True)
        texts = [[entry_text(line, row[line.column], units) for line in lines] for row in record.rows]
        if rows.pasted:
            entry[rows.name] = "\n".join("\t".join(row) for row in texts)
        else:
            for number, row in enumerate(texts, 1):
                entry |= {row_field(rows, number, line): text for line, text in zip(lines, row, strict=True)}
    return entry


def apply_entry(record: Record, entry: Entry) -> dict[str, str]:
    """Sets each field that the entry names. Returns a message for each that cannot be read, and leaves it blank."""
    problems: dict[str, str] = {}

    def read(field: str, line: Line, model: type[models.Model]) -> Any:
        try:
            return _read(record, line, entry.get(field, ""), model)
        except ValueError as problem:
            problems[field] = str(problem)
            return "" if isinstance(model._meta.get_field(line.column), models.CharField | models.TextField) else None

    links = [line.column for line in typed_lines(record) if line.shape == Shape.LINK]
    chosen = {name: getattr(record, f"{name}_id") for name in links if record.pk or name in record.preset}
    for line in typed_lines(record):
        if line.column in entry:
            value = read(line.column, line, type(record))
            if line.words_in:
                setattr(record, line.words_in, value if isinstance(value, str) else "")
                value = None if isinstance(value, str) else value
            if line.column not in problems or record._meta.get_field(line.column).blank:  # type: ignore[union-attr]
                setattr(record, line.column, value)
    rows, row_lines = record.method.rows, typed_lines(record, per_row=True)
    if rows and rows.pasted and rows.name in entry:
        try:
            record.rows = _pasted_rows(entry[rows.name], rows, row_lines)
        except TableError as problem:
            problems[rows.name], record.rows = str(problem), []
    elif rows and any(field.startswith(f"{rows.name}-") for field in entry):
        model = type(record).row_set.field.model  # type: ignore[attr-defined]
        record.rows = [
            {line.column: read(row_field(rows, number, line), line, model) for line in row_lines}
            for number in range(1, rows.most + 1)
        ]
        while record.rows and all(value in (None, "") for value in record.rows[-1].values()):
            record.rows.pop()
    _fill_tares(record)
    _ask_again(record, entry, chosen)
    return record.entry_problems() | problems


def _ask_again(record: Record, entry: Entry, chosen: Mapping[str, Any]) -> None:
    """Clears what was said for another sample, gauge, curve or area, unless the entry says it again.

    `chosen` has the links as they were stored, or as a retest took them from its failure. A page and a tablet send
    every field, and clear these themselves.
    """

    def changed(name: str) -> bool:
        key = getattr(record, f"{name}_id")
        if chosen.get(name) in (None, key):
            return False
        model = record._meta.get_field(name).related_model
        revisions = Record.objects.filter(pk__in=[key, chosen[name]]).values("lineage").distinct()
        return not (key and issubclass(model, Record) and revisions.count() == 1)  # type: ignore[arg-type]

    for line in typed_lines(record) if chosen else []:
        if line.follows and line.column not in entry and changed(line.follows) and getattr(record, line.follows):
            setattr(record, line.column, None)
    for correction in record.method.corrections if chosen else []:
        if correction.answer not in entry and any(map(changed, correction.asked_again_by)):
            setattr(record, correction.answer, "")


def clean_text(text: str, *, one_line: bool = False) -> str:
    text = UNPRINTABLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n")).strip()
    return " ".join(text.split()) if one_line else text


def _check_length(typed: str) -> None:
    """Before anything goes through it, character by character."""
    if len(typed) > MOST_CHARACTERS:
        raise TableError(f"This has {len(typed):,} characters, far more than any line takes.")


def _read(record: Record, line: Line, typed: str, model: type[models.Model]) -> Any:
    _check_length(typed)
    text = clean_text(typed, one_line=line.shape != Shape.NOTES)
    column: Any = model._meta.get_field(line.column)
    if line.shape == Shape.FLAG:
        if text.lower() not in ("", "no", "false", "0", "n", "yes", "true", "1", "y", "on", "x"):
            raise ValueError(f"“{text[:30]}” is neither yes nor no.")
        return text.lower() in ("yes", "true", "1", "y", "on", "x")
    if line.shape == Shape.CHOICE:
        return _choice(line, text or line.default)
    if is_word := line.words_in and any(map(str.isalpha, text)):
        column = model._meta.get_field(line.words_in)
    if is_word or line.shape in (Shape.TEXT, Shape.NOTES):
        if len(text) > column.max_length:
            raise ValueError(f"This has {len(text)} characters; the maximum is {column.max_length}.")
        return text
    if not text:
        if not column.null:
            raise ValueError("This is required.")
        return None
    if line.is_sieve:
        return check_reading(parse_sieve(text))
    if line.shape == Shape.NUMBER:
        return check_reading(parse_number(text.removesuffix(line.symbol) or text), signed=line.signed)
    if line.shape == Shape.STATION:
        return parse_station(text, site_units(record.units))
    if line.shape == Shape.LINK:
        if (found := _linked(record.linkable(line.name), text)) is None:
            raise ValueError("This choice is not available. Choose from the list.")
        return found
    return _date(text, column) if line.shape == Shape.DATE else _moment(text)


def _linked(choices: models.QuerySet, text: str) -> Any:
    """By its key. A record can also be named by its uid, which a tablet knows before the server has given it a key."""
    if (named := re.fullmatch(BY_UID, text)) and issubclass(choices.model, Record):
        return choices.filter(uid=named[1]).first()
    return choices.filter(pk=text).first() if re.fullmatch("[0-9]{1,18}", text) else None


def _choice(line: Line, text: str) -> str:
    for key, label in (("", ""), *line.choices):
        if text.casefold() in (key.casefold(), label.casefold()):
            return key
    raise ValueError(f"“{text[:30]}” is not one of: {', '.join(label for _, label in line.choices)}.")


def _date(text: str, column: Any) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"“{text[:30]}” is not a date. Type it like 2026-05-14.") from None
    if not EARLIEST <= day <= date(2200, 1, 1):
        raise ValueError(f"The year {day.year} cannot be right. Check the date.")
    if column.name == "tested_on" and day > timezone.localdate(timezone.now() + CLOCK_SLACK):
        raise ValueError(f"{day} is in the future: today is {timezone.localdate()}.")
    return day


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text).replace(second=0, microsecond=0)
    except ValueError:
        raise ValueError(f"“{text[:30]}” is not a time. Type it like 2026-05-14 13:30.") from None
    if not EARLIEST.year <= moment.year <= 2200:
        raise ValueError(f"The year {moment.year} cannot be right. Check the date.")
    moment = moment if timezone.is_aware(moment) else timezone.make_aware(moment)
    if moment > timezone.now() + CLOCK_SLACK:
        raise ValueError("This time is in the future.")
    return moment


def _pasted_rows(text: str, rows: Rows, lines: list[Line]) -> list[dict[str, Any]]:
    _check_length(text)
    pairs = read_pairs(read_text(text)) if text.strip() else []
    if len(pairs) > rows.most:
        raise TableError(f"This has {len(pairs)} rows; the maximum is {rows.most}.")
    return [{line.column: value for line, value in zip(lines, pair, strict=True)} for pair in pairs]


def _fill_tares(record: Record) -> None:
    """A blank tare takes that of the numbered pan, if it was weighed in the sheet's unit."""
    tares = None
    for line in record.registered.lines(record.units):
        if not (line.tare_of and line.unit):
            continue
        for values in record.rows if line.per_row else [vars(record)]:
            if values[line.column] is None and values[line.tare_of]:
                tares = record.tares() if tares is None else tares
                tare = tares.get(values[line.tare_of].lower(), {}).get(line.unit.key)
                values[line.column] = Decimal(tare) if tare else None
