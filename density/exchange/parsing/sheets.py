"""A file as it was parsed, before any project or database is looked at."""

from collections.abc import Callable
from dataclasses import dataclass, field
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
    """The names of the columns that are compared and not saved."""
    listed: Callable[[ParsedSheet], list[dict[str, Any]]] = lambda sheet: []
    read_before: Callable[[], list[ParsedSheet]] = list
    """The sheets that the first release found in this file."""
    what: str = ""

    @classmethod
    def of(cls, table: Columns, choices: dict[str, str]) -> "ParsedFile":
        notes, problems = list(dict.fromkeys(table.notes))[:MOST_NOTES], table.problems[:MOST_PROBLEMS]
        return cls([], table.columns, choices, notes, problems, table.headings)

    @property
    def listing(self) -> list[dict[str, Any]]:
        """What `--dry-run` prints."""
        return [row for sheet in self.sheets for row in self.listed(sheet)]

    def note(self, text: str) -> None:
        text = text if len(self.notes) < MOST_NOTES else "There are more notes than can be shown."
        if text not in self.notes:
            self.notes.append(text)

    def refuse(self, sheet: ParsedSheet, message: object, cell: str = "", code: str = "") -> None:
        self.problems.append(Problem(str(message), sheet.place, cell, code))

    @property
    def messages(self) -> list[str]:
        return [str(problem) for problem in self.problems]

    @property
    def hopeless(self) -> bool:
        return len(self.problems) >= MOST_PROBLEMS
