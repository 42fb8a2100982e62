"""Sheets that name equipment, and take its calibrations by themselves."""

from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import models

from equipment.methods import balance_check, oven_check, sieve_check
from equipment.methods.tolerance import OUT_OF_TOLERANCE
from equipment.models.calibration import Calibration, incidents_of
from equipment.models.items import Item, Tare
from equipment.validity import Standing, standing
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE, Record, Stage, State
from labsite.records.working.evaluation import applies
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import INCOMPLETE, Finding, error, warning
from labsite.worksheet.lines import link
from labsite.worksheet.numbers import plain_text

NO_CALIBRATION = "no-valid-calibration"
REMEDY = "Enter a good one under Equipment, or the reviewer must accept this with a reason."
TARES_AGREE_PCT = 2
BENCH_CHECKS = {"balance": balance_check.METHOD, "oven": oven_check.METHOD, "sieve": sieve_check.METHOD}
BENCH_LINES = tuple(link(name, name.title(), optional=True) for name in BENCH_CHECKS)


def item_key() -> Any:
    """A sheet's choice of an item. Name the field after the item's type."""
    return models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="+")


def take_calibration(
    record: Record,
    basis: Basis,
    item: Item | None,
    kind: str,
    *,
    figures: bool = False,
    partner: Item | None = None,
    role: str = "",
) -> Calibration | None:
    """Pins the calibration that holds on the record's date, or the nearest with a warning.

    `figures` says that the sheet cannot be calculated without one.
    """
    if kind == basis.without:
        return None
    name, (line, item_type) = KINDS[kind].method.name, KINDS[kind].model.ITEM  # type: ignore[attr-defined]
    if item is None:
        missing = error(INCOMPLETE, f"{item_type} is not chosen.", line)
        basis.findings += [] if missing in basis.findings else [missing]
        return None
    found = standing(item, kind, record.tested_on, record.created_at, partner)
    calibration, lower_name = found.calibration, (role or name)[0].lower() + (role or name)[1:]
    lacks = f"{item.name} has no {lower_name} that is valid on {record.tested_on}: {found.problem}."
    is_unrecorded = _is_unrecorded(found, kind, record.tested_on, [item, *filter(None, [partner])]) and not figures
    if KINDS[kind].model.ROUTINE and not (calibration and calibration.tested_on == record.tested_on):
        # Another day's check says nothing of this one.
        calibration, lacks = None, f"{item.name} has no {lower_name} for {record.tested_on}."
        found = Standing(None, found.problem)
    if calibration is None and figures:
        message = f"{lacks} The sheet cannot be calculated without one: enter it under Equipment."
        basis.findings.append(error(NO_CALIBRATION, message, line))
    elif found.problem:
        fact = f"{lacks} That one is used." if calibration else lacks
        basis.findings.append(warning(NO_CALIBRATION, fact, line, REMEDY, needs_reason=True, causes=found.causes(kind)))
        basis.unrecorded += basis.findings[-1:] if is_unrecorded else []
    if calibration:
        basis.uses[role or name] = (calibration, _citation(calibration))
        basis.events |= found.events
        if calibration.failed:
            fact = f"The {lower_name} of {item.name} on {calibration.tested_on} was out of tolerance."
            basis.findings.append(_out_of_tolerance(fact, line, REMEDY, calibration.lineage))
    if (
        calibration
        and KINDS[kind].model.ROUTINE
        and not calibration.failed
        and (failed := _failed_before(calibration, record))
    ):
        fact = f"This was begun after a {lower_name} of {item.name} had failed, and before one passed."
        basis.findings.append(_out_of_tolerance(fact, line, REMEDY, failed))
    if (draft := _unfinished_failure(item, kind, record.tested_on, calibration)) is not None:
        fact = f"The {lower_name} of {item.name} on {draft.tested_on} was out of tolerance, and is not yet submitted."
        basis.findings.append(_out_of_tolerance(fact, line, "Submit or discard it.", draft.lineage))
    return calibration


def _is_unrecorded(found: Standing, kind: str, day: date, items: list[Item]) -> bool:
    """Whether none was entered for that day, and nothing that was entered speaks against the item."""
    nearest = found.calibration
    if any(item.retired_on and item.retired_on < day for item in items):
        return False
    if KINDS[kind].model.ROUTINE:
        return not nearest or nearest.tested_on > day or (nearest.tested_on < day and not nearest.failed)
    had_an_incident = any(each.happened_on <= day for each in incidents_of(*items))
    return not (had_an_incident or (nearest and nearest.tested_on <= day))


def _out_of_tolerance(fact: str, line: str, remedy: str, check: UUID) -> Finding:
    return warning(OUT_OF_TOLERANCE, fact, line, remedy, needs_reason=True, causes=str(check))


@read_once
def _citation(calibration: Calibration) -> str:
    return calibration.citation


def _failed_before(check: Calibration, record: Record) -> UUID | None:
    """The lineage of the failed check under which the record was begun. A later one that passes does not undo it."""
    if check.created_at <= record.created_at:
        return None
    same_day = Calibration.objects.filter(IN_FORCE, item=check.item, kind=check.kind, tested_on=check.tested_on)
    by_then = same_day.filter(created_at__lte=record.created_at).order_by("created_at", "pk")
    failed, lineage = by_then.values_list("failed", "lineage").last() or (False, None)
    return lineage if failed else None


def _unfinished_failure(item: Item, kind: str, day: date, used: Calibration | None) -> Calibration | None:
    """A failed check does not stop counting by being taken back, returned or left as a draft."""
    for draft in _failed_drafts(item):
        is_replaced = used and (draft.tested_on, draft.created_at) < (used.tested_on, used.created_at)
        if draft.kind == kind and draft.tested_on <= day and not is_replaced:
            return draft
    return None


@read_once
def _failed_drafts(item: Item) -> list[Calibration]:
    drafts = Calibration.objects.filter(item=item, state=State.DRAFT, replaces=None)
    failed = drafts.filter(models.Q(failed=True) | ~models.Q(failed_as=[]))
    return list(failed.only("kind", "lineage", "tested_on", "created_at").order_by("pk"))


@read_once
def _items_in_use(of_type: str, day: date) -> list[Item]:
    return list(Item.objects.filter(type=of_type).exclude(retired_on__lt=day))


@read_once
def _listed_tares() -> dict[str, dict[str, str]]:
    tares: dict[str, dict[str, str]] = {}
    for tare in Tare.objects.all():
        tares.setdefault(tare.number.lower(), {})[tare.unit] = tare.weight_text
    return tares


class UsesEquipment(models.Model):
    """For a record whose link lines are named after item types. It may also name the bench's own equipment."""

    tested_on: Any
    balance = item_key()
    oven = item_key()
    sieve = item_key()

    class Meta:
        abstract = True

    def linkable(self, name: str) -> models.QuerySet:
        return Item.objects.filter(type=name)

    def offered(self, name: str) -> list[Any]:
        return _items_in_use(name, self.tested_on)

    def waits_for(self, errors: list[Finding]) -> Stage:
        missing = {found.line for found in errors if found.code == INCOMPLETE}
        return Stage.DRY_WEIGHT if "dry_soil_pan_g" in missing and "wet_soil_pan_g" not in missing else Stage.READINGS

    def tares(self) -> dict[str, dict[str, str]]:
        return _listed_tares()

    def tare_findings(self: Any) -> list[Finding]:
        """For each numbered pan whose typed tare is not the one that the lab lists."""
        lines = [line for line in self.registered.lines(self.units) if line.tare_of and applies(line, vars(self))]
        pans = [(line, row) for line in lines for row in (self.rows if line.per_row else [vars(self)])]
        pans = [(line, row) for line, row in pans if row[line.tare_of] and row[line.column] is not None]
        tares, found = self.tares() if pans else {}, []
        for line, row in pans:
            listed = tares.get(row[line.tare_of].lower(), {}).get(line.unit.key)
            if listed and 100 * abs(row[line.column] - Decimal(listed)) > TARES_AGREE_PCT * Decimal(listed):
                typed = f"{line.title} is {plain_text(row[line.column])} {line.symbol}"
                fact = f"{typed}, but the lab lists no. {row[line.tare_of]} at {listed} {line.symbol}."
                found.append(warning("tare-differs", fact, line.name, "Check the number and the weight."))
        return found

    def take_bench_calibrations(self: Any, basis: Basis) -> None:
        for name, method in BENCH_CHECKS.items():
            if item := getattr(self, name):
                take_calibration(self, basis, item, method.key)
