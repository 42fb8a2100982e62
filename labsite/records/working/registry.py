"""The methods that the apps have registered, and the model that stores each."""

from dataclasses import dataclass

from labsite.projects.models import Project
from labsite.records.models.record import KINDS as KINDS
from labsite.records.models.record import Family, Record
from labsite.records.models.record import Kind as Kind
from labsite.worksheet.method import Method


@dataclass(frozen=True)
class Preset:
    """The methods that a kind of project usually ticks."""

    methods: dict[str, str]
    """Each one's key, and what it cites where that is a choice."""
    needs_correlation: bool = False


METHODS: dict[str, Method] = {}
PRESETS: dict[str, Preset] = {}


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


def kinds_in(project: Project, family: str) -> list[Kind]:
    """Those that the project offers. It may still hold sheets of others."""
    if family not in (Family.FIELD_TEST, Family.CURVE):
        return kinds_of(family)
    if project.methods:
        return [kind for kind in kinds_of(family) if kind.key in project.methods]
    return [kind for kind in kinds_of(family, project.units) if not kind.method.opt_in]
