"""Issuing, amending and voiding reports.

Issuing fixes a report's number and contents at once. The worker then renders it, and `complete` makes it current.
"""

import hashlib
from collections.abc import Callable
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Exists, Max, Min, OuterRef, Q, QuerySet

from labsite import clock
from labsite.accounts.models import User
from labsite.files import store
from labsite.history import chain
from labsite.jobs.models import Job
from labsite.jobs.running import start_job
from labsite.pdf.signing import check_certificate
from labsite.projects.models import Project
from labsite.records.life import affected, moves, reworking, storing
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import OPEN, Action, Event, Family, Record, State, Use
from labsite.records.working.changes import differences
from labsite.reports import checking, delivery, legibility, sealing, snapshot, statements
from labsite.reports.models import RETEST_IN_DOUBT, Report, ReportCheck, ReportEntry

RENDER = "report"
COMPOSERS: dict[str, Callable[..., bytes]] = {}
"""By a report's kind, where an app lays that kind out itself."""
REPORTED = (Family.FIELD_TEST, Family.VISIT)
MOST_CAUGHT_UP = 300
BEING_CHECKED = "A recent change to what this report relies on is still being checked. Try again in a minute."
IF_IN_DOUBT = {
    "doubted": "{} is under review, since what it relies on has changed. First revise or keep each affected record: "
    "the home page lists them.",
    RETEST_IN_DOUBT: "The retest that closes {} is being revised, or relies on something that has changed. "
    "First revise or keep that retest.",
}


def contents(project: Project, kind: str, since: date | None, until: date, only: Any = None) -> QuerySet:
    """The approved tests and visits of those days, and the curves that they rest on. A book has every curve."""
    approved = project.records.filter(state=State.APPROVED, tested_on__range=(since or date.min, until))
    tests = approved.filter(only or Q(), family__in=REPORTED)
    used = Use.objects.filter(record__in=tests, used__family=Family.CURVE).values("used")
    own = approved.filter(family__in=[*REPORTED, Family.CURVE]) if kind == Report.Kind.BOOK else tests
    return Record.objects.filter(Q(pk__in=own.values("pk")) | Q(pk__in=used))


class AlreadyReported(Refused):
    """Other reports hold some of these days. Amend one of them, or issue a supplement."""

    def __init__(self, reports: list[Report], new_tests: int) -> None:
        names = " and ".join(map(str, reports))
        super().__init__(
            f"{names} already {'covers' if len(reports) == 1 else 'cover'} those days. Nothing was issued."
        )
        self.reports, self.new_tests = reports, new_tests


def contents_of(report: Report) -> QuerySet:
    """What it would hold if it were issued now. A test stands in one daily report, so that no two can disagree."""
    if report.about:
        return report.about.specific().current().reported_together()  # type: ignore[no-any-return]
    if report.is_scoped:
        tests = snapshot.tests_of_its_days(report).values("pk")
        return contents(report.project, report.kind, None, date.max, Q(pk__in=tests))
    elsewhere = ReportEntry.objects.filter(report__in=snapshot.companions(report), report__kind=Report.Kind.DAILY)
    own = ReportEntry.objects.filter(report__in=[report.pk or 0, report.replaces_id or 0]).values("record__lineage")
    day = OuterRef("tested_on")
    held = elsewhere.filter(record__lineage=OuterRef("lineage"), report__since__lte=day, report__until__gte=day)
    return contents(report.project, report.kind, report.since, report.until, Q(lineage__in=own) | ~Exists(held))


def issue(
    user: User,
    project: Project,
    kind: str,
    since: date | None,
    until: date,
    uid: UUID,
    *,
    supplement: bool = False,
    comment: str = "",
) -> Report:
    """`uid` comes with the form, so that sending it twice issues one report."""
    _check_role(user)
    check_certificate()
    report = Report(uid=uid, project=project, kind=kind, since=since, until=until, issued_by=user)
    _catch_up(report)
    with moves.locked():
        if again := project.reports.filter(uid=uid).first():
            return again
        if Report.objects.filter(uid=uid).exists():
            raise Refused("This form has already issued a report of another project. Open the page anew.")
        _catch_up(report, reworking.FOR_A_PAGE)
        records, others = contents_of(report), list(snapshot.companions(report))
        new_tests = records.filter(family__in=REPORTED).count() if kind == Report.Kind.DAILY else 0
        if others and not (supplement and new_tests):
            raise AlreadyReported(others, new_tests)
        if not records.exists():
            raise Refused("No approved test or visit falls on those days, so there is nothing to report.")
        return _begin(report, records, moves.checked_reason(comment, ""))


def issue_about(user: User, record: Record, comment: str = "") -> Report:
    """A lab report. One that already holds the record is amended, not issued again."""
    _check_role(user)
    check_certificate()
    with moves.locked():
        record = record.specific()
        records = record.reported_together()
        if not (record.REPORTED_ALONE and record.project and records.filter(pk=record.pk).exists()):
            raise Refused("A lab report is of an approved sample or curve.")
        entries = {"entries__record__lineage__in": records.values("lineage"), "state__in": Report.LIVE}
        if other := record.project.reports.filter(kind=Report.Kind.LAB, **entries).first():
            raise Refused(f"{other} already reports this. Amend it, to add or correct anything.")
        about = records.filter(family=Family.SAMPLE).first() or record
        scope = {"project": record.project, "about": about, "since": about.tested_on, "until": about.tested_on}
        return _begin(Report(kind=Report.Kind.LAB, issued_by=user, **scope), records, moves.checked_reason(comment, ""))


def issue_scoped(report: Report, prepare: Callable[[Report], None]) -> Report:
    """A report on chosen work, or the amendment of one. It is not yet saved, and its `uid` comes with the form.

    `prepare` runs under the lock, when all that the report rests on is up to date. It may raise `Refused`.
    """
    _check_role(report.issued_by)
    check_certificate()
    _catch_up(report)
    with moves.locked():
        if again := Report.objects.filter(Q(uid=report.uid) | Q(replaces=report.replaces_id or 0)).first():
            if again.uid != report.uid or again.project != report.project:
                raise Refused(f"{again} has been issued meanwhile. Nothing more was issued.")
            if again.kind != report.kind or any(
                report.scope.get(it) != again.scope.get(it) for it in ("narrative", "opinion")
            ):
                raise Refused(f"This form has already issued {again}. Amend that report to change its words.")
            return again
        _catch_up(report, reworking.FOR_A_PAGE)
        if report.replaces:
            report.reason = moves.checked_reason(report.reason, "Say why the report is amended.")
            report.changes = changes_since(_current(report.replaces, "amended"))
        records = dated_contents(report)
        prepare(report)
        return _begin(report, records, "")


def dated_contents(report: Report) -> QuerySet:
    """Those of a report on chosen work, which takes its dates from their tests."""
    records = contents_of(report)
    days = records.filter(family=Family.FIELD_TEST).aggregate(since=Min("tested_on"), until=Max("tested_on"))
    if days["until"] is None:
        raise Refused("That work has no approved test, so there is nothing to report.")
    report.since, report.until = days["since"], days["until"]
    return records


def amend(user: User, old: Report, reason: str, comment: str = "") -> Report:
    """Reports the same days as they stand now. The old comment is not kept, since it may speak of what has changed."""
    _check_role(user)
    if old.is_scoped:
        raise Refused("Its narrative and opinion must be read again. Amend it from the link on its page.")
    check_certificate()
    _catch_up(old)
    with moves.locked():
        if again := Report.objects.filter(replaces=old).first():
            return again
        old = _current(old, "amended")
        reason = moves.checked_reason(reason, "Say why the report is amended.")
        _catch_up(old, reworking.FOR_A_PAGE)
        scope = {name: getattr(old, name) for name in ("project", "kind", "about", "since", "until")}
        report = Report(**scope, issued_by=user, replaces=old, reason=reason, changes=changes_since(old))
        return _begin(report, contents_of(report), moves.checked_reason(comment, ""))


def void(user: User, report: Report, reason: str) -> None:
    _check_role(user)
    with moves.locked() as lab:
        report = _current(report, "voided")
        if Report.objects.filter(replaces=report).exists():
            raise Refused("An amendment of this report is being prepared.")
        report.void_reason = moves.checked_reason(reason, "Say why the report is void.")
        Report.objects.filter(pk=report.pk).update(state=Report.State.VOID, void_reason=report.void_reason)
        chain.seal(sealing.VOIDINGS, [report])
        checking.mark_with_its_companions(report)
        delivery.withdraw_unsent(report)
        delivery.tell_of_voiding(report, lab)


def start_rendering(user: User, report: Report) -> Job:
    return start_job(user, RENDER, str(report), report=report.pk)


def complete(report: Report, content: bytes) -> None:
    """Stores the bytes for good, replaces the old report and queues the e-mail, all or nothing."""
    made = {"file": store("reports", content), "size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
    with moves.locked() as lab:
        if Report.objects.filter(pk=report.pk, state=Report.State.PREPARING).update(state=Report.State.CURRENT, **made):
            Report.objects.filter(amendment=report).update(state=Report.State.SUPERSEDED)
            report.refresh_from_db()
            chain.seal(sealing.FILES, [report])
            if report.replaces:
                checking.mark_with_its_companions(report)
                delivery.withdraw_unsent(report.replaces)
            delivery.send(report, lab)


def changes_since(report: Report) -> list[dict[str, Any]]:
    """What an amendment would say differently."""
    then = Record.objects.filter(report_entries__report=report)
    now = contents_of(report)
    gone = {record.lineage: record for record in then.exclude(pk__in=now.values("pk"))}
    changes, held = [], set(then.values_list("lineage", flat=True))
    for record in now.exclude(pk__in=then.values("pk")).order_by("family", "number"):
        old = gone.pop(record.lineage, None) or (
            then.filter(lineage=record.lineage).first() if record.lineage in held else None
        )
        why = f"Revised: {_reasons(record, old)}" if old else "Added: it was not in the earlier report."
        lines = differences(record.registered, old.outcome, record.outcome) if old else []
        changes.append({"label": record.label, "why": why, "lines": [list(line) for line in lines]})
    for record in gone.values():
        latest = record.current()
        voided = latest.events.filter(action=Action.VOIDED).first()
        whose, what = ("this work", "location") if report.is_scoped else ("these days", "date")
        why = f"Void: {voided.reason}" if voided else f"Removed: no test of {whose} rests on it, or its {what} changed."
        changes.append({"label": record.label, "why": why, "lines": []})
    in_both = now.filter(pk__in=then.values("pk"))
    reopened = Event.objects.filter(record__in=in_both, action=Action.REOPENED, pk__gt=report.last_event).order_by("pk")
    news = [(event.record.label, f"Its failure was reopened. {event.reason}") for event in reopened]
    told = {event.record_id for event in reopened}
    untrue = [
        found for found in statements.untruths(report) if found.subject or (found.words and found.record not in told)
    ]
    news += [(found.subject or Record.objects.get(pk=found.record).label, found.words) for found in untrue]
    news += affected.kept_words(in_both, after=report.last_event)
    return changes + [{"label": label, "why": why, "lines": []} for label, why in news]


def _reasons(record: Record, old: Record) -> str:
    between = Record.objects.filter(lineage=record.lineage, revision__range=(old.revision + 1, record.revision))
    return " ".join(between.exclude(approved_at=None).order_by("revision").values_list("revision_reason", flat=True))


def _catch_up(report: Report, most: int = MOST_CAUGHT_UP) -> None:
    """With all that it would hold, name or cite. It is called before the lock too, to keep that short."""
    records: QuerySet = Record.objects.filter(project=report.project)
    if report.about:
        records = contents_of(report)
    elif report.kind == Report.Kind.DAILY:
        records = records.filter(tested_on__range=(report.since or date.min, report.until))
    if not reworking.catch_up_under(records, most):
        raise Refused(BEING_CHECKED)


def _begin(report: Report, records: QuerySet, comment: str) -> Report:
    if revision := Record.objects.filter(replaces__in=records.values("pk"), state__in=OPEN).first():
        raise Refused(f"{revision.label} is not approved yet. Approve or discard it first.")
    report.number = (report.project.reports.aggregate(last=Max("number"))["last"] or 0) + 1
    report.label, report.issued_at = f"{report.project.number}-R{report.number}", clock.now()
    storing.note_reported_failures(snapshot.tests_of_its_days(report))
    report.as_issued, report.last_event = snapshot.take(report, records, comment), affected.last_event()
    legibility.check_printable(report, records)
    report.save()
    ReportEntry.objects.bulk_create(
        ReportEntry(report=report, record_id=key, was_current=state == State.APPROVED)
        for key, state in records.values_list("pk", "state")
    )
    statements.write_statements(report)
    _check_that_it_stands(report)
    ReportCheck.objects.create(report=report)
    checking.mark_with_its_companions(report)
    report.chain_head = chain.seal(sealing.ISSUES, [report])[0].link
    report.save(update_fields=["chain_head"])
    start_rendering(report.issued_by, report)
    return report


def _check_that_it_stands(report: Report) -> None:
    if not reworking.catch_up_under(checking.vouched_for(report)):
        raise Refused(BEING_CHECKED)
    for found in statements.untruths(report):
        if found.code in IF_IN_DOUBT:
            raise Refused(IF_IN_DOUBT[found.code].format(Record.objects.get(pk=found.record).label))


def _check_role(user: User) -> None:
    if not user.reviews:
        raise Forbidden("Only a supervisor issues reports.")


def _current(report: Report, done: str) -> Report:
    report = Report.objects.get(pk=report.pk)
    if report.state != Report.State.CURRENT:
        raise Refused(f"{report} is {report.state}. Only a current report can be {done}.")
    return report
