"""The entry page, which every method shares."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string

from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.pages import onward
from labsite.pdf.figures import lettered
from labsite.pdf.render import data_uri
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Invalid, Refused, Stale
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import Record, State
from labsite.records.showing import layout
from labsite.records.views.loading import get_record, whole_number
from labsite.records.working.changes import differences
from labsite.records.working.entry import Entry, apply_entry, entry_of
from labsite.records.working.evaluation import evaluate_as_of_now
from labsite.records.working.registry import KINDS
from labsite.tables.pairs import read_pairs
from labsite.tables.reading import MOST_BYTES, TableError, read_bytes
from labsite.worksheet.findings import INCOMPLETE
from labsite.worksheet.lines import Shape
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sheet import Sheet


@allow(*STAFF)
def create(request: Request, key: str) -> HttpResponse:
    if key not in KINDS:
        raise Http404
    project = get_project(request, whole_number(request.GET["project"])) if "project" in request.GET else None
    try:
        uid = UUID(request.POST["uid"]) if "uid" in request.POST else None
        record = new_record(request.user, KINDS[key], project, request.GET.dict(), uid)
    except (Refused, ValueError) as refusal:
        return render(request, "notice.html", {"title": "This sheet cannot be started", "text": refusal}, status=400)
    if request.method != "POST":
        carry_over(record)
    return _sheet(request, record)


@allow(*STAFF)
def edit(request: Request, uid: UUID) -> HttpResponse:
    record = get_record(request, uid)
    if record.state != State.DRAFT and request.method != "POST":
        return redirect(record)
    return _sheet(request, record)


def _sheet(request: Request, record: Record) -> HttpResponse:
    if request.method != "POST":
        return _page(request, record, None, record.version)
    entry, version = request.POST.dict(), whole_number(request.POST.get("version"))
    action = entry.pop("action", "")
    try:
        entry |= _uploaded_rows(request, record)
        if action == "preview":
            return _preview(record, entry, with_plot="with_plot" in entry)
        saved = moves.save(request.user, record, entry, version)
    except Stale as stale:
        return _page(request, record, entry, stale.stored.version, stored=stale.stored)
    except Refused as refusal:
        problems = refusal.problems if isinstance(refusal, Invalid) else {}
        return _page(request, record, entry, version, refusal=str(refusal), problems=problems)
    saved, not_ready = moves.submit_if_ready(request.user, saved) if action == "submit" else (saved, "")
    if not_ready:
        messages.warning(request, f"Saved as a draft. {not_ready}", extra_tags=str(saved.uid))
        return redirect("record_edit", saved.uid)
    # The uid tells the device that it need no longer keep what was typed.
    done = "submitted for review" if action == "submit" else "saved"
    messages.success(request, f"{saved.label} is {done}.", extra_tags=str(saved.uid))
    return redirect(onward(request, saved.get_absolute_url()))


def _uploaded_rows(request: Request, record: Record) -> dict[str, str]:
    rows, upload = record.method.rows, request.FILES.get("rows_file")
    if not (rows and rows.pasted and upload):
        return {}
    try:
        pairs = read_pairs(read_bytes(upload.read(MOST_BYTES + 1)))
    except TableError as problem:
        if request.POST.get("action") == "preview":
            return {"rows_file_problem": str(problem)}
        raise Invalid({rows.name: f"{upload.name}: {problem}"}) from problem
    return {rows.name: "\n".join("\t".join(plain_text(value) for value in pair) for pair in pairs)}


def _page(
    request: Request,
    record: Record,
    entry: Entry | None,
    version: int,
    *,
    refusal: str = "",
    problems: dict[str, str] | None = None,
    stored: Record | None = None,
) -> HttpResponse:
    problems = (apply_entry(record, entry) if entry else {}) | (problems or {})
    sheet = _worked(record, problems)
    entry = {**entry_of(record), **(entry or {})}
    context = {
        "record": record,
        "is_new": not record.number,
        "version": version,
        "blocks": layout.entry_blocks(record, entry, problems),
        "summary": _summary(record, sheet.advice),
        "extras": {
            "tares": record.tares(),
            "presets": record.presets(),
            **layout.asking_rules(record),
            **record.entry_extras(),
        },
        "has_plot": record.PLOT_ON_PAPER or bool(record.method.rows and record.method.rows.pasted),
        "refusal": refusal,
        "stored": stored,
        "conflict": differences(record.registered, stored.outcome, record.outcome) if stored else [],
    }
    return render(request, "records/entry.html", context, status=409 if stored else 200)


def _worked(record: Record, problems: dict[str, str]) -> Sheet:
    sheet = evaluate_as_of_now(record)
    if problems:
        layout.withhold_pass(record)
    layout.wait_for_rows(record)
    return sheet


def _summary(record: Record, advice: list[str]) -> str:
    findings = record.outcome["findings"]
    context = {
        "record": record,
        "results": layout.key_results(record),
        "findings": [found for found in findings if found["code"] != INCOMPLETE],
        "missing": [found for found in findings if found["code"] == INCOMPLETE],
        "advice": advice,
    }
    return render_to_string("records/live_summary.html", context)


def _preview(record: Record, entry: Entry, *, with_plot: bool) -> HttpResponse:
    """The calculated lines and findings for what is typed so far. Nothing is saved."""
    problems = apply_entry(record, entry)
    rows = record.method.rows
    if rows and "rows_file_problem" in entry:
        problems[rows.name] = entry["rows_file_problem"]
    sheet = _worked(record, problems)
    shown = [row for block in layout.entry_blocks(record, entry, problems) for row in block.rows]
    plot = record.small_plot() if with_plot else ""
    return JsonResponse(
        {
            "printed": {cell.name: cell.printed for row in shown for cell in row.cells},
            "symbols": {row.line.column: row.line.symbol for row in shown},
            "units": {row.line.column: row.line.unit.key for row in shown if row.line.unit},
            "options": {row.line.column: row.cells[0].options for row in shown if row.line.shape == Shape.LINK},
            "messages": {row.line.column: row.messages for row in shown if row.messages},
            "flagged": [row.line.column for row in shown if row.flagged],
            "invalid": list(problems),
            "pasted": {rows.name: entry.get(rows.name, "")} if rows and rows.pasted else {},
            "summary": _summary(record, sheet.advice),
            "headline": " · ".join(filter(None, [record.headline, record.verdict.capitalize()])),
            "result": render_to_string("records/live_result.html", {"record": record}),
            "plot": data_uri(lettered(plot).encode(), "image/svg+xml") if plot else "",
        }
    )
