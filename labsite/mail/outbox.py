"""Queuing e-mail, and sending it with retries."""

import smtplib
from datetime import timedelta
from email.utils import make_msgid, parseaddr

from django.conf import settings
from django.core.files.storage import default_storage
from django.core.mail import EmailMessage
from django.utils import timezone

from labsite.direction import fenced
from labsite.mail.models import Mail

FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=15), timedelta(hours=1)
# Longer than a send can take, so that a second worker takes over only from one that died.
LEASE = timedelta(minutes=5)


def queue_mail(
    recipient: str, subject: str, body: str, *, attachment: str = "", attachment_name: str = "", secret: bool = False
) -> Mail:
    return Mail.objects.create(
        recipient=recipient,
        subject=" ".join(subject.split())[:300],
        body=body,
        attachment=attachment,
        attachment_name=attachment_name,
        secret=secret,
        message_id=make_msgid(domain=parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"),
    )


def send_next() -> bool:
    if not settings.EMAIL_HOST:
        return False
    now = timezone.now()
    due = Mail.objects.filter(state=Mail.State.WAITING, next_try_at__lte=now)
    mail = due.order_by("next_try_at").first()
    if mail is None:
        return False
    if not due.filter(pk=mail.pk).update(next_try_at=now + LEASE, attempts=mail.attempts + 1, last_error=""):
        return True
    row = Mail.objects.filter(pk=mail.pk)
    try:
        _compose(mail).send()
    except (OSError, ValueError) as problem:
        wait = min(FIRST_WAIT * 2 ** min(mail.attempts, 10), LONGEST_WAIT)
        state = Mail.State.REFUSED if _is_final(problem) else Mail.State.WAITING
        row.update(state=state, next_try_at=timezone.now() + wait, last_error=str(problem).replace("\0", "")[:300])
    else:
        row.update(state=Mail.State.SENT, sent_at=timezone.now(), last_error="", body="" if mail.secret else mail.body)
    return True


def _compose(mail: Mail) -> EmailMessage:
    # A fixed Message-ID lets a mailbox drop the second copy if a worker died between sending and noting it.
    headers = {"Message-ID": mail.message_id}
    message = EmailMessage(fenced(mail.subject), fenced(mail.body), to=[mail.recipient], headers=headers)
    if mail.attachment:
        with default_storage.open(mail.attachment) as file:
            message.attach(mail.attachment_name, file.read(), "application/pdf")
    return message


def _is_final(problem: Exception) -> bool:
    """The server refuses this address or message for good. Anything else may pass, and is tried again."""
    if isinstance(problem, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in problem.recipients.values())
    return isinstance(problem, ValueError) or (isinstance(problem, smtplib.SMTPDataError) and problem.smtp_code >= 500)
