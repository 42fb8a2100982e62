"""Issuing final reports and lot letters."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID, uuid5

from django.db.models import QuerySet
from django.urls import reverse

from density.closeout.scope import Scope, names_of
from density.coverage.counting import LotCoverage, ProjectCoverage
from density.methods.coverage import COMPLETE
from labsite.accounts.models import User
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.progress import counted
from labsite.projects.models import Project
from labsite.records.life.refusals import Refused
from labsite.reports import issuing, snapshot
from labsite.reports.models import Report

ALL_LETTERS = "lot-letters"
WORDS = ("narrative", "opinion", "exception", "worksheets")
"""What the engineer adds to a report's scope. `exception` is the reason for issuing it with something open."""


def draft(user: User, kind: str, scope: Scope, words: Mapping[str, Any], **more: Any) -> Report:
    """It is not saved. `more` may have its `uid`, and the report that it `replaces` with the `reason`."""
    stored = scope.as_stored() | {name: words[name] for name in WORDS if words.get(name)}
    return Report(project=scope.job.project, kind=kind, scope=stored, issued_by=user, **more)


def issue(report: Report, seen: str | None = None) -> Report:
    """`seen` is the fingerprint of the open items that the engineer was shown."""

    def prepare(report: Report) -> None:
        scope = Scope.of(report.project, report.scope)
        if not report.scope.get("opinion"):
            raise Refused("Give your opinion. Hardpan never writes one.")
        if other := None if report.replaces else same_work(report).first():
            raise Refused(f"{other} already covers this work. Amend it, or void it first.")
        if not scope.open_items:
            report.scope.pop("exception", None)
        elif seen not in (None, scope.fingerprint):
            raise Refused("What is still open has changed since this page was opened. Read the list again.")
        elif not report.scope.get("exception"):
            name, why = scope.open_items[0]
            raise Refused(f"{name}: {why} Finish the work, or give your reason for issuing this now.")

    return issuing.issue_scoped(report, prepare)


def same_work(report: Report) -> QuerySet:
    """The reports in force that it would repeat. There may be any number of interim reports."""
    others = report.project.reports.filter(kind=report.kind, state__in=Report.LIVE).exclude(kind=Report.Kind.INTERIM)
    chosen = report.scope["areas"], report.scope["lots"]
    same = [key for key, scope in others.values_list("pk", "scope") if (scope["areas"], scope["lots"]) == chosen]
    return others.filter(pk__in=same).order_by("-number")


def letters_in_force(project: Project) -> dict[int, Report]:
    """By each lot's key."""
    letters = project.reports.filter(kind=Report.Kind.LETTER, state__in=Report.LIVE).defer("changes", "as_issued")
    return {letter.scope["lots"][0]: letter for letter in letters.order_by("number")}


def awaiting_letters(job: ProjectCoverage) -> list[LotCoverage]:
    """The complete lots that have no letter."""
    have = letters_in_force(job.project)
    return [lot for lot in job.lots if lot.lot and lot.state == COMPLETE and lot.lot.pk not in have]


@maker(ALL_LETTERS)
def issue_letters(task: Job) -> Product:
    """For the lots that the engineer was shown. One that has stopped being complete since then is refused."""
    asked, job = task.arguments, Scope.of(Project.objects.get(pk=task.arguments["project"]), {}).job
    lots = [(lot, lot.lot.pk) for lot in job.lots if lot.lot and lot.lot.pk in asked["lots"]]
    issued: list[LotCoverage] = []
    refusals: dict[str, list[LotCoverage]] = {}
    for lot, key in counted(lots, task.report_progress):
        scope, uid = Scope(job, lot_keys=frozenset([key])), uuid5(UUID(asked["uid"]), str(key))
        try:
            issue(draft(task.user, Report.Kind.LETTER, scope, asked["words"], uid=uid))
            issued.append(lot)
        except Refused as refusal:
            refusals[str(refusal)] = [*refusals.get(str(refusal), []), lot]
    said = [f"{len(issued)} letter{' is' if len(issued) == 1 else 's are'} issued: {names_of(issued)}."] * bool(issued)
    said += [f"No letter is issued for {names_of(own)}. {why}" for why, own in refusals.items()]
    if not issued:
        raise Refused(" ".join(said) or "Those lots no longer exist.")
    return Product(next_url=reverse("report_list", args=[job.project.pk]), message=" ".join(said))


snapshot.SCOPES.update(dict.fromkeys(Report.SCOPED, lambda report: Scope.of(report.project, report.scope).tests()))
