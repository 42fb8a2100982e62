"""Whether an approved record is still true.

Its readings are worked twice with today's code: on the basis that it was approved with, and on the basis that a new
sheet of its date would get now. So a new release, limit or rounding rule makes no difference by itself.
"""

import logging
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model

from labsite.records.facts.basis import Basis
from labsite.records.models import Family, Record, State
from labsite.records.working.changes import Change, differences
from labsite.records.working.entry import typed_lines
from labsite.records.working.evaluation import BASIS_IN_DOUBT, evaluate
from labsite.worksheet.findings import Finding, Level
from labsite.worksheet.lines import Line, Shape, Source

Difference = dict[str, list[str]]
"""By the name of each thing that differs: what it was, and what it would be now."""
log = logging.getLogger(__name__)


@dataclass
class Comparison:
    now: Record
    """The record as it would be worked today. It is never saved."""
    difference: Difference = field(default_factory=dict)
    is_material: bool = False
    """A result or a finding differs, and not only a line on the way to them."""
    inherited: list[str] = field(default_factory=list)
    """The role of each thing that it rests on which is itself in doubt."""
    causes: list[tuple[Model, str]] = field(default_factory=list)
    """Each thing in its basis that has changed, and a sentence that says how."""
    gained: list[Finding] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)


def compare(record: Record) -> Comparison:
    """`record` is approved, and has the columns of its own kind. Nothing is written."""
    try:
        return _compare(record)
    except (LookupError, ValueError, TypeError, ArithmeticError, AttributeError) as problem:
        # One such record must neither stop every move that marks it, nor pass for a sound one.
        log.exception("%s cannot be compared", record.label)
        cause = (record, "It could not be calculated again. Tell the lab's admin.")
        return Comparison(record, {"fault": ["", type(problem).__name__]}, is_material=True, causes=[cause])


def _compare(record: Record) -> Comparison:
    record.rows = record.rows  # Read once, for both copies.
    then, now, old_basis = copy(record), copy(record), record.basis_as_approved()
    evaluate(then, old_basis, record.worked.rounding)
    now.follow_revisions()
    evaluate(now, new_basis := now.gather(), record.worked.rounding)
    found = Comparison(now, inherited=sorted(new_basis.in_doubt))
    _compare_lines(found, then, now, _repeated_lines(old_basis, new_basis))
    material = _pairs(then.compared_facts(), now.compared_facts()) | _gained_findings(found, record, then, now)
    material |= _lost_calibrations(old_basis, new_basis)
    late = [each for each in new_basis.events if record.approved_at and each.logged_at > record.approved_at]
    material |= {f"event {each.pk}": ["", "logged"] for each in late}
    found.difference |= material
    found.is_material |= bool(material)
    if found.difference:
        found.causes = [*new_basis.events.items(), *_changed_uses(old_basis, new_basis), *_changed_links(then, now)]
        found.changes = differences(record.registered, then.outcome, now.outcome, worked=not found.is_material)
    return found


def _pairs(then: dict[str, str], now: dict[str, str]) -> Difference:
    both = {name: [then.get(name, ""), now.get(name, "")] for name in {**then, **now}}
    return {name: pair for name, pair in both.items() if pair[0] != pair[1]}


def _compare_lines(found: Comparison, then: Record, now: Record, repeated: set[str]) -> None:
    """A carried line that was blank, or that was only `repeated`, is news unless it changes a calculated one."""
    lines = {line.printed_name: line for line in now.registered.lines(now.worked.units)}
    for name, pair in _pairs(_compared_lines(then, lines), _compared_lines(now, lines)).items():
        line = lines.get(name.rpartition(" ")[2])
        if (pair[0] and name not in repeated) or line is None or line.source == Source.WORKED:
            found.difference[name] = pair
            found.is_material |= bool(line and (line.key_result or line.shape == Shape.CHOICE))


def _compared_lines(record: Record, lines: dict[str, Line]) -> dict[str, str]:
    """Its numbers and its choices, such as a soil's class. Names and citations are not compared."""
    found = {name: text for name, text in record.values.items() if name in lines and lines[name].shape == Shape.CHOICE}
    for row, figures in enumerate([record.figures, *record.worked.row_figures]):
        prefix = f"row {row} " if row else ""
        found |= {prefix + name: f"{number.normalize():f}" for name, number in figures.numbers.items()}
    return found


def _gained_findings(found: Comparison, approved: Record, then: Record, now: Record) -> Difference:
    """The findings of its old basis are not worked out again, so they are read from its frozen outcome.

    An earlier release's finding names no cause, and so stands for one finding of its code and line with any causes.
    """

    def serious(record: Record) -> list[Finding]:
        return [each for each in record.worked.findings() if each.level != Level.NOTE and each.code != BASIS_IN_DOUBT]

    def counted(record: Record) -> Counter[str]:
        return Counter(key for finding in serious(record) for key in _keys(finding))

    unmatched, gained = counted(approved) | counted(then), Difference()
    for finding in serious(now):
        new = [key for key in _keys(finding) if unmatched[key] <= 0]
        unmatched.subtract(key for key in _keys(finding) if key not in new)
        if new and unmatched[_key(finding)] > 0:
            unmatched[_key(finding)] -= 1
        elif new:
            found.gained.append(finding)
            gained |= {key: ["", "found"] for key in new}
    return gained


def _key(finding: Finding) -> str:
    return " ".join(map(str, filter(None, (finding.level, finding.code, finding.line, finding.row))))


def _keys(finding: Finding) -> list[str]:
    return [f"{_key(finding)} {cause}" for cause in finding.causes.split()] or [_key(finding)]


def _repeated_lines(then: Basis, now: Basis) -> set[str]:
    """Those of a daily check that was made again on the same day. The first is as true as it was."""
    pairs: list[tuple[Any, Any]] = [
        (old, now.uses[role][0]) for role, (old, _) in then.uses.items() if role in now.uses
    ]
    return {
        name
        for old, new in pairs
        if old.registered.model.ROUTINE and (old.state, old.tested_on) == (State.APPROVED, new.tested_on)
        for name in new.figures.numbers
    }


def _lost_calibrations(then: Basis, now: Basis) -> Difference:
    """Those that are void, and that no other has replaced. A warning that it already had could hide that."""
    gone: dict[str, Any] = {role: used for role, (used, _) in then.uses.items() if role not in now.uses}
    lost = [used for used in gone.values() if used.family == Family.CALIBRATION and used.current().state == State.VOID]
    return {f"calibration {used.lineage}": ["used", ""] for used in lost}


def _changed_uses(then: Basis, now: Basis) -> Iterator[tuple[Model, str]]:
    old: dict[str, Any] = {role: used for role, (used, _) in then.uses.items()}
    for used in old.values():
        if used.state != State.APPROVED:
            how = "voided" if used.current().state == State.VOID else "revised"
            yield used, f"{used.label} was {how}."
    new: list[Any] = [used for used, _ in now.uses.values()]
    for used in new:
        if used.lineage not in {each.lineage for each in old.values()}:
            yield used, f"{used.method.name} ({used.label}) of {used.tested_on} would now be used."


def _changed_links(then: Record, now: Record) -> Iterator[tuple[Model, str]]:
    """Of the things that it names which are no records, and so are not among its uses."""
    for line in typed_lines(now):
        if line.shape == Shape.LINK and getattr(then, f"{line.column}_id") != getattr(now, f"{line.column}_id"):
            chosen = getattr(now, line.name)
            if chosen and not isinstance(chosen, Record):
                yield chosen, f"Its {line.label.lower()} was corrected."
