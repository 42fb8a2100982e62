"""A test method: its readings, its arithmetic and the lines of its form."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Any

from labsite.worksheet.corrections import check_tares, check_whole
from labsite.worksheet.lines import Correction, Line, Rows, Section
from labsite.worksheet.readings import SheetError, read
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import SI, US


@dataclass(frozen=True, eq=False)
class Method:
    key: str
    name: str
    """What the lab calls one such sheet."""
    title: str
    """The method, as a report cites it."""
    readings: type
    work: Callable[[Any, Sheet], None]
    sections: tuple[Section, ...]
    rows: Rows | None = None
    form: str = ""
    """The agency's form that the printed sheet follows."""
    units: str = ""
    """`si` or `us`, where the agency fixes them."""
    citations: tuple[str, ...] = ()
    """The standards that a project may say it follows, where the same steps serve several."""
    cited_by_default: str = ""
    opt_in: bool = False
    """Offered only where a project ticks it."""
    earlier: "Method | None" = None
    """The edition before a correction to its figures, by which `verify` checks the sheets that were approved then."""

    @property
    def edition(self) -> int:
        return self.earlier.edition + 1 if self.earlier else 1

    def in_edition(self, edition: int) -> "Method":
        return self.earlier.in_edition(edition) if self.earlier and edition < self.edition else self

    def cited(self, citation: str = "") -> str:
        return ", ".join(filter(None, (citation or self.cited_by_default, self.title)))

    @cached_property
    def lines(self) -> dict[str, Line]:
        return {line.name: line for section in self.sections for line in section.lines}

    @cached_property
    def corrections(self) -> tuple[Correction, ...]:
        return tuple(each for section in self.sections for each in section.corrections)

    def columns_of(self, correction: Correction) -> list[str]:
        """The fields in which it is typed."""
        return [self.lines[name].column for name in correction.lines if self.lines[name].typed]

    @cached_property
    def unit_readings(self) -> list[str]:
        """The readings that name a unit, such as that of a balance or a cylinder."""
        return sorted({line.unit_by for line in self.lines.values()} - {"", "units"})

    def choose_units(self, readings: Mapping[str, Any], units: str) -> dict[str, str]:
        named = {name: str(readings.get(name) or "").strip().lower() for name in self.unit_readings}
        allowed = {name: unit for name, unit in named.items() if unit in dict(self.lines[name].choices)}
        return {"units": self.units or units or SI} | allowed

    def sections_in(self, units: Mapping[str, str]) -> tuple[Section, ...]:
        return _sections_in(self, tuple(sorted(units.items())))

    def calculate(self, readings: Mapping[str, Any], units: str = "") -> Sheet:
        if units not in ("", SI, US):
            raise SheetError(f"Unknown units {units!r}. Use 'si' or 'us'.")
        chosen = self.choose_units(readings, units)
        lines = {line.name: line for section in self.sections_in(chosen) for line in section.lines}
        sheet = Sheet(lines, chosen["units"], self.rows.noun if self.rows else "row")
        display_only = set(self.unit_readings) - {field.name for field in fields(self.readings)}
        given = {name: value for name, value in readings.items() if name not in display_only}
        typed = read(self.readings, given, sheet)
        self.work(typed, sheet)
        check_whole(typed, sheet, self.corrections)
        check_tares(typed, sheet, self.rows)
        return sheet


@lru_cache(maxsize=512)
def _sections_in(method: Method, units: tuple[tuple[str, str], ...]) -> tuple[Section, ...]:
    return tuple(
        replace(section, lines=tuple(line.in_units(dict(units)) for line in section.lines))
        for section in method.sections
    )
