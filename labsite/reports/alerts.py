"""Telling people that a report has gone into doubt: supervisors by themselves, and its recipients at their word."""

from collections import defaultdict

from django.db.models import QuerySet

from labsite import clock
from labsite.accounts.models import REVIEWERS, Lab, User, closed_addresses
from labsite.mail.blocks import Block
from labsite.mail.outbox import queue_mail, sends_mail
from labsite.records.life import reworking
from labsite.records.life.locking import locked
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import Family
from labsite.reports.models import MESSAGES, Report, ReportCheck

MOST_NAMED, MOST_RECORDS = 50, 10
NOT_YET_NOTIFIED = (
    "Anyone who scans the QR code now sees “Under review”. Recipients have not been notified: you can do that from "
    "the report's page."
)


def untold() -> QuerySet:
    """A project waits while its records are being compared, so that one change makes one e-mail."""
    busy = reworking.approved_marks().exclude(record__project=None).values("record__project")
    waiting = ReportCheck.objects.filter(mark__isnull=False).values("report__project")
    reports = Report.objects.flagged().filter(checked__supervisors_told=False)
    return reports.exclude(project__in=busy).exclude(project__in=waiting)


def tell_supervisors() -> bool:
    """Under the lock. Says whether there was anything to tell."""
    reports = list(untold().select_related("project").defer("changes", "as_issued").order_by("pk"))
    if reports and sends_mail():
        lab, more = Lab.current(), len(reports) - MOST_NAMED
        subject = f"{reports[0]} is under review" if len(reports) == 1 else f"{len(reports)} reports are under review"
        body = [Block("lead", subject)]
        for each in reports[:MOST_NAMED]:
            body.append(Block("paragraph", f"{each}, {each.project}\n{_why(each)}"))
            body.append(Block("link", f"Open report {each.label}", lab.link(each.get_absolute_url())))
        body += [Block("paragraph", f"And {more} more." if more > 0 else ""), Block("small", NOT_YET_NOTIFIED)]
        supervisors = User.objects.filter(role__in=REVIEWERS, is_active=True).exclude(email="")
        for address in sorted(set(supervisors.values_list("email", flat=True))):
            queue_mail(address, subject, body)
    if reports:
        ReportCheck.objects.filter(report__in=reports).update(supervisors_told=True)
    return bool(reports)


def recipients_of(report: Report) -> list[str]:
    """Those whom it was e-mailed to, and its project's distribution list, who may have had it by hand."""
    addresses = {*report.deliveries.values_list("email", flat=True)}
    addresses |= {*report.project.recipients.values_list("email", flat=True)}
    return sorted(addresses - closed_addresses(addresses))


def tested_material(report: Report) -> list[tuple[str, str]]:
    """The label and description of a lab report's sample or curve, at the revision that the report holds."""
    if not report.about:
        return []
    held = report.entries.filter(record__lineage=report.about.lineage).first()
    about = held.record if held else report.about
    return [(about.label, about.subject)]


def facts_of(report: Report) -> Block:
    dates = "Date" if report.since == report.until else "Dates"
    if report.about and report.about.family == Family.SAMPLE:
        dates = "Sampled"
    rows = [("Project", str(report.project)), ("Report", f"{report.label}, {report.get_kind_display()}")]
    rows += [("Covers", report.scope["title"])] if report.is_scoped else []
    return Block("facts", rows=[*rows, *tested_material(report), (dates, report.period)])


def tell_recipients(user: User, report: Report) -> int:
    """Once for each time that it goes into doubt. Returns how many were told."""
    if not user.reviews:
        raise Forbidden("Only a supervisor tells a report's recipients.")
    with locked() as lab:
        addresses = recipients_of(report) if sends_mail() else []
        if not Report.objects.flagged().filter(pk=report.pk).exists():
            raise Refused(f"{report} is not under review, so nobody was told.")
        if not addresses:
            raise Refused("There is nobody whom Hardpan can e-mail. Tell its recipients yourself.")
        if not ReportCheck.objects.filter(report=report, recipients_told_at=None).update(
            recipients_told_at=clock.now()
        ):
            return 0
        news = f"{lab.name} is reviewing it, and will send you the outcome. Contact the lab before you rely on it."
        _send(user, report, lab, addresses, "is under review", f"{news}\n\n{_why(report)}")
    return len(addresses)


def doubt_has_ended(report: Report) -> None:
    """An amendment and a voiding have their own e-mails."""
    check = ReportCheck.objects.filter(report=report)
    is_current = report.state == Report.State.CURRENT and not Report.objects.filter(replaces=report).exists()
    if is_current and sends_mail() and check.exclude(recipients_told_at=None).exists():
        lab = Lab.current()
        news = f"{lab.name} has finished its review of this report. It is current as issued."
        _send(report.issued_by, report, lab, recipients_of(report), "is current again", news)
    check.update(supervisors_told=False, recipients_told_at=None)


def _send(sender: User, report: Report, lab: Lab, addresses: list[str], what: str, news: str) -> None:
    body = [
        Block("lead", f"{report} {what}\n{news}"),
        facts_of(report),
        Block("button", "Check this report's status", lab.link(report.proof_path)),
    ]
    for address in addresses:
        queue_mail(address, f"{report} {what}: {report.project.name}", body, sender=sender)


def _why(report: Report) -> str:
    """With the records concerned, for those who hold the report."""
    labels = defaultdict(list)
    for doubt in report.doubts.select_related("record").defer("record__outcome").order_by("record__number"):
        labels[doubt.code].append(doubt.record.label)

    def named(found: list[str]) -> str:
        return ", ".join(found[:MOST_RECORDS]) + (" and others" if found[MOST_RECORDS:] else "")

    return "\n".join(f"{named(labels[code])}: {message}" for code, message in MESSAGES.items() if code in labels)
