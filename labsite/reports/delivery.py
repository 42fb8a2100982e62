"""E-mailing reports. An address gets each report once."""

from typing import Any

from django.db.models import QuerySet

from labsite.accounts.models import Lab, closed_addresses
from labsite.mail.blocks import Block
from labsite.mail.models import Mail
from labsite.mail.outbox import queue_mail, sends_mail, withdraw
from labsite.regions import with_regional_dates
from labsite.reports.alerts import facts_of, recipients_of, tested_material
from labsite.reports.models import Delivery, Report, ReportCheck
from labsite.reports.standing import standing_of

# Mail servers commonly refuse 25 MB, and encoding adds a third.
MOST_ATTACHED_BYTES = 15 * 1024 * 1024


def not_yet_sent(report: Report) -> list[str]:
    """Of the distribution list, and of all who had a report that this one replaces."""
    addresses = set(report.project.recipients.values_list("email", flat=True))
    earlier = report.replaces
    while earlier:
        addresses |= set(earlier.deliveries.values_list("email", flat=True))
        earlier = earlier.replaces
    return sorted(addresses - closed_addresses(addresses) - set(report.deliveries.values_list("email", flat=True)))


def send(report: Report, lab: Lab) -> None:
    """Inside a locked transaction. With no mail server it queues nothing."""
    if not sends_mail():
        return
    attached = report.size <= MOST_ATTACHED_BYTES
    subject, body = _message(report, lab, attached)
    attachment = {"attachment": report.file, "attachment_name": report.file_name} if attached else {}
    for address in not_yet_sent(report):
        mail = queue_mail(address, subject, body, sender=report.issued_by, secret=False, **attachment)
        Delivery.objects.create(report=report, email=address, mail=mail)


def body_with_link(mail: Mail, **signal: Any) -> list[Block]:
    """For a report that the mail server will not carry."""
    delivery = Delivery.objects.filter(mail=mail).first() if mail.attachment else None
    lab = Lab.current()
    with lab.localized():
        return _message(delivery.report, lab, attached=False)[1] if delivery else []


def _message(report: Report, lab: Lab, attached: bool) -> tuple[str, list[Block]]:
    standing = standing_of(report)
    doubt = " ".join([standing.sentence, *(reason.message for reason in standing.reasons)]) if standing.reasons else ""
    results = report.as_issued.get("more", {}).get("results", [])
    failures = report.as_issued.get("left_out_failures", [])
    left_out = [
        f"Failed but not included ({each['why']}): {each['label']}, {each['place']}. "
        f"{with_regional_dates(each.get('standing', ''))}".strip()
        for each in failures
    ]
    title = f"{'Amended report' if report.replaces else 'Report'} {report.label}"
    where = "The PDF is attached." if attached else "The PDF is too large to attach. Download it, or ask us for a copy."
    body = [
        Block("warning", doubt),
        Block("warning", f"This replaces report {report.replaces.label}. {report.reason}" if report.replaces else ""),
        Block("lead", "\n".join([*(results or [title]), *left_out])),
        Block("paragraph", f"{lab.name} has issued report {report.label}. {where}"),
        facts_of(report),
        Block("paragraph", report.as_issued.get("comment", "")),
        Block("button", "" if attached else "Sign in to download the report", lab.link(report.get_absolute_url())),
        Block("link", "Check that this report is still current", lab.link(report.proof_path)),
        Block("small", f"SHA-256 of the PDF: {report.sha256}"),
    ]
    still_open = report.as_issued.get("open_left_out", len(failures))
    subject = f"{title}: {report.project.name}"
    subject += "".join(f". {label}, {description}" for label, description in tested_material(report))
    subject += f". {results[0]}" if results else ""
    subject += f" {still_open} more failed, not included." if still_open else ""
    return f"{standing.label}: {subject}" if doubt else subject, body


def mail_of(report: Report) -> QuerySet[Mail]:
    return Mail.objects.filter(pk__in=report.deliveries.values("mail"))


def withdraw_unsent(report: Report) -> None:
    withdraw(mail_of(report))


def tell_of_voiding(report: Report, lab: Lab) -> None:
    subject = f"Report {report.label} is void"
    body = [
        Block("lead", f"{subject}\n{lab.name} has voided this report. Do not rely on it."),
        Block("paragraph", f"Reason: {report.void_reason}"),
        facts_of(report),
    ]
    addresses = set(report.deliveries.values_list("email", flat=True))
    if ReportCheck.objects.filter(report=report).exclude(recipients_told_at=None).exists():
        addresses |= set(recipients_of(report))
    for address in sorted(addresses - closed_addresses(addresses)):
        queue_mail(address, subject, body, sender=report.issued_by)
