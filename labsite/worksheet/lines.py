"""The table of a form's lines, which pages, PDFs, exports and `calculate` all read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from labsite.worksheet.sieves import us_sieve
from labsite.worksheet.units import UNITS, US, US_UNITS, Unit, split_name

Choices = tuple[tuple[str, str], ...]


def in_us_words(text: str) -> str:
    text = text.replace("relative density", "specific gravity").replace("Relative density", "Specific gravity")
    return re.sub(r"(?i)(?<=\bpass)(ing|es) (\d+(?:\.\d+)?) mm", lambda it: f"{it[1]} {us_sieve(it[2])}", text)


class Source(StrEnum):
    TYPED = "typed"
    CARRIED = "carried"
    """Taken from a calibration, a curve or the lab's settings."""
    WORKED = "worked"


class Shape(StrEnum):
    NUMBER = "number"
    TEXT = "text"
    NOTES = "notes"
    CHOICE = "choice"
    FLAG = "flag"
    DATE = "date"
    MOMENT = "moment"
    STATION = "station"
    LINK = "link"
    """Another thing in the lab: an item, a curve, a specification."""


@dataclass(frozen=True)
class Line:
    name: str
    """Ends in the unit that the method's arithmetic uses."""
    label: str
    letter: str = ""
    places: int = 1
    source: Source = Source.TYPED
    shape: Shape = Shape.NUMBER
    formula: str = ""
    clause: str = ""
    hint: str = ""
    also_called: tuple[str, ...] = ()
    """Other headings under which an import finds it."""
    choices: Choices = ()
    default: str = ""
    unit_by: str = ""
    """What decides the unit shown: `units` (SI or US), or the reading that names a unit."""
    shown_in: str = ""
    """The unit that `unit_by` gave on one sheet."""
    stored_as: str = ""
    """The column, where the one that the name gives is taken."""
    words_in: str = ""
    """The column that takes a word typed in place of the number."""
    hidden: bool = False
    """Filled in by a tap on something else, and never shown."""
    per_row: bool = False
    signed: bool = False
    tare_of: str = ""
    """The line whose pan or container number fills this one in."""
    sticky: bool = False
    """Carried over to the technician's next sheet."""
    judged: bool = False
    """Choosing is a judgement, so even the only choice is not made for the user."""
    optional: bool = False
    """Left off pages and paper while it is blank."""
    when: tuple[str, ...] = ()
    """A reading's name, then its values for which this line applies."""
    key_result: bool = False
    on_paper: bool = True
    """False where another line of the printed sheet says the same."""
    setting: bool = False
    """Steers the arithmetic, and has no row on the form. With a `default`, it is a limit that the lab may edit."""
    exported_as: str = ""
    """The heading of its column in a file, where programs know it by one that is not its label."""
    is_tare: bool = False
    """It is the weight of an empty pan, container, cylinder or mold, so a zero warns."""
    follows: str = ""
    """The link line that this choice is made for. Correcting that one clears this."""
    lab_only: bool = False
    """A contractor's pages and an amendment's list of changes leave it out."""
    is_sieve: bool = False
    """It is stored in mm, and may be typed as a name, such as No. 4."""
    by_name: bool = False
    """It is a sieve on a US page, where it goes by its name and so has no unit."""

    def as_shown(self, units: str) -> "Line":
        """On a US sheet a sieve goes by its name, though its size is stored in mm."""
        return replace(self, by_name=True) if self.is_sieve and units == US else self

    def text_in(self, values: Mapping[str, str]) -> str:
        """Gives what it prints, of a sheet's or a row's values."""
        text = values.get(self.printed_name, "")
        return us_sieve(text) if text and self.by_name else text

    @cached_property
    def own_unit(self) -> Unit | None:
        return split_name(self.name)[1] if self.shape == Shape.NUMBER else None

    @cached_property
    def unit(self) -> Unit | None:
        return UNITS[self.shown_in] if self.shown_in else self.own_unit

    @cached_property
    def symbol(self) -> str:
        """Empty for a number that is chosen from a list, whose names hold their own units."""
        return self.unit.symbol if self.unit and not (self.choices or self.by_name) else ""

    @cached_property
    def column(self) -> str:
        """The database column and form field. It has no unit where another column holds the unit."""
        return self.stored_as or (split_name(self.name)[0] if self.unit_by else self.name)

    @cached_property
    def printed_name(self) -> str:
        """The name in `calculate`, the API and exports, ending in the unit that the value is in."""
        return f"{split_name(self.name)[0]}_{self.shown_in}" if self.shown_in and self.own_unit else self.name

    @cached_property
    def heading(self) -> str:
        return self.exported_as or self.label

    @cached_property
    def typed(self) -> bool:
        return self.source == Source.TYPED

    @cached_property
    def title(self) -> str:
        """How a message names the line."""
        label = self.label if self.label[1:2].isupper() else self.label[0].lower() + self.label[1:]
        return f"Line {self.letter} ({label})" if self.letter else self.label

    def in_units(self, units: Mapping[str, str]) -> "Line":
        if units.get("units") == US and (label := in_us_words(self.label)) != self.label:
            return replace(self, label=label, also_called=(*self.also_called, self.label.lower())).in_units(units)
        own, chosen = self.own_unit, units.get(self.unit_by, "")
        if self.unit_by == "units":
            chosen = US_UNITS[own.dimension] if own and chosen == US else ""
        if chosen not in UNITS or (own and own.key == chosen):
            return self
        return replace(self, shown_in=chosen, places=UNITS[chosen].places)


@dataclass(frozen=True)
class Correction:
    """Optional lines that move a result together. The server and the tablet both take their rules from here."""

    name: str
    """What a message calls it."""
    figures: tuple[str, ...]
    """It applies once any of these lines has a value, whether typed or from a correlation."""
    details: tuple[str, ...] = ()
    """These lines mean nothing without a figure."""
    answer: str = ""
    """The line that says how the figure is to be taken. It too means nothing without one."""
    when: tuple[str, str] | None = None
    """A reading's name, and the value without which it is not applied."""
    asked_again_by: tuple[str, ...] = ()
    """It holds from test to test, until one of these link lines changes."""
    carried: bool = False
    """The technician's next sheet starts with all of its lines, for as long as it holds."""
    measured: bool = False
    """Its figures are found anew at each test, so another test's never replace this one's."""
    replaces: tuple[str, ...] = ()
    """It replaces the first of these moistures that the sheet has, and is tried on another test as a difference."""

    @property
    def lines(self) -> tuple[str, ...]:
        return (*self.figures, *self.details, *filter(None, [self.answer]))


@dataclass(frozen=True)
class Section:
    title: str
    lines: tuple[Line, ...]
    folded: bool = False
    """Rarely needed: closed on the entry page until it holds something."""
    corrections: tuple[Correction, ...] = ()

    @cached_property
    def has_rows(self) -> bool:
        return any(line.per_row for line in self.lines)


@dataclass(frozen=True)
class Rows:
    """The repeated part of a sheet: runs, trials, points, or the rows of a chart."""

    name: str
    noun: str
    offered: int
    most: int
    pasted: bool = False
    """Too many to type one by one: they arrive as a table."""


def typed(letter: str, name: str, label: str, places: int = 1, **more: Any) -> Line:
    return Line(name, label, letter, places, **more)


def carried(letter: str, name: str, label: str, places: int = 1, **more: Any) -> Line:
    return Line(name, label, letter, places, Source.CARRIED, **more)


def worked(letter: str, name: str, label: str, places: int = 1, formula: str = "", **more: Any) -> Line:
    return Line(name, label, letter, places, Source.WORKED, formula=formula, **more)


def text(name: str, label: str, **more: Any) -> Line:
    return Line(name, label, shape=Shape.TEXT, **more)


def choice(name: str, label: str, choices: Choices, **more: Any) -> Line:
    return Line(name, label, shape=Shape.CHOICE, choices=choices, **more)


def flag(name: str, label: str, **more: Any) -> Line:
    return Line(name, label, shape=Shape.FLAG, optional=True, **more)


def link(name: str, label: str, **more: Any) -> Line:
    """It has no row on paper, since what it names is cited in full under the sheet."""
    return Line(name, label, shape=Shape.LINK, sticky=True, **{"on_paper": False} | more)


THERMOMETER = choice("temperature_unit", "Thermometer reads", (("c", "°C"), ("f", "°F")), default="c", on_paper=False)
"""A new sheet starts with that of the lab's region."""


def temperature(letter: str, name: str, label: str, places: int = 1, **more: Any) -> Line:
    """It is typed and stored in the unit that `THERMOMETER` names, under the name that it has in °C."""
    return Line(name, label, letter, places, unit_by=THERMOMETER.name, stored_as=name, **more)
