"""Field tests, curves and calibrations. Each family has the same routes, and each write is a move."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import StrictBool

from labsite.accounts.access import Request
from labsite.accounts.models import STAFF
from labsite.api.base import Id, Paging, require_role
from labsite.projects.views import get_project
from labsite.records.life import moves, reworking
from labsite.records.life.refusals import Invalid
from labsite.records.life.starting import new_record
from labsite.records.models import Event, Family, Record, State
from labsite.records.working.entry import entry_of, entry_text, field_names
from labsite.records.working.registry import kinds_of

Typed = dict[str, str | StrictBool | Decimal | None]


class FindingOut(Schema):
    code: str
    level: str
    message: str


class RecordOut(Schema):
    uid: UUID
    method: str = Field(alias="kind")
    project: int | None = Field(alias="project_id")
    number: int
    revision: int
    state: str
    version: int = Field(description="Send it back with each write.")
    tested_on: date
    verdict: str
    in_doubt: bool = Field(alias="is_in_doubt", description="It is approved, but is under review or is being revised.")
    approved_at: datetime | None
    values: dict[str, str] = Field(description="Each line as it prints. A name ends in its unit.")
    rows: list[dict[str, str]] = Field(alias="outcome.rows", description="The same for each run, trial or point.")
    findings: list[FindingOut] = Field(alias="outcome.findings")
    uses: list[dict[str, str]] = Field(alias="outcome.uses", description="The calibrations and curve that it pins.")


class SheetOut(RecordOut):
    entry: dict[str, str] = Field(description="What is typed, in the form in which it is written.")

    @staticmethod
    def resolve_entry(record: Record) -> dict[str, str]:
        return entry_of(record)


class NewIn(Schema):
    """A family adds a field for each thing that its records can be started from."""

    method: str
    entry: Typed = Field(description="By field: see /methods.")
    project: Id | None = None
    uid: UUID | None = Field(None, description="Your own id for it, so that a repeated request makes one record.")


class ChangeIn(Schema):
    version: Id
    entry: Typed = Field(description="The fields to change. Naming any run or point replaces them all.")


class MoveIn(Schema):
    version: Id
    reason: str = ""
    acknowledged: list[str] = Field([], description="To approve: the code of each warning.")


class Filters(Schema):
    project: Id | None = None
    state: State | None = None
    since: date | None = None
    until: date | None = None

    def narrow(self, records: QuerySet) -> QuerySet:
        asked = {
            "project": self.project,
            "state": self.state,
            "tested_on__gte": self.since,
            "tested_on__lte": self.until,
        }
        return records.filter(**{key: value for key, value in asked.items() if value is not None})


@dataclass(frozen=True)
class Schemas:
    """How a family's records are listed and read, where it adds to what every record has."""

    filters: Any = Filters
    record_out: Any = RecordOut
    sheet_out: Any = SheetOut
    completed: Callable[[list[Record]], list[Record]] = list
    """Gives the records whatever those schemas read beyond their columns, a page at a time."""


class EventOut(Schema):
    at: datetime
    user: str | None
    revision: int = Field(alias="record.revision")
    action: str
    reason: str
    changes: list[list[str]]

    @staticmethod
    def resolve_user(event: Event) -> str | None:
        return event.user_name or None


def _entry(record: Record, typed: Typed) -> dict[str, str]:
    if unknown := sorted(set(typed) - field_names(record)):
        raise Invalid(dict.fromkeys(unknown, f"{record.kind} has no such field. See /methods."))
    huge = {name for name, value in typed.items() if isinstance(value, Decimal) and abs(value.adjusted()) > 50}
    if huge:
        raise Invalid(dict.fromkeys(huge, "No reading is this large or this small."))
    return {name: entry_text(None, value, "") for name, value in typed.items()}


def family_router(
    family: Family,
    more_moves: Mapping[str, Callable[..., Any]] | None = None,
    new_in: Any = NewIn,
    schemas: Schemas | None = None,
) -> Router:
    router, name = Router(), family.value.replace("-", "_")
    with_a_reason = {**moves.WITH_A_REASON, **(more_moves or {})}
    move_names: Any = Literal[("submit", "approve", *with_a_reason)]
    read_as = schemas or Schemas()
    filters_in: Any = Query[read_as.filters]  # type: ignore[misc, name-defined]
    record_out: Any = read_as.record_out
    sheet_out = read_as.sheet_out

    class RecordPaging(Paging):
        def paginate_queryset(self, *args: Any, **kwargs: Any) -> Any:
            page = super().paginate_queryset(*args, **kwargs)
            return page | {"items": read_as.completed(list(page["items"]))}

    def completed(record: Record) -> Record:
        return read_as.completed([record])[0]

    def visible(request: Request) -> QuerySet:
        return Record.objects.visible_to(request.user).filter(family=family)

    def one(request: Request, uid: UUID) -> Any:
        return get_object_or_404(visible(request), uid=uid).specific()

    @router.get("", response=list[record_out], operation_id=f"list_{name}s", summary="List, oldest first")
    @paginate(RecordPaging)
    def list_records(request: Request, filters: filters_in) -> Any:
        records: QuerySet = visible(request).with_doubts() if filters.state else visible(request).listed().defer(None)  # type: ignore[attr-defined]
        return filters.narrow(records).order_by("pk")

    @router.post("", response={201: sheet_out}, operation_id=f"create_{name}", summary="Create a draft")
    def create(request: Request, new: new_in) -> Any:
        kinds = {kind.key: kind for kind in kinds_of(family)}
        if new.method not in kinds:
            raise Invalid({"method": f"The methods here are: {', '.join(kinds)}."})
        project = None if new.project is None else get_project(request, new.project)
        asked = {key: str(value) for key, value in new if value and key not in NewIn.model_fields}
        record = new_record(request.user, kinds[new.method], project, asked, new.uid)
        return Status(201, completed(moves.save(request.user, record, _entry(record, new.entry), 0)))

    @router.get("/{uuid:uid}", response=sheet_out, operation_id=f"get_{name}", summary="Read one")
    def read(request: Request, uid: UUID) -> Record:
        reworking.catch_up_under(visible(request).filter(uid=uid))
        return completed(moves.refresh(one(request, uid)))

    @router.patch("/{uuid:uid}", response=sheet_out, operation_id=f"change_{name}", summary="Change a draft")
    def change(request: Request, uid: UUID, changed: ChangeIn) -> Record:
        record = one(request, uid)
        return completed(moves.save(request.user, record, _entry(record, changed.entry), changed.version))

    @router.get("/{uuid:uid}/history", response=list[EventOut], operation_id=f"{name}_history", summary="Its history")
    def history(request: Request, uid: UUID) -> QuerySet:
        require_role(request, STAFF)
        return Event.objects.filter(record__lineage=one(request, uid).lineage).select_related("record").order_by("pk")

    @router.post("/{uuid:uid}/moves/{move}", response=sheet_out, operation_id=f"move_{name}", summary="Make a move")
    def make_move(request: Request, uid: UUID, move: move_names, given: MoveIn) -> Any:
        """`revise` answers with the new draft."""
        record = one(request, uid)
        if move == "approve":
            return completed(moves.approve(request.user, record, given.version, given.acknowledged, given.reason))
        if move == "submit":
            return completed(moves.submit(request.user, record, given.version))
        return completed(with_a_reason[move](request.user, record, given.version, given.reason))

    return router
