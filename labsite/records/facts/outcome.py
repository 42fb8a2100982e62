"""The outcome of a sheet: all that it says, as it is stored. Approval freezes it.

A format is never changed, and a stored outcome is never rewritten. `Outcome` reads every format alike.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, NotRequired, TypedDict

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import Finding, Level
from labsite.worksheet.rounding import HALF_UP
from labsite.worksheet.units import convert, density_unit, split_name

FORMAT = 2
LEVEL_ORDER = [level.value for level in Level]
StoredFigures = dict[str, list[str]]
"""By printed name: the number, and the key of its unit."""


class Use(TypedDict):
    role: str
    uid: str
    text: str


class Heading(TypedDict):
    """Whose sheet it is. The project's part is empty on a calibration."""

    lab: str
    lab_address: str
    project: str
    contract_number: str
    contractor: str
    agency: str
    client: NotRequired[str]
    site_address: NotRequired[str]


class Stored(TypedDict):
    """Format 1 has no `format`, `rounding`, `figures`, `row_figures` or `heading`."""

    format: int
    rounding: str
    units: dict[str, str]
    """SI or US; the unit of each balance or cylinder; and `site`, where its project's are not the sheet's."""
    readings: dict[str, Any]
    """The sheet as `calculate` takes it, carried lines included."""
    figures: StoredFigures
    row_figures: list[StoredFigures]
    values: dict[str, str]
    """Each line as it prints, by its printed name."""
    rows: list[dict[str, str]]
    findings: list[dict[str, Any]]
    """Each is a `Finding`. Those of release 2 and before have no `causes`."""
    uses: list[Use]
    trace: list[list[float]]
    tester: str
    citation: NotRequired[str]
    """The standard that the project said this method follows."""
    edition: NotRequired[int]
    """That of its method's arithmetic, unless it is the first."""
    specification: NotRequired[str]
    heading: NotRequired[Heading]
    """Added by approval."""


@dataclass(frozen=True)
class Figure:
    number: Decimal
    unit: str

    def __float__(self) -> float:
        return float(self.number)


def stored_figures(numbers: Mapping[str, Decimal]) -> StoredFigures:
    return {name: [f"{number:f}", _unit_of(name)] for name, number in numbers.items()}


def _unit_of(name: str) -> str:
    unit = split_name(name)[1]
    return unit.key if unit else ""


@dataclass(frozen=True)
class Figures:
    """The numbers of a sheet, or of one of its runs. A line is found by its name in any unit."""

    stored: StoredFigures

    def get(self, name: str) -> Figure | None:
        stem = split_name(name)[0]
        found = self.stored.get(name) or next((v for k, v in self.stored.items() if split_name(k)[0] == stem), None)
        return Figure(Decimal(found[0]), found[1]) if found else None

    def __getitem__(self, name: str) -> Figure:
        if (figure := self.get(name)) is None:
            raise KeyError(name)
        return figure

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    @property
    def numbers(self) -> dict[str, Decimal]:
        return {name: Decimal(number) for name, (number, _) in self.stored.items()}

    def exact(self, name: str) -> Exact:
        """In the unit that `name` ends in. Blank if the sheet has no such figure."""
        figure = self.get(name)
        return convert(Exact(figure.number), figure.unit, _unit_of(name)) if figure else BLANK

    def carried(self, name: str, as_stem: str = "") -> dict[str, str]:
        """The figure as a reading of another sheet, in its own unit. Empty if there is none."""
        figure = self.get(name)
        stem = as_stem or split_name(name)[0]
        return {f"{stem}_{figure.unit}".rstrip("_"): f"{figure.number:f}"} if figure else {}


@dataclass(frozen=True)
class Outcome:
    stored: Stored

    @property
    def format(self) -> int:
        return self.stored.get("format", 1)

    @property
    def rounding(self) -> str:
        return self.stored["rounding"] if self.format > 1 else HALF_UP

    @property
    def units(self) -> dict[str, str]:
        return self.stored["units"]

    @property
    def density_unit(self) -> str:
        return density_unit(self.units["units"])

    @property
    def readings(self) -> dict[str, Any]:
        return self.stored["readings"]

    @property
    def figures(self) -> Figures:
        return Figures(self.stored["figures"] if self.format > 1 else _of_format_1(self.stored["values"]))

    @property
    def row_figures(self) -> list[Figures]:
        rows = self.stored["row_figures"] if self.format > 1 else map(_of_format_1, self.stored["rows"])
        return [Figures(row) for row in rows]

    @property
    def uses(self) -> list[Use]:
        return self.stored["uses"]

    def findings(self, level: Level | None = None) -> list[Finding]:
        return [Finding(**found) for found in self.stored["findings"] if level in (None, found["level"])]

    def add_finding(self, finding: Finding) -> None:
        """While the sheet is being worked."""
        self.stored["findings"].append(asdict(finding))
        self.stored["findings"].sort(key=lambda found: LEVEL_ORDER.index(found["level"]))


def _of_format_1(printed: Mapping[str, str]) -> StoredFigures:
    """It kept a number only as its printed digits. This is the one place that reads them back."""
    return {name: [text, _unit_of(name)] for name, text in printed.items() if re.fullmatch(r"-?\d+(\.\d+)?", text)}
