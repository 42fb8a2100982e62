"""The methods that the apps have registered, and the model that stores each."""

from labsite.records.models.record import KINDS as KINDS
from labsite.records.models.record import Kind as Kind
from labsite.records.models.record import Record
from labsite.worksheet.method import Method

METHODS: dict[str, Method] = {}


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
