"""Keeping each report's stored standing true: marking the reports that a change could touch, and comparing them."""

from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from labsite.records.life import reworking
from labsite.records.life.locking import current_mark, locked, note_marked
from labsite.records.models import Action, Family, Record, Use
from labsite.reports import alerts, statements
from labsite.reports.models import Report, ReportCheck, ReportDoubt, ReportEntry, Statement

DECISIVE = (Action.APPROVED, Action.REVISED, Action.DISCARDED, Action.VOIDED)
"""A report states nothing that any other move can make untrue."""


def mark(reports: Any) -> None:
    """`reports` gives their keys."""
    if ReportCheck.objects.filter(report__in=reports).update(mark=current_mark()):
        note_marked()


def mark_after_move(record: Record, action: str, **signal: Any) -> None:
    """Those that hold it, name it, name what it is made from, or cover its day."""
    if action in DECISIVE and record.project_id:
        own, live = {"record__lineage": record.lineage}, Q(report__state__in=Report.LIVE)
        made_from = Use.objects.filter(**own).values("used__lineage")
        named = Q(**own) | Q(about__lineage=record.lineage) | Q(record__lineage__in=made_from)
        covering = Report.objects.filter(project=record.project_id).covering(record.tested_on, record.tested_on)
        found = (
            ReportEntry.objects.filter(live, **own).values("report"),
            ReportDoubt.objects.filter(**own).values("report"),
            Statement.objects.filter(live, named, report__project=record.project_id).values("report"),
            *([covering.values("pk")] if record.verdict == "fail" else []),
        )
        mark(found[0].union(*found[1:], all=True))


def mark_after_doubt(record: Record, **signal: Any) -> None:
    held = Q(record=record)
    if record.family != Family.FIELD_TEST:
        users = Use.objects.filter(used__lineage=record.lineage).values("record")
        held = Q(record__in=users.union(Record.objects.filter(pk=record.pk).values("pk")))
    citing = Statement.objects.filter(about__lineage=record.lineage).values("report")
    mark(ReportEntry.objects.filter(held, report__state__in=Report.LIVE).values("report").union(citing, all=True))


def mark_with_its_companions(report: Report) -> None:
    """For one that comes into force or leaves it, since daily reports supply one another's failures."""
    others = Report.objects.filter(project=report.project_id).covering(report.since, report.until)
    others = others.none() if report.is_scoped else others
    mark(Report.objects.filter(Q(pk__in=others.values("pk")) | Q(pk__in=[report.pk, report.replaces_id or 0])))


def before_commit(stamp: UUID) -> None:
    if marked := list(Report.objects.filter(checked__mark=stamp).defer("changes")[: reworking.AT_ONCE]):
        for report in marked:
            _compare(report)
        alerts.tell_supervisors()


def check_next() -> bool:
    """The worker's chore."""
    if report := Report.objects.filter(checked__mark__isnull=False).only("pk").first():
        compare_now(report)
        return True
    if alerts.untold().exists():
        with locked():
            return alerts.tell_supervisors()
    return False


def compare_now(report: Report) -> None:
    with locked():
        _compare(Report.objects.defer("changes").get(pk=report.pk))


def catch_up(report: Report) -> bool:
    """With all that it rests on. It says False where that is too much for one request."""
    is_done = reworking.catch_up_under(vouched_for(report))
    if ReportCheck.objects.filter(report=report, mark__isnull=False).exists():
        compare_now(report)
    return is_done


def vouched_for(report: Report) -> QuerySet:
    """The records that it holds, and the retests that it cites."""
    cited = Record.objects.filter(lineage__in=report.statements.values("about__lineage")).values("pk")
    return Record.objects.filter(pk__in=report.entries.values("record").union(cited, all=True))


def _compare(report: Report) -> None:
    found = {each[:2] for each in statements.untruths(report)} if report.state in Report.LIVE else set()
    if found != set(report.doubts.values_list("code", "record")):
        report.doubts.all().delete()
        ReportDoubt.objects.bulk_create(ReportDoubt(report=report, code=code, record_id=key) for code, key in found)
        if not found:
            alerts.doubt_has_ended(report)
    ReportCheck.objects.filter(report=report).update(mark=None)


def check_earlier_reports(**signal: Any) -> None:
    """Draws up the statements of those that an earlier release issued, and compares every report that is in force."""
    for report in Report.objects.filter(checked=None, state__in=Report.LIVE).order_by("pk"):
        statements.write_statements(report)
        ReportCheck.objects.create(report=report)
    for report in Report.objects.filter(state__in=Report.LIVE).defer("changes").order_by("pk").iterator():
        _compare(report)
