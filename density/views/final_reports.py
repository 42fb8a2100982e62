"""Writing and issuing a final report, a lot's letter, or the letters of all complete lots."""

from io import BytesIO
from typing import Any
from uuid import UUID
from zipfile import ZipFile

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from density.closeout import letters, wording
from density.closeout.forms import LetterForm
from density.closeout.scope import Scope, names_of
from density.coverage.counting import ProjectCoverage
from density.methods.coverage import COMPLETE
from density.models import Lot, Wording
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.files import read_stored
from labsite.jobs.running import start_job
from labsite.mail.outbox import sends_mail
from labsite.pages import download, file_name, posted
from labsite.projects.views import get_project
from labsite.records.life.refusals import Refused
from labsite.records.views.loading import whole_number
from labsite.reports import issuing
from labsite.reports.models import Report
from labsite.reports.standing import STANDS, with_standings
from labsite.reports.views import get_report

OF_A_LETTER = ("kind", "worksheets")


@allow(*REVIEWERS)
def final_report(request: Request, pk: int) -> HttpResponse:
    """The address names the areas and lots that it covers."""
    job = Scope.of(get_project(request, pk), {}).job
    areas, lots = ({whole_number(each) for each in request.GET.getlist(name)} for name in ("area", "lot"))
    known = {lot.pk for area, own in job.divided.items() for lot in own if area not in areas}
    scope = Scope(job, frozenset(areas & job.areas.keys()), frozenset(lots & known))
    if (areas or lots) and scope.is_whole:
        raise Http404
    choices = [(area, job.divided.get(area.pk, [])) for area in job.areas.values()]
    return _write(request, scope, Report.Kind.FINAL, "Final report", choices=choices)


@allow(*REVIEWERS)
def lot_letter(request: Request, pk: int, lot: int) -> HttpResponse:
    project = get_project(request, pk)
    found = get_object_or_404(Lot, pk=lot, area__project=project)
    if request.method != "POST" and (letter := letters.letters_in_force(project).get(lot)):
        return redirect(letter)
    scope = Scope.of(project, {"lots": [lot]})
    return _write(request, scope, Report.Kind.LETTER, f"Letter for {found}")


@allow(*REVIEWERS)
def closeout_amend(request: Request, uid: UUID) -> HttpResponse:
    old = get_report(request, uid)
    if not old.is_scoped:
        return redirect(old)
    return _write(request, Scope.of(old.project, old.scope), old.kind, f"Amend report {old.label}", old=old)


def _write(
    request: Request, scope: Scope, kind: str, title: str, old: Report | None = None, **more: Any
) -> HttpResponse:
    without = {*(OF_A_LETTER if kind == Report.Kind.LETTER else ()), "kind" if old else "reason"}
    initial = {name: old.scope.get(name) for name in ("narrative", "opinion", "worksheets")} if old else {}
    form = LetterForm(posted(request), initial=initial, without=tuple(without))
    if "preview" in request.POST and old:
        form.fields["reason"].required = False
    if form.is_valid():
        typed = form.cleaned_data
        amending = {"replaces": old, "reason": typed["reason"]} if old else {}
        report = letters.draft(request.user, typed.get("kind", kind), scope, typed, uid=typed["uid"], **amending)
        try:
            if "preview" in request.POST:
                return _preview(request, report, scope)
            report = letters.issue(report, typed["seen"])
            form.keep_wording()
            return redirect(report)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        scope = Scope.of(report.project, report.scope)
    context = {"title": title, "scope": scope, "seen": scope.fingerprint, "open_items": scope.open_items, "old": old}
    return _page(request, scope.job, form, context | more)


def _preview(request: Request, report: Report, scope: Scope) -> HttpResponse:
    _check_wording(report, scope)
    asked = {"project": report.project_id, "kind": report.kind, "scope": report.scope}
    return redirect(start_job(request.user, "closeout-preview", f"Preview for {report.project.number}", **asked))


def _check_wording(report: Report, scope: Scope) -> None:
    """Before a job starts, so that a refusal comes back to the form with all that was typed."""
    facts = wording.facts_of(report, scope, issuing.dated_contents(report))
    for name in ("narrative", "opinion"):
        wording.filled(report.scope.get(name, ""), facts)


@allow(*REVIEWERS)
def lot_letters(request: Request, pk: int) -> HttpResponse:
    job = ProjectCoverage(get_project(request, pk))
    ready, form = (
        letters.awaiting_letters(job),
        LetterForm(posted(request), without=(*OF_A_LETTER, "reason", "exception")),
    )
    keys = [lot.lot.pk for lot in ready if lot.lot]
    if form.is_valid():
        typed = form.cleaned_data
        shown = [key for key in keys if str(key) in typed["seen"].split()]
        try:
            if not shown:
                raise Refused("None of the lots that this page showed is complete and still without a letter.")
            first = Scope(job, lot_keys=frozenset(shown[:1]))
            report = letters.draft(request.user, Report.Kind.LETTER, first, typed)
            if "preview" in request.POST:
                return _preview(request, report, first)
            _check_wording(report, first)
            form.keep_wording()
            words = {name: typed[name] for name in ("narrative", "opinion")}
            asked = {
                "project": pk,
                "lots": [whole_number(key) for key in typed["seen"].split()],
                "uid": str(typed["uid"]),
            }
            return redirect(
                start_job(
                    request.user, letters.ALL_LETTERS, f"Lot letters for {job.project.number}", words=words, **asked
                )
            )
        except Refused as refusal:
            form.add_error(None, str(refusal))
    have = letters.letters_in_force(job.project)
    lettered = [lot for lot in job.lots if lot.lot and lot.lot.pk in have]
    context = {
        "title": "Lot letters",
        "is_batch": True,
        "ready": ready,
        "ready_names": names_of(ready),
        "lettered": lettered,
        "lettered_names": names_of(lettered),
        "unfinished": [lot for lot in job.lots if lot.lot and lot.state != COMPLETE and lot not in lettered],
        "seen": " ".join(map(str, keys)),
    }
    return _page(request, job, form, context)


def _page(request: Request, job: ProjectCoverage, form: LetterForm, context: dict[str, Any]) -> HttpResponse:
    wordings: list[Any] = list(Wording.objects.values("name", "narrative", "opinion"))
    for kind in Report.SCOPED:
        if last := job.project.reports.filter(kind=kind).only("label", "scope").order_by("number").last():
            words = {name: last.scope.get(name, "") for name in ("narrative", "opinion")}
            wordings.append({"name": f"As in {Report.Kind(kind).label.lower()} {last.label}", **words})
    common = {"project": job.project, "form": form, "wordings": wordings, "has_mail": sends_mail()}
    return render(request, "density/closeout.html", context | common)


@allow(*EVERYONE)
@require_safe
def lot_letters_zip(request: Request, pk: int) -> HttpResponse:
    """Each is the very file that was issued. One that is under review is left out, and a note names it."""
    project = get_project(request, pk)
    issued = project.reports.filter(kind=Report.Kind.LETTER, state=Report.State.CURRENT).defer("changes", "as_issued")
    with ZipFile(content := BytesIO(), "w") as archive:
        left_out = []
        for letter in with_standings(issued.order_by("number")):
            if letter.standing.word == STANDS and not letter.standing.is_being_checked:
                archive.writestr(letter.file_name, read_stored(letter.file))
            else:
                left_out.append(f"{letter}, {letter.scope['title']}: {letter.standing.label}\n")
        if left_out:
            archive.writestr("Not included.txt", "".join(left_out))
    return download(content.getvalue(), file_name(f"{project.number}-lot-letters", "zip"), "application/zip")
