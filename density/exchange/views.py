"""Import and export pages."""

import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from density.earlier_records import who_approves
from density.exchange.exporting import sample_table, tables
from density.exchange.forms import AnswersForm, UploadForm
from density.exchange.parsing.files import WHAT, parse_file
from density.exchange.saving import layouts
from density.exchange.saving.importer import Import
from density.exchange.saving.prerequisites import PrerequisitesForm
from density.filters import LISTS, listed_records
from equipment.models import Item
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, STAFF
from labsite.files import read_stored, store
from labsite.jobs.models import Job
from labsite.jobs.running import start_job
from labsite.pages import PAGE_SIZE, download, file_name, posted
from labsite.projects.views import get_project
from labsite.records.life.refusals import Refused
from labsite.records.models import Family
from labsite.records.views.loading import whole_number
from labsite.records.working.entry import clean_text
from labsite.records.working.registry import KINDS, kinds_in, kinds_of
from labsite.tables.columns import Answers
from labsite.tables.heading_row import UNUSED, in_kg_m3
from labsite.tables.writing import csv_lines
from labsite.worksheet.units import SI, US

ASKED = ("area", "curve", "mold")
"""The lines on which a row does not simply take the only choice."""


@allow(*STAFF)
def import_upload(request: Request, what: str) -> HttpResponse:
    if what not in WHAT:
        raise Http404
    item = (
        get_object_or_404(Item, pk=whole_number(request.GET.get("item")), type="volutester")
        if what == "chart"
        else None
    )
    project = None if item else get_project(request, whole_number(request.GET.get("project")))
    form, title = UploadForm(posted(request), request.FILES or None), _title(what)
    if form.is_valid():
        source = {"upload": store("imports", form.cleaned_data["content"]), "name": form.cleaned_data["name"]}
        target = {"project": project and project.pk, "item": item and item.pk}
        return redirect(start_job(request.user, "import-preview", title, what=what, answers={}, **source, **target))
    kinds = kinds_in(project, Family.FIELD_TEST) if project and what == "tests" else []
    context = {"form": form, "title": title, "what": what, "project": project, "item": item, "kinds": kinds}
    return render(request, "exchange/upload.html", context)


@allow(*STAFF)
def import_preview(request: Request, uid: UUID) -> HttpResponse:
    job = get_object_or_404(Job, uid=uid, user=request.user, maker="import-preview", state=Job.State.DONE)
    asked, shown = job.arguments, json.loads(read_stored(job.file))
    project = get_project(request, asked["project"]) if asked["project"] else None
    kinds, adds = kinds_in(project, Family.FIELD_TEST) if project else [], "add" in request.POST
    needs = PrerequisitesForm(request.POST if adds else None, shown.get("prerequisites", {}), request.user, request.lab)
    if project and needs.is_valid() and needs.save(project, asked["name"]):
        return redirect(start_job(request.user, "import-preview", job.title, **asked))
    form = AnswersForm(None if adds else posted(request), initial=asked["answers"], what=asked["what"], kinds=kinds)
    if form.is_valid():
        again = _with_choices(asked, shown, request.POST, {name: form.cleaned_data[name] for name in form.changed_data})
        if "save" in request.POST and again == asked:
            return redirect(start_job(request.user, "import", job.title, **asked))
        if "save" in request.POST:
            messages.warning(request, "Your choices had changed, so the file is read again. Check it, then import.")
        return redirect(start_job(request.user, "import-preview", job.title, **again))
    page = Paginator(shown["rows"], PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"job": job, "form": form, "page": page, "unmapped": any(not name for _, name in shown["columns"])}
    context["file_problems"] = shown.get("file_problems", shown["problems"])
    context["has_choice"] = any(len(options) != 1 or name in ASKED for name, _, options, _ in shown["unnamed"])
    context |= {"needs": needs, "who": who_approves(request.user, {request.user.pk}, request.lab)}
    return render(request, "exchange/preview.html", shown | context)


def _with_choices(
    asked: dict[str, Any], shown: dict[str, Any], sent: QueryDict, changed: dict[str, str]
) -> dict[str, Any]:
    """Equal to `asked` unless something that was sent differs from what the preview showed."""
    answers: dict[str, Any] = {name: text for name, text in changed.items() if name in sent}
    allowed = {UNUSED, *dict(shown["choices"]), *map(in_kg_m3, dict(shown["choices"]))}
    left_out = [row for row, *_ in shown.get("bad_rows", []) if row in sent.getlist("leave-out")]
    if set(left_out) != set(asked["answers"].get("left_out", [])):
        answers["left_out"] = left_out
    mapping = {
        heading: chosen
        for number, (heading, name) in enumerate(shown["columns"])
        if (chosen := sent.get(f"column-{number}", "")) in allowed
        and in_kg_m3(chosen) != (in_kg_m3(name) if name in allowed else UNUSED)
    }
    if mapping:
        answers["mapping"] = asked["answers"].get("mapping", {}) | mapping
    defaults = {
        name: text for name, _, _, was in shown["unnamed"] if (text := clean_text(sent.get(f"use-{name}", was))) != was
    }
    return (
        asked
        | {"answers": asked["answers"] | answers}
        | ({"defaults": asked.get("defaults", {}) | defaults} if defaults else {})
    )


@allow(*STAFF)
@require_safe
def import_template(request: Request, what: str) -> HttpResponse:
    kind = KINDS.get(request.GET.get("method", ""))
    if what not in WHAT or (what == "tests" and kind not in kinds_of(Family.FIELD_TEST)):
        raise Http404
    units = US if request.GET.get("units") == US else SI
    rows = sample_table.template(units) if what == "samples" else tables.template(what, kind, units)
    name = file_name(f"{kind.key if kind else what}-template", "csv")
    return download("".join(csv_lines(rows)).encode(), name, "text/csv; charset=utf-8")


@allow(*STAFF)
@require_POST
def submit_drafts(request: Request, pk: int) -> HttpResponse:
    return redirect(start_job(request.user, "submit-drafts", "Submitting drafts", project=get_project(request, pk).pk))


@allow(*EVERYONE)
def export(request: Request, pk: int, what: str, extension: str) -> HttpResponseBase:
    """The list's own filter comes in the query string. CSV streams; the others go to the worker."""
    project = get_project(request, pk)
    if what not in (*LISTS, "all") or extension not in (("xlsx", "ags") if what == "all" else ("csv", "xlsx", "ags")):
        raise Http404
    if extension != "csv":
        asked = {"project": project.pk, "what": what, "format": extension, "filter": request.GET.urlencode()}
        return redirect(start_job(request.user, "export", f"Export of {project.number}", **asked))
    rows = tables.table(listed_records(request.user, project, what, request.GET), LISTS[what][0].FAMILY)
    disposition = content_disposition_header(True, file_name(f"{project.number}-{what}", "csv"))
    return StreamingHttpResponse(
        csv_lines(rows), content_type="text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )


@allow(*STAFF)
def import_samples_at_once(request: Request, pk: int) -> HttpResponse:
    """A program that posts a file here has it imported with no preview. The page's own form asks for one."""
    project, form = get_project(request, pk), UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        answers = Answers(units=project.units, ticked=project.methods)
        work = Import(
            request.user, parse_file("samples", form.cleaned_data["content"], answers, layouts.recall), project
        )
        try:
            added = work.save(form.cleaned_data["name"])
        except Refused as refusal:
            for line in str(refusal).splitlines():
                form.add_error("file", line)
        else:
            known = len(work.found.sheets) - added
            messages.success(request, f"{added} added as drafts, with their samples; {known} were here already.")
            return redirect("sample_list", pk)
    context = {"form": form, "title": _title("samples"), "what": "samples", "project": project}
    return render(request, "exchange/upload.html", context)


def _title(what: str) -> str:
    return f"Import: {WHAT[what].lower()}"
