"""A file as it was parsed, before any project or database is looked at."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from labsite.tables.columns import Columns
from labsite.tables.heading_row import Column
from labsite.tables.problems import Problem
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line

MOST_PROBLEMS = 50
MOST_NOTES = 200


@dataclass(frozen=True)
class Stated:
    """A figure of the file's own, to be compared with ours."""

    line: Line
    value: Exact
    """In the line's unit."""
    half_step: Exact
    """Half of the cell's last digit, in the same unit."""
    place: str
    row: int = 0
    """The run or point, counted from 1."""


@dataclass
class ParsedSheet:
    """One sheet in the file."""

    place: str
    """Its first row, such as “Row 3”: the name by which it can be left out."""
    kind: str
    entry: dict[str, str] = field(default_factory=dict)
    """By field, as if typed. A link line holds a name, which the import looks up."""
    about: dict[str, str] = field(default_factory=dict)
    """What is not typed: its record id, the test that it retests, its verdict and what was required of it."""
    units: dict[str, str] = field(default_factory=dict)
    peak: dict[str, str] = field(default_factory=dict)
    """That of a test's curve, by printed name."""
    stated: list[Stated] = field(default_factory=list)
    doubt: Exact = field(default_factory=lambda: Exact(0))
    """The share by which its dry density may be out, because a gauge rounds what it shows."""
    remarks: list[str] = field(default_factory=list)
    """What the file gives that no line holds, for the reviewer."""
    runs: "ParsedSheet | None" = None
    """A curve as this lab would work it, where the file has its raw runs."""
    sample: dict[str, str] = field(default_factory=dict)
    """The entry of its sample: reference, source, description, tested_on. A `key` tells apart those that read alike."""


@dataclass
class ParsedFile:
    sheets: list[ParsedSheet] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    """What a heading can be mapped to: labels by name."""
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    results: set[str] = field(default_factory=set)
    """The names of the columns that are compared and not saved, and the headings of those calculated again."""
    listed: Callable[[ParsedSheet], list[dict[str, Any]]] = lambda sheet: []
    what: str = ""
    left_out: list[str] = field(default_factory=list)
    """The rows that the user leaves out, by name."""
    excused: list[Problem] = field(default_factory=list)
    """The problems of those rows."""
    issued_on: str = ""
    """The date of an AGS4 file, which its tests take."""
    issuer: tuple[str, ...] = ()
    """The project and the lab that an AGS4 file names."""
    earlier_readers: list[Callable[[], list[ParsedSheet]]] = field(default_factory=list)
    """Each gives the sheets that an earlier release found in this file."""
    earlier_readings: list[ParsedSheet] = field(default_factory=list)
    """The sheets from which the second release read less, as it read them."""
    earlier_index_tests: Callable[[], Iterable[ParsedSheet]] = list

    @classmethod
    def of(cls, table: Columns, choices: dict[str, str]) -> "ParsedFile":
        """The table's problems are the whole file's, until `claim` says which sheet each row is part of."""
        notes, left_out = list(dict.fromkeys(table.notes))[:MOST_NOTES], list(table.answers.left_out)
        problems = [replace(problem, row="") for problem in table.problems]
        return cls([], table.columns, choices, notes, problems, table.headings, left_out=left_out)

    def claim(self, table: Columns, sheet_of_row: Callable[[str], str]) -> None:
        """Just after `of`. It lets a problem of the table be left out, together with the whole of its sheet."""
        self.problems = [replace(problem, row=sheet_of_row(problem.row)) for problem in table.problems]

    @property
    def listing(self) -> list[dict[str, Any]]:
        """What `--dry-run` prints."""
        return [row for sheet in self.sheets if sheet.place not in self.left_out for row in self.listed(sheet)]

    def note(self, text: str) -> None:
        text = text if len(self.notes) < MOST_NOTES else "There are more notes than can be shown."
        if text not in self.notes:
            self.notes.append(text)

    def refuse(self, sheet: ParsedSheet, message: object, cell: str = "", code: str = "") -> None:
        self.problems.append(Problem(str(message), sheet.place, cell, code))

    @property
    def messages(self) -> list[str]:
        return [str(problem) for problem in self.problems]

    def refuses(self, sheet: ParsedSheet) -> bool:
        return any(problem.row == sheet.place for problem in self.problems)

    @property
    def hopeless(self) -> bool:
        """So many rows are bad that the rest are not read."""
        if len(self.problems) < MOST_PROBLEMS:
            return False
        names = set(map(_row_name, self.left_out))
        return sum(_row_name(problem.row) not in names for problem in self.problems) >= MOST_PROBLEMS

    def leave_out(self, names: Iterable[str]) -> None:
        """Once the file is read. It sets aside the problems of these rows, and spells their names as the file does."""
        is_cut_short, wanted = self.hopeless, {_row_name(name): name for name in names}
        rows = [*(sheet.place for sheet in self.sheets), *(problem.row for problem in self.problems if problem.row)]
        named = {_row_name(row): row for row in rows if _row_name(row) in wanted}
        self.left_out, places = list(named.values()), set(named.values())
        self.excused = [problem for problem in self.problems if problem.row in places]
        self.problems = [problem for problem in self.problems if problem.row not in places]
        if self.problems:
            return
        if is_cut_short:
            self.problems.append(Problem("Too many rows have problems for the rest to be read. Correct the file."))
        elif unknown := [name for key, name in wanted.items() if key not in named]:
            missing = f"“{unknown[0][:60]}” cannot be left out, since no test or curve of this file begins there."
            self.problems.append(Problem(missing))


def _row_name(name: str) -> str:
    """A row may be named by its number alone, and with any quotation marks or none."""
    return re.sub(r"^(row|line) ?|[“”\"']", "", " ".join(name.casefold().split()))
