"""One sheet being worked: its printed lines and its findings."""

import copy
from collections.abc import Mapping
from decimal import Decimal

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import IMPOSSIBLE, INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Line, in_us_words
from labsite.worksheet.units import US, convert


class Sheet:
    def __init__(self, lines: Mapping[str, Line], units: str, row_noun: str = "row") -> None:
        self.lines = lines
        self.units = units
        self.results: dict[str, str] = {}
        self.rows: list[dict[str, str]] = []
        self.figures: dict[str, Decimal] = {}
        """The numbers that `results` prints, under the same names."""
        self.row_figures: list[dict[str, Decimal]] = []
        self.assumed: set[str] = set()
        """The readings that were not given, and take a usual value."""
        self.findings: list[Finding] = []
        self.advice: list[str] = []
        """Help for the person at the bench. It does not print."""
        self.trace: list[tuple[float, float]] = []
        """The fitted curve, as moisture and dry density in the sheet's units."""
        self.row_noun = row_noun
        self.row_number: int | None = None

    def row(self, number: int, *, quiet: bool = False) -> "Sheet":
        """The column of one run or trial, counted from 1. A quiet one is worked, but raises no findings."""
        self.rows.extend({} for _ in range(number - len(self.rows)))
        self.row_figures.extend({} for _ in range(number - len(self.row_figures)))
        column = copy.copy(self)
        column.figures = self.row_figures[number - 1]
        column.results, column.row_number = self.rows[number - 1], number
        if quiet:
            column.findings = []
        return column

    def printed(self, name: str, value: Exact) -> Exact:
        """The value as the line prints it, back in the unit of the line's name."""
        line = self.lines[name]
        if line.shown_in and line.own_unit:
            own = line.own_unit.key
            return convert(convert(value, own, line.shown_in).rounded(line.places), line.shown_in, own)
        return value.rounded(line.places)

    def figure(self, name: str, value: Exact) -> Decimal:
        """In the unit and to the decimals that the line shows."""
        line = self.lines[name]
        if line.shown_in and line.own_unit:
            value = convert(value, line.own_unit.key, line.shown_in)
        return value.decimal(line.places)

    def digits(self, name: str, value: Exact) -> str:
        return f"{self.figure(name, value):f}" if value.known else ""

    def show(self, name: str, value: Exact | int) -> str:
        """A value or a limit, written as that line would write it."""
        digits = self.digits(name, Exact(value) if isinstance(value, int) else value)
        unit = self.lines[name].unit
        return f"{digits} {unit.symbol}" if unit else digits

    def show_difference(self, name: str, value: Exact) -> str:
        """A tolerance, written in the unit of that line."""
        line = self.lines[name]
        zero = convert(Exact(0), line.shown_in, line.own_unit.key) if line.shown_in and line.own_unit else Exact(0)
        return self.show(name, zero + value)

    def put(self, name: str, value: Exact) -> Exact:
        """Write a line. Returns the printed value, on which limits are judged."""
        if value.known:
            self.write(self.lines[name].printed_name, self.figure(name, value))
        return self.printed(name, value)

    def write(self, printed_name: str, figure: Decimal) -> None:
        self.figures[printed_name], self.results[printed_name] = figure, f"{figure:f}"

    def put_net(self, name: str, value: Exact, *, check: str) -> Exact:
        """Write a net mass or volume. Returns it unrounded, or blank where it is not above zero.

        `check` is the typed line that is the likeliest cause, where the message stands.
        """
        if self.put(name, value) <= 0:
            line = self.lines[name]
            advice = f"Check the readings in {line.formula}." if line.formula else "Check the readings."
            self.error(IMPOSSIBLE, f"{self.says(name, value)}, but must be above zero. {advice}", check)
            return BLANK
        return value

    def positive(self, name: str, value: Exact) -> Exact:
        """A reading that cannot be zero. Returns it, or blank with a finding."""
        if self.printed(name, value) <= 0:
            self.error(IMPOSSIBLE, f"{self.says(name, value)}, but must be above zero. Check it and its unit.", name)
            return BLANK
        return value

    def says(self, name: str, value: Exact) -> str:
        return f"{self.lines[name].title} is {self.show(name, value)}"

    def need(self, readings: object, *names: str) -> None:
        for name in names:
            value = getattr(readings, name)
            if not (value.known if isinstance(value, Exact) else value):
                self.missing(name)

    def missing(self, name: str, message: str = "") -> None:
        if not any((found.line, found.row) == (name, self.row_number) for found in self.findings):
            self.error(INCOMPLETE, message or f"{self.lines[name].title} is missing.", name)

    def error(self, code: str, message: str, line: str = "") -> None:
        self._find(code, Level.ERROR, message, line)

    def warn(self, code: str, fact: str, line: str = "", remedy: str = "") -> None:
        self._find(code, Level.WARNING, fact, line, remedy)

    def note(self, code: str, fact: str, line: str = "", remedy: str = "") -> None:
        self._find(code, Level.NOTE, fact, line, remedy)

    def _find(self, code: str, level: Level, fact: str, line: str, remedy: str = "") -> None:
        if self.units == US:
            fact, remedy = in_us_words(fact), in_us_words(remedy)
        place = f"{self.row_noun.capitalize()} {self.row_number}: " if self.row_number else ""
        message = f"{place}{fact} {remedy}" if remedy else place + fact
        self.findings.append(Finding(code, level.value, message, line, self.row_number, remedy=remedy))
