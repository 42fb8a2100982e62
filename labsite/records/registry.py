"""The methods that the apps have registered, and the model that stores each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from labsite.worksheet.lines import Line, Section
from labsite.worksheet.method import Method

if TYPE_CHECKING:
    from labsite.records.models import Record


@dataclass(frozen=True)
class Kind:
    method: Method
    model: type[Record]

    @property
    def key(self) -> str:
        return self.method.key

    def sections(self, units: Mapping[str, str]) -> tuple[Section, ...]:
        """The whole sheet: the heading, the method's own lines, then the closing."""
        return _sections(self, tuple(sorted(units.items())))

    def lines(self, units: Mapping[str, str]) -> list[Line]:
        return [line for section in self.sections(units) for line in section.lines]


METHODS: dict[str, Method] = {}
KINDS: dict[str, Kind] = {}


def register(method: Method, model: type[Record] | None = None) -> None:
    """Without a model, the method is offered by `calculate` alone."""
    METHODS[method.key] = method
    if model:
        KINDS[method.key] = Kind(method, model)


def kinds_of(family: str, units: str = "") -> list[Kind]:
    return [
        kind
        for kind in KINDS.values()
        if family == kind.model.FAMILY and (not units or kind.method.units in ("", units))
    ]


@lru_cache(maxsize=512)
def _sections(kind: Kind, chosen: tuple[tuple[str, str], ...]) -> tuple[Section, ...]:
    units = dict(chosen)
    heading, closing = kind.model.heading(kind.method, units["units"]), kind.model.closing(kind.method)
    return (*heading, *kind.method.sections_in(units), *closing)
