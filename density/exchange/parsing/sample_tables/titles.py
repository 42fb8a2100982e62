"""The lines above and below a table that give a value after a label, such as “Dry mass (g): 500”."""

import re
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import name_of, sieve_in, words_of
from labsite.tables.columns import Cell
from labsite.tables.heading_row import UNUSED
from labsite.tables.reading import Table, Value

TITLE_NAMES = {*names.ABOUT, *names.SAMPLE_MASSES, *names.RESULTS, names.WET_MASS}
LABEL_WITH_COLON = re.compile(r"(?s)([^\W\d][^:=]{0,60}|%[^:=]{1,60})[:=](.*)")
SAMPLE_CAPTION = re.compile(r"(?i)(sample|boring)(?: no\.?| id| ?#)? ?(\S*\d\S*|(?<= )[a-z])")


def filled(cells: list[Value]) -> list[Value]:
    return [cell for cell in cells if cell != ""]


def is_number(cell: Value) -> bool:
    return isinstance(cell, Decimal) or bool(names.BARE_NUMBER.fullmatch(str(cell).rstrip("% ")))


def is_named_sieve(cell: Value) -> bool:
    return isinstance(cell, str) and not is_number(cell) and sieve_in(cell)[0] not in ("", names.PAN)


def title_cells(table: Table, number: int, cells: list[Value]) -> list[Cell] | None:
    """Gives the values that a row states. It is None for a row that is not made of labels, each with its value."""
    rest = [(index, cell) for index, cell in enumerate(cells) if cell != ""]
    if len(rest) == 1 and (caption := SAMPLE_CAPTION.fullmatch(str(rest[0][1]))):
        return [Cell(name_of(caption[1]), caption[2], "", table.place(number, rest[0][0]), table.name)]
    stated, is_title = [], False
    while rest:
        index, cell = rest.pop(0)
        with_colon = LABEL_WITH_COLON.fullmatch(str(cell))
        label, unit = with_colon[1].strip() if with_colon else str(cell), ""
        value: Value = with_colon[2].strip() if with_colon else ""
        name = name_of(label)
        if not (with_colon or name) and (re.search(r"\d", label) and len(label) < 12):
            return None
        if not value and rest and not _is_label(rest[0][1], after=name, has_colon=bool(with_colon)):
            value = rest.pop(0)[1]
        if name and value == "" and not with_colon and rest:
            return None
        if value != "" and rest and not is_number(rest[0][1]) and words_of(str(rest[0][1]))[0] <= {"pct"}:
            unit = words_of(str(rest.pop(0)[1]))[1]
        is_title |= bool(with_colon or (name in (*TITLE_NAMES, UNUSED) and value != ""))
        if name in TITLE_NAMES and value != "":
            place = f"{table.place(number, index)} ({label})"
            stated.append(Cell(name, value, words_of(label)[1] or unit, place, table.name))
    return stated if is_title else None


def _is_label(cell: Value, *, after: str, has_colon: bool) -> bool:
    """Tells the next label or heading from a value. A description may be a word such as Sand."""
    text = str(cell)
    if has_colon:
        return text.endswith(":") or bool((label := LABEL_WITH_COLON.fullmatch(text)) and name_of(label[1]))
    is_heading = bool(name_of(text)) and not (after == "description" and name_of(text) in names.SOIL_FRACTIONS)
    return text.endswith(":") or is_heading or (is_named_sieve(cell) and after not in ("depth", "depth_to"))
