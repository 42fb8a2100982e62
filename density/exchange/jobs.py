"""Imports and the larger exports, as background jobs."""

import json
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from django.urls import reverse

from density import earlier_records  # noqa: F401 (it registers the job that follows an import)
from density.exchange.exporting import sample_table, tables
from density.exchange.exporting.ags import ags_text
from density.exchange.parsing.files import parse_file
from density.exchange.saving import layouts
from density.exchange.saving.importer import Import
from density.exchange.saving.preview import preview
from density.filters import listed_records
from equipment.models import Item
from labsite.files import read_stored
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.pages import file_name
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, Record, Stage, State
from labsite.tables.columns import Answers
from labsite.tables.writing import xlsx_bytes

SUBMITTED_FIRST: dict[str, int] = {Family.SAMPLE: 0, Family.INDEX_TEST: 1, Family.CURVE: 2}
"""Each rests on those before it."""


def project_file(project: Project, records: QuerySet, extension: str) -> bytes:
    if extension == "ags":
        return ags_text(project, records).encode("ascii")
    sheets = {"Field tests": Family.FIELD_TEST, "Curves": Family.CURVE}
    held = {title: family for title, family in sheets.items() if records.filter(family=family).exists()} or sheets
    filled = {title: tables.table(records, family) for title, family in held.items()}
    has_index_tests = records.filter(family=Family.INDEX_TEST).exists()
    return xlsx_bytes(filled | ({"Index tests": sample_table.table(records)} if has_index_tests else {}))


@maker("export")
def export(job: Job) -> Product:
    asked = job.arguments
    project = Project.objects.get(pk=asked["project"])
    records = listed_records(job.user, project, asked["what"], QueryDict(asked["filter"]))
    return Product(
        file_name(f"{project.number}-{asked['what']}", asked["format"]), project_file(project, records, asked["format"])
    )


def _import(job: Job) -> Import:
    asked: dict[str, Any] = job.arguments
    project, item = Project.objects.filter(pk=asked["project"]).first(), Item.objects.filter(pk=asked["item"]).first()
    units, ticked = (project.units, project.methods) if project else ("", ())
    answers = Answers(**asked["answers"], units=units, ticked=ticked)
    return Import(
        job.user,
        parse_file(asked["what"], read_stored(asked["upload"]), answers, layouts.recall),
        project,
        item,
        asked.get("defaults", {}),
    )


@maker("import-preview")
def work_preview(job: Job) -> Product:
    shown = json.dumps(preview(_import(job), job.report_progress)).encode()
    return Product("preview.json", shown, next_url=reverse("import_preview", args=[job.uid]))


@maker("import")
def save(job: Job) -> Product:
    work = _import(job)
    added = work.save(job.arguments["name"], job.report_progress)
    what, project = job.arguments["what"], job.arguments["project"]
    if what == "chart":
        after = reverse("item", args=[job.arguments["item"]])
    elif what == "samples":
        after = reverse("sample_list", args=[project])
    else:
        after = f"{reverse('test_list' if what == 'tests' else 'curve_list', args=[project])}?state=draft"
    said = [f"{added} added as {'a draft' if added == 1 else 'drafts'}.", *work.what_else()]
    return Product(next_url=after, message=" ".join(said))


@maker("submit-drafts")
def submit_drafts(job: Job) -> Product:
    """One move each, since an import can leave thousands."""
    own = Record.objects.filter(project=job.arguments["project"], technician=job.user, state=State.DRAFT)
    ready = own.filter(stage=Stage.READY)
    drafts, done = list(ready.order_by("number").only("uid", "version", "family")), 0
    drafts.sort(key=lambda draft: SUBMITTED_FIRST.get(draft.family, len(SUBMITTED_FIRST)))
    for number, draft in enumerate(drafts, 1):
        try:
            moves.submit(job.user, draft, draft.version)
            done += 1
        except Refused:
            continue
        job.report_progress(number / len(drafts))
    message = f"{done} submitted." + (f" Drafts that are not finished: {left}." if (left := own.count()) else "")
    families = {draft.family for draft in drafts}
    after = "sample_list" if Family.SAMPLE in families and Family.FIELD_TEST not in families else "test_list"
    return Product(next_url=reverse(after, args=[job.arguments["project"]]), message=message)
