"""Queuing e-mail, and sending it with retries."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from email.utils import make_msgid, parseaddr
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from labsite.accounts.models import User, closed_addresses
from labsite.mail.blocks import Block, as_blocks, as_text
from labsite.mail.composing import compose
from labsite.mail.models import Mail
from labsite.mail.replies import Meaning, in_words, meaning_of
from labsite.worker import leased

FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=15), timedelta(hours=1)
LEASE = timedelta(minutes=2)
GIVEN_UP_AFTER = timedelta(days=5)
"""For a message that the server answers and turns away (RFC 5321 4.5.4.1)."""
UNSENT = (Mail.State.WAITING, Mail.State.REFUSED)
too_large = Signal()
"""Sent with a `mail` that the server finds too large. A receiver may return a body to go without the attachment."""


def sends_mail() -> bool:
    return bool(settings.EMAIL_HOST or settings.MAIL_BACKEND)


def queue_mail(
    recipient: str,
    subject: str,
    body: str | Iterable[Block],
    *,
    sender: User | None = None,
    attachment: str = "",
    attachment_name: str = "",
    secret: bool = False,
) -> Mail:
    return Mail.objects.create(
        recipient=recipient,
        subject=" ".join(subject.split())[:300],
        **_content(body),
        sender=sender,
        attachment=attachment,
        attachment_name=attachment_name,
        secret=secret,
        message_id=make_msgid(domain=parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"),
    )


def _content(body: str | Iterable[Block]) -> dict[str, Any]:
    blocks = as_blocks(body)
    return {"body": as_text(blocks), "blocks": [asdict(each) for each in blocks]}


def send_next() -> bool:
    if not sends_mail():
        return False
    now = timezone.now()
    due = Mail.objects.filter(state=Mail.State.WAITING, next_try_at__lte=now)
    mail = due.order_by("next_try_at").first()
    if mail is None:
        return False
    if due.filter(pk=mail.pk).update(next_try_at=now + LEASE, attempts=mail.attempts + 1, last_error=""):
        row = Mail.objects.filter(pk=mail.pk)
        with leased(row, "next_try_at", LEASE):
            outcome = _send(mail)
        (row if "sent_at" in outcome else row.filter(state=Mail.State.WAITING)).update(**outcome)
    return True


def try_again(mails: QuerySet) -> None:
    """Now, for each of these that failed. One that a worker is sending this moment is left to it."""
    failed = mails.exclude(last_error="").filter(state__in=UNSENT)
    failed.update(state=Mail.State.WAITING, next_try_at=timezone.now())


def withdraw(mails: QuerySet) -> None:
    """What these say is no longer true, so any that has not gone never will."""
    mails.filter(state__in=UNSENT).update(state=Mail.State.WITHDRAWN)


def _send(mail: Mail) -> dict[str, Any]:
    """Returns what to note in its row."""
    if closed_addresses([mail.recipient]):
        return {"state": Mail.State.REFUSED, "last_error": "This person may no longer sign in, so nothing is sent."}
    try:
        message = compose(mail)
        message.message()
    except (OSError, ValueError) as problem:
        return _failed(mail, problem, final=isinstance(problem, ValueError))
    try:
        _hand_over(message)
    except Exception as problem:
        meaning = meaning_of(problem)
        if meaning == Meaning.TOO_LARGE and (bodies := [body for _, body in too_large.send(Mail, mail=mail) if body]):
            return {**_content(bodies[0]), "attachment": "", "attachment_name": "", "next_try_at": timezone.now()}
        is_hopeless = meaning != Meaning.NOT_REACHED and timezone.now() - mail.queued_at > GIVEN_UP_AFTER
        return _failed(mail, problem, final=meaning == Meaning.BAD_ADDRESS or is_hopeless)
    return {"state": Mail.State.SENT, "sent_at": timezone.now(), **({"body": "", "blocks": []} if mail.secret else {})}


def _failed(mail: Mail, problem: Exception, *, final: bool) -> dict[str, Any]:
    wait = min(FIRST_WAIT * 2 ** min(mail.attempts, 10), LONGEST_WAIT)
    state = Mail.State.REFUSED if final else Mail.State.WAITING
    return {"state": state, "next_try_at": timezone.now() + wait, "last_error": in_words(problem)}


def _hand_over(message: EmailMessage) -> None:
    backend = get_connection()
    try:
        backend.open()
        if backend.send_messages([message]) == 0:
            raise OSError("The mail backend did not take the message.")
    finally:
        # A message that was taken is sent, however badly the goodbye goes.
        with suppress(Exception):
            backend.close()
