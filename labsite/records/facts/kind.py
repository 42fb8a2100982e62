"""A kind of record: a method, and the model that stores its sheets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, Protocol, TypeVar

from labsite.worksheet.lines import Line, Section
from labsite.worksheet.method import Method
from labsite.worksheet.units import SI, site_units


class Headed(Protocol):
    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]: ...

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]: ...


Model = TypeVar("Model", bound=Headed)


@dataclass(frozen=True)
class KindOf(Generic[Model]):
    method: Method
    model: type[Model]

    @property
    def key(self) -> str:
        return self.method.key

    def units_in(self, site: str) -> dict[str, str]:
        """Of its sheet, in a project of these units."""
        own = self.method.units or site or SI
        return {"units": own} | ({"site": site} if site not in ("", own) else {})

    def sections(self, units: Mapping[str, str]) -> tuple[Section, ...]:
        """The whole sheet: the heading, the method's own lines, then the closing."""
        return _sections(self, tuple(sorted(units.items())))

    def lines(self, units: Mapping[str, str]) -> list[Line]:
        return list(_lines(self, tuple(sorted(units.items()))))


@lru_cache(maxsize=512)
def _sections(kind: KindOf, chosen: tuple[tuple[str, str], ...]) -> tuple[Section, ...]:
    units = dict(chosen)
    heading, closing = kind.model.heading(kind.method, site_units(units)), kind.model.closing(kind.method)
    return (*heading, *kind.method.sections_in(units), *closing)


@lru_cache(maxsize=512)
def _lines(kind: KindOf, chosen: tuple[tuple[str, str], ...]) -> tuple[Line, ...]:
    return tuple(line for section in _sections(kind, chosen) for line in section.lines)
