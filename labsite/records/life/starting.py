"""A new, unsaved sheet, filled in as far as it can be."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.utils import timezone

from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.reading_once import read_once
from labsite.records.life import rules
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import Family, Record, State
from labsite.records.working.entry import apply_entry, entry_text, stored_value, typed_lines
from labsite.records.working.registry import Kind
from labsite.regions import current_region
from labsite.worksheet.lines import THERMOMETER, Correction, Shape


def new_record(
    user: User, kind: Kind, project: Project | None, asked: Mapping[str, str] | None = None, uid: UUID | None = None
) -> Record:
    """`asked` names what the sheet is started from: an item, a failed test, a one-point's field test."""
    rules.check_role(user, "save")
    if (project is None) != (kind.model.FAMILY == Family.CALIBRATION):
        raise Refused("A test or a curve belongs to a project; a calibration does not.")
    if project and not _may_see(user, project):
        raise Forbidden("You are not a member of this project. Ask a supervisor to add you.")
    if project and kind.method.units not in ("", project.units) and not _was_ever_ticked(kind, project):
        raise Refused(f"{kind.key} uses {kind.method.units.upper()} units. Select it in the project's details first.")
    uid = uid or uuid4()
    record = kind.model(
        uid=uid,
        lineage=uid,
        kind=kind.key,
        family=kind.model.FAMILY,
        project=project,
        number=0,
        technician=user,
        tested_on=timezone.localdate(),
    )
    for line in typed_lines(record):
        if line.default:
            setattr(record, line.column, Decimal(line.default) if line.shape == Shape.NUMBER else line.default)
    record.start(user, asked or {})
    return record


@read_once
def _may_see(user: User, project: Project) -> bool:
    return Project.objects.visible_to(user).filter(pk=project.pk).exists()


def _was_ever_ticked(kind: Kind, project: Project) -> bool:
    """A sheet that was begun on a tablet is not lost because its method has been unticked since."""
    return kind.key in project.methods or any(kind.key in line.methods for line in project.history.all())


def carry_over(record: Record) -> None:
    """Fills in what the technician's last such sheet had, the region's thermometer, and any only choice."""
    if THERMOMETER.name in record.method.lines:
        setattr(record, THERMOMETER.column, current_region().temperature_unit)
    own: QuerySet = Record.objects.filter(technician=record.technician, project=record.project).exclude(
        state=State.DISCARDED
    )
    own = record.carried_over_from(own)
    last = _newest(own.filter(kind=record.kind))
    since_then = own.filter(family=record.family, number__gt=last.number if last else 0)
    of_any_method = (_newest(since_then) if record.CARRIED_ACROSS_METHODS else None) or last
    lines = [line for line in typed_lines(record) if line.sticky and line.column not in record.preset]
    sources = {line.name: of_any_method if line.column in record.CARRIED_ACROSS_METHODS else last for line in lines}
    if record.family != Family.CALIBRATION:
        plain = [(line, source) for line in lines if line.shape != Shape.LINK and (source := sources[line.name])]
        apply_entry(record, {line.column: entry_text(line, stored_value(source, line), "") for line, source in plain})
    for line in lines:
        if line.shape == Shape.LINK and not stored_value(record, line):
            offered = record.offered(line.name)
            before = getattr(sources[line.name], line.name, None)
            before = before.current() if before and hasattr(before, "current") else before
            same = [each for each in offered if before and each.pk == before.pk]
            only = offered if len(offered) == 1 and not line.judged and not line.optional else []
            setattr(record, line.name, next(iter(same or only), None))
    for correction in record.method.corrections:
        columns = record.method.columns_of(correction)
        if last and correction.carried and record.preset.isdisjoint(columns) and _still_holds(correction, last, record):
            vars(record).update({column: getattr(last, column) for column in columns})


def _still_holds(correction: Correction, last: Record, record: Record) -> bool:
    """It was whole on the last sheet, and this one has the same gauge, soil and area. Only an area may be blank."""

    def chosen(sheet: Record, name: str) -> Any:
        return getattr(getattr(sheet, name), "lineage", None) or getattr(sheet, f"{name}_id")

    if not (getattr(last, correction.answer) and any(name in last.figures for name in correction.figures)):
        return False
    lines = [line for line in typed_lines(record) if line.name in correction.asked_again_by]
    return all(chosen(last, line.name) == chosen(record, line.name) for line in lines) and all(
        line.optional or stored_value(record, line) for line in lines
    )


def _newest(records: QuerySet) -> Any:
    found = records.only("kind").order_by("-number", "-revision").first()
    return found.specific() if found else None


def started_from(user: User, uid: str, project: Project | None, family: Family) -> Any:
    """The record that a new sheet names as its origin, if the user can see it in that project."""
    found = Record.objects.visible_to(user).filter(uid=uuid_or_none(uid), project=project, family=family).first()
    return found.specific() if found else None


def uuid_or_none(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None
