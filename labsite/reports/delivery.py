"""E-mailing reports. An address gets each report once."""

from typing import Any

from django.db.models import QuerySet

from labsite.accounts.models import Lab, closed_addresses
from labsite.mail.models import Mail
from labsite.mail.outbox import queue_mail, sends_mail, withdraw
from labsite.reports.alerts import recipients_of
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
        mail = queue_mail(address, subject, body, secret=False, **attachment)
        Delivery.objects.create(report=report, email=address, mail=mail)


def body_with_link(mail: Mail, **signal: Any) -> str:
    """For a report that the mail server will not carry."""
    delivery = Delivery.objects.filter(mail=mail).first() if mail.attachment else None
    return _message(delivery.report, Lab.current(), attached=False)[1] if delivery else ""


def _message(report: Report, lab: Lab, attached: bool) -> tuple[str, str]:
    standing = standing_of(report)
    doubt = " ".join([standing.sentence, *(reason.message for reason in standing.reasons)]) if standing.reasons else ""
    results, failures = (
        report.as_issued.get("more", {}).get("results", []),
        report.as_issued.get("left_out_failures", []),
    )
    lead = results + [
        f"Also failed, and {each['why']}: {each['label']}, {each['place']}. {each.get('standing', '')}".strip()
        for each in failures
    ]
    still_open = report.as_issued.get("open_left_out", len(failures))
    paragraphs = [
        doubt,
        "\n".join(lead),
        f"{lab.name} has issued report {report.label}.",
        f"Project: {report.project}\n{report.get_kind_display()}: {report.period}",
        f"It replaces report {report.replaces.label}. {report.reason}" if report.replaces else "",
        report.as_issued.get("comment", ""),
        "It is attached."
        if attached
        else f"It is too large to attach. Ask the lab for a copy, or sign in at {lab.link(report.get_absolute_url())}",
        f"To check that it is still current: {lab.link(report.proof_path)}\nSHA-256: {report.sha256}",
    ]
    subject = f"{'Amended report' if report.replaces else 'Report'} {report.label}: {report.project.name}"
    subject += f". {results[0]}" if results else ""
    subject += f" {still_open} more failed, and not in it." if still_open else ""
    return f"{standing.label}: {subject}" if doubt else subject, "\n\n".join(filter(None, paragraphs)) + "\n"


def mail_of(report: Report) -> QuerySet[Mail]:
    return Mail.objects.filter(pk__in=report.deliveries.values("mail"))


def withdraw_unsent(report: Report) -> None:
    withdraw(mail_of(report))


def tell_of_voiding(report: Report, lab: Lab) -> None:
    body = f"{lab.name} has withdrawn report {report.label}. Do not rely on it.\n\n{report.void_reason}\n"
    addresses = set(report.deliveries.values_list("email", flat=True))
    if ReportCheck.objects.filter(report=report).exclude(recipients_told_at=None).exists():
        addresses |= set(recipients_of(report))
    for address in sorted(addresses - closed_addresses(addresses)):
        queue_mail(address, f"Report {report.label} is void", body)
