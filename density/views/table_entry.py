"""Many short tests as rows of one table. Each row becomes a test of its own, through the usual moves."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4, uuid5

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render

from density.models.placed import PIN_COLUMNS
from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import Family, Record, State
from labsite.records.showing import layout
from labsite.records.working.entry import apply_entry, entry_of, typed_lines
from labsite.records.working.evaluation import evaluate_as_of_now
from labsite.records.working.registry import kinds_of
from labsite.worksheet.findings import INCOMPLETE
from labsite.worksheet.lines import Correction, Section, Shape

OFFERED, MOST = 8, 40


@dataclass
class TableRow:
    number: int
    entry: dict[str, str]
    record: Record
    problems: dict[str, str]
    asks: list[str]
    """The fields of the corrections that this row does not take from the top of the table."""
    notes: list[str]

    def shown(self, columns: tuple[str, ...]) -> dict[str, Any]:
        # Once a row has its percent, what is missing is why it has no Pass.
        findings = [
            each for each in self.record.outcome["findings"] if each["code"] != INCOMPLETE or self.record.headline
        ]
        findings += [{"level": "warning", "message": note} for note in self.notes]
        problems = [
            {"level": "error", "message": problem} for name, problem in self.problems.items() if name in columns
        ]
        is_warned = any(each["level"] == "warning" for each in findings)
        result = [self.record.headline, self.record.verdict.capitalize()]
        if self.record.verdict == "fail":
            result.append(self.record.values["verdict_why"])
        return {
            "result": " · ".join(filter(None, result)),
            "look": "warned" if self.record.verdict == "pass" and is_warned else self.record.verdict,
            "messages": problems + findings,
            "invalid": list(self.problems),
            "asks": self.asks,
        }


@allow(*STAFF)
def table_entry(request: Request, pk: int, key: str) -> HttpResponse:
    project = get_project(request, pk)
    kind: Any = next((kind for kind in kinds_of(Family.FIELD_TEST) if kind.key == key), None)
    if kind is None or not kind.model.TABLE_COLUMNS:
        raise Http404
    columns, typed = (*kind.model.TABLE_COLUMNS, *PIN_COLUMNS), request.POST.dict()
    try:
        table_id = UUID(typed["uid"]) if typed else uuid4()
    except (KeyError, ValueError) as problem:
        raise Http404 from problem
    common = new_record(request.user, kind, project)
    if not typed:
        carry_over(common)
    for_all = [line.column for line in typed_lines(common) if line.sticky or line.name == "tested_on"]
    for_all += kind.model.TABLE_SHARES
    shared = {name: text for name, text in typed.items() if name in for_all or name not in columns}
    shared_problems, rows, refusal = apply_entry(common, shared), [], ""
    of_a_row = [each for each in kind.method.corrections if set(each.asked_again_by) & set(columns)]
    rare = [name for each in of_a_row for name in kind.method.columns_of(each)]
    columns, rows_above = (*columns, *rare), dict[Any, Any]()
    for number in range(1, MOST + 1):
        own = {name: typed.get(f"row-{number}-{name}", "") for name in columns}
        if any(text.strip() for text in own.values()):
            own = {name: text for name, text in own.items() if text.strip() or name not in for_all}
            record: Any = new_record(request.user, kind, project, uid=uuid5(table_id, str(number)))
            record.unsaved_before = dict(rows_above)
            rows.append(_row(number, record, shared, own, of_a_row))
            record.join_unsaved(rows_above)
            # When it is saved, the rows above it are in the database.
            record.unsaved_before = {}
    shown = {row.number: row.shown(columns) for row in rows}
    if typed.get("action") == "preview":
        return JsonResponse(shown)
    if typed:
        try:
            messages.success(request, _save(request, rows, typed.get("action") == "submit"), extra_tags=str(table_id))
            return redirect("test_list", pk)
        except Refused as problem:
            refusal = str(problem)
    evaluate_as_of_now(common)
    entry = entry_of(common) | shared
    lines = [row for block in layout.entry_blocks(common, entry, shared_problems) for row in block.rows]
    by_column = {row.line.column: row for row in lines}
    shared_rows = [row for row in lines if row.line.column in for_all]
    in_view = [row for row in shared_rows if row.line.column in ("area", *columns) or not row.line.optional]
    in_view = [row for row in in_view if row.line.shape != Shape.NOTES]
    more = [row for row in shared_rows if row not in in_view]
    # A list with nothing in it, such as the lots of a project that has none, is not among the lines.
    cells = [name for name in columns if name in by_column and name not in PIN_COLUMNS]
    pins = PIN_COLUMNS if "plan" in by_column else ()
    context = {
        "record": common,
        "table_id": table_id,
        "refusal": refusal,
        "shared": in_view,
        "more": layout.Block(Section("Trench offsets and other equipment", (), folded=True), more, []),
        "rare": rare,
        "extras": {"presets": common.presets(), **layout.asking_rules(common), **common.entry_extras()},
        "rows": [
            {
                "number": number,
                "spare": number > max([OFFERED, *shown]),
                "cells": [(by_column[name], typed.get(f"row-{number}-{name}", "")) for name in cells],
                "pin": [(name, typed.get(f"row-{number}-{name}", "")) for name in pins],
                **shown.get(number, {}),
            }
            for number in range(1, MOST + 1)
        ],
    }
    return render(request, "density/table_entry.html", context)


def _row(
    number: int, record: Record, shared: dict[str, str], own: dict[str, str], corrections: list[Correction]
) -> TableRow:
    """A row takes a correction whole: from the top, or from its own fields if it has any or is on another curve."""
    entry, asks, notes = shared | own, [], []
    for correction in corrections:
        columns = record.method.columns_of(correction)
        differs = any(shared.get(name) and entry[name] != shared[name] for name in correction.asked_again_by)
        has_own = any(name in own for name in columns)
        if differs or has_own:
            entry |= {name: own.get(name, "") for name in columns}
            asks += columns
        if differs and not has_own and any(shared.get(name) for name in columns):
            notes.append(f"The {correction.name} at the top are for another curve. Type this row's own, if it has any.")
    problems = apply_entry(record, entry)
    evaluate_as_of_now(record)
    if problems:
        layout.withhold_pass(record)
    return TableRow(number, entry, record, problems, asks, notes)


def _save(request: Request, rows: list[TableRow], submit: bool) -> str:
    """All the rows or none. A row that is not ready to submit stays a draft."""
    if not rows:
        raise Refused("Fill in at least one row.")
    drafts = 0
    with moves.locked():
        for row in rows:
            record = moves.save(request.user, row.record, row.entry, 0)
            if submit:
                record, _ = moves.submit_if_ready(request.user, record)
            drafts += record.state == State.DRAFT
    parts = [
        f"{len(rows) - drafts} submitted for review" * (drafts < len(rows)),
        f"{drafts} saved as drafts" * bool(drafts),
    ]
    return "; ".join(filter(None, parts)) + "."
