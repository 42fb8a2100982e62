"""An AGS4 file's groups and rows, and the words in which Hardpan's own files carry what AGS4 has no heading for."""

import csv
import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from labsite.tables.headings import unit_named
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import MOST_ROWS, TableError, too_many_rows
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import NumberError, check_reading, parse_number, plain_text
from labsite.worksheet.units import UNITS, convert

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
TEST_KEYS = (*SAMPLE_KEYS, "SPEC_REF", "SPEC_DPTH", "CMPG_TESN")
OVERSIZE = ("oversize_pct", "oversize_relative_density", "oversize_moisture_pct")
OVERSIZE_WORDS = "Oversize: {} % of relative density {} at {} % moisture"
SIEVE_WORDS = "Oversize sieve: {} mm"
AgsRow = dict[str, str]
"""Cells by heading, and the row's `line_number`."""


def is_ags(text: str) -> bool:
    if re.search(r'(?m)^\s*"\*\*[A-Z?]{3,5}"', text[:5000]):
        raise TableError("This is an AGS3 file. Hardpan reads AGS4: ask the other lab for that, or convert it.")
    return bool(re.search(r'(?mi)^\s*"?GROUP"?\s*,\s*"?\w{4}"?[\s,]*\n\s*"?HEADING', text[:5000].replace("\r", "\n")))


class AgsFile:
    """Only the wanted groups are read, so a bad row in any other stops nothing. python-ags4 would refuse the file."""

    def __init__(self, text: str, wanted: Collection[str]) -> None:
        self.rows: dict[str, list[AgsRow]] = {name: [] for name in wanted}
        self.units: dict[str, AgsRow] = {name: {} for name in wanted}
        self.problems: list[Problem] = []
        self.other_groups: list[str] = []
        group = ""
        headings: list[str] = []
        for number, (word, *cells) in _lines(text):
            if word == "GROUP":
                group, headings = "".join(cells[:1]), []
                self.other_groups += [] if group in wanted else [group]
            elif group not in wanted:
                continue
            elif word == "HEADING" and not headings and len(set(named := _trimmed(cells, 0))) == len(named):
                headings = named
            elif word == "HEADING" or not headings:
                raise TableError(f"This AGS4 file is damaged at line {number}: {group} needs each heading once, first.")
            elif word != "TYPE":
                self._add(group, word, headings, _trimmed(cells, len(headings)), number)
        if sum(map(len, self.rows.values())) > MOST_ROWS:
            raise too_many_rows()

    def _add(self, group: str, word: str, headings: list[str], cells: list[str], number: int) -> None:
        row, place = dict(zip(headings, cells, strict=False)) | {"line_number": str(number)}, f"Line {number}"
        if group == "PROJ":
            # Nothing is saved from it, so no fault in it matters.
            self.rows[group] += [row] if word == "DATA" else []
        elif word not in ("DATA", "UNIT"):
            self.problems.append(Problem(f"this row of {group} is damaged: it does not begin with DATA.", place))
        elif len(cells) != len(headings):
            damage = f"this row of {group} is damaged: it has {len(cells)} cells under {len(headings)} headings."
            # Without its units no figure of the group can be trusted, so that row cannot be left out.
            self.problems.append(Problem(damage, place if word == "DATA" else "", place))
        elif word == "UNIT":
            self.units[group] = row
        else:
            self.rows[group].append(row)

    def first(self, group: str, heading: str) -> str:
        return next((row.get(heading, "") for row in self.rows[group]), "")

    def by_test(self, group: str) -> dict[tuple[str, ...], list[AgsRow]]:
        """A group of points, by the key of the test that each belongs to."""
        points = defaultdict(list)
        for row in self.rows[group]:
            points[key_of(row)].append(row)
        return points


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = re.split("\r\n|\r|\n", text)
    if len(lines) > 10 * MOST_ROWS:
        raise too_many_rows()
    for number, line in enumerate(lines, 1):
        if line.strip(', \t"'):
            try:
                cells = [" ".join(cell.split()) for cell in next(csv.reader([line.strip()], skipinitialspace=True))]
            except csv.Error:
                cells = [""]
            yield number, [cells[0].upper(), *cells[1:]]


def _trimmed(cells: list[str], length: int) -> list[str]:
    """A spreadsheet that saves the file pads each row with empty cells."""
    while len(cells) > length and not cells[-1]:
        cells.pop()
    return cells


def place_of(row: AgsRow) -> str:
    return f"Line {row['line_number']}"


def key_of(row: AgsRow, headings: tuple[str, ...] = TEST_KEYS) -> tuple[str, ...]:
    """A depth of 1.50 is that of 1.5, but a sample numbered 1.10 is not sample 1.1."""
    return tuple(
        re.sub(r"^(\d+\.\d*?)0*$", r"\1", row.get(name, "")).rstrip(".")
        if name in ("SAMP_TOP", "SPEC_DPTH")
        else row.get(name, "")
        for name in headings
    )


def number_in(row: AgsRow, heading: str, units: AgsRow | None = None, target: str = "", *, signed: bool = False) -> str:
    """With the group's `units` it reads a density, and converts it from the unit that the file states."""
    if not row.get(heading):
        return ""
    try:
        number = check_reading(parse_number(row[heading].lstrip("#"), decimal_mark="."), signed=signed)
        if units is None:
            return plain_text(number)
        unit = unit_named(units.get(heading) or "Mg/m3")
        if unit not in UNITS or UNITS[unit].dimension != "density":
            raise NumberError(f"“{units[heading]}” is not a unit of density.")
        return plain_text(convert(Exact(number), unit, target).decimal(3 if target == "g_cm3" else 1))
    except NumberError as problem:
        raise RowError(str(problem), f"{place_of(row)}, {heading}") from problem
