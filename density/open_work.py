"""What is still open on a project, for the supervisor who is about to close it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from density.closeout.scope import Scope, names_of
from density.coverage.counting import ProjectCoverage
from density.coverage.quotas import CHECKS, quotas
from density.failures import open_and_unapproved
from density.methods.coverage import COMPLETE
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life import affected, reworking
from labsite.records.models import IN_FORCE, OPEN, Family, Record, State, Use
from labsite.records.models.record import SUMMARY, USABLE
from labsite.reports.models import Report, ReportEntry
from labsite.reports.standing import STANDS, with_standings
from proctor.models import Sample
from proctor.models.sample import wanted_words


class OpenItem(NamedTuple):
    label: str
    url: str
    detail: str


@dataclass(frozen=True)
class OpenGroup:
    title: str
    items: list[OpenItem]


def open_work(user: User, project: Project) -> list[OpenGroup]:
    """Only the groups that hold something, with the gravest first."""
    records, job = Record.objects.filter(project=project), ProjectCoverage(project)
    reports = with_standings(project.reports.filter(state__in=Report.LIVE).defer("changes", "as_issued").order_by("pk"))
    reported = ReportEntry.objects.filter(record=OuterRef("pk"), report__state__in=Report.LIVE)
    approved = records.filter(state=State.APPROVED)
    groups = {
        "Open failures": _failures(user, project),
        "Lots that are not complete": _lots(job),
        "Tests in no lot": _strays(job),
        "Quotas that are not met": _quotas(project),
        "Records under review": _listed(approved.filter(pk__in=affected.open_doubts().values("record"))),
        "Records still being checked": _listed(approved.filter(pk__in=reworking.approved_marks().values("record"))),
        "Revisions under way": _listed(records.filter(state__in=OPEN, replaces__isnull=False)),
        "Records waiting for review": _listed(records.filter(state=State.SUBMITTED, replaces=None)),
        "Drafts": _listed(records.filter(state=State.DRAFT, replaces=None)),
        "Samples waiting for tests": _samples(project),
        "Approved tests in no report": _listed(approved.filter(~Exists(reported), family=Family.FIELD_TEST)),
        "Reports that are not current": _reports(reports),
        "Final report": _final_report(job, reports),
    }
    return [OpenGroup(title, items) for title, found in groups.items() if (items := list(found))]


def fingerprint(groups: list[OpenGroup]) -> str:
    """It changes whenever the list does."""
    return hashlib.sha256(repr(groups).encode()).hexdigest()


def _item(record: Record, *more: str) -> OpenItem:
    return OpenItem(record.label, record.get_absolute_url(), " · ".join(filter(None, (record.subject, *more))))


def _listed(records: QuerySet) -> Iterator[OpenItem]:
    for record in records.only(*SUMMARY).order_by("family", "number"):
        yield _item(record, record.headline, record.verdict.capitalize())


def _failures(user: User, project: Project) -> Iterator[OpenItem]:
    approved, unapproved = open_and_unapproved(user)
    yield from (_item(each.test, each.test.headline, each.standing) for each in approved.filter(project=project))
    yield from (_item(test, "Not yet approved.") for test in unapproved.filter(project=project))


def _lots(job: ProjectCoverage) -> Iterator[OpenItem]:
    tests = reverse("test_list", args=[job.project.pk])
    for each in job.lots:
        if each.state != COMPLETE:
            chosen = f"lot={each.lot.pk}" if each.lot else f"area={each.area.pk}"
            first, more = each.reasons[:2], len(each.reasons) - 2
            words = [f"{each.label}.", *first, *[f"And {more} more."] * (more > 0)]
            yield OpenItem(each.full_name, f"{tests}?{chosen}", " ".join(words))


def _strays(job: ProjectCoverage) -> Iterator[OpenItem]:
    for labels, words in Scope(job).strays:
        yield OpenItem(labels, f"{reverse('test_list', args=[job.project.pk])}?lot=none", words)


def _quotas(project: Project) -> Iterator[OpenItem]:
    for quota in quotas(project):
        if not quota.is_met:
            page = "check_list" if quota.key == CHECKS else "area_list" if quota.required is None else "curve_list"
            yield OpenItem(quota.name, reverse(page, args=[project.pk]), quota.sentence)


def _samples(project: Project) -> Iterator[OpenItem]:
    samples, made = Sample.objects.filter(IN_FORCE, project=project, family=Family.SAMPLE), defaultdict(list)
    uses = Use.objects.filter(used__project=project, used__family=Family.SAMPLE, record__state__in=USABLE)
    for use in uses.select_related("record", "used").defer("record__outcome", "used__outcome"):
        made[use.used.lineage].append(use.record)
    for sample in samples.defer("outcome").order_by("number"):
        if wanted := sample.still_wanted(made[sample.lineage]):
            yield _item(sample, f"Waiting for: {wanted_words(wanted)}")


def _why_not_current(report: Report) -> str:
    """For a report that has its `standing`."""
    standing = report.standing  # type: ignore[attr-defined]
    if report.state == Report.State.PREPARING:
        return "Still being prepared"
    return "" if standing.word == STANDS and not standing.is_being_checked else standing.label


def _reports(reports: list[Report]) -> Iterator[OpenItem]:
    for report in reports:
        if why := _why_not_current(report):
            yield OpenItem(str(report), report.get_absolute_url(), f"{report.get_kind_display()} · {why}")


def _final_report(job: ProjectCoverage, reports: list[Report]) -> Iterator[OpenItem]:
    finals = [report for report in reports if report.kind == Report.Kind.FINAL and not _why_not_current(report)]
    covered = {lot.key for report in finals for lot in Scope.within(job, report.scope).lots}
    if left := [lot for lot in job.lots if lot.key not in covered]:
        words = f"There is no current final report{f' of {names_of(left)}' if finals else ''}."
        yield OpenItem("Reports", reverse("report_list", args=[job.project.pk]), words)
