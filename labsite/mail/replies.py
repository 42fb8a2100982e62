"""What a mail server's refusal means. RFC 3463 gives the dotted status codes; some servers give only words."""

import re
import smtplib
from enum import Enum, auto

NO_SUCH_MAILBOX = {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1"}
OVER_THE_SIZE_LIMIT = {"5.2.3", "5.3.4"}
OF_THE_SENDER = r"relay|quota|limit|exceed|too many|rate\b|auth|log ?in|sender|spam|block|policy|denied|rcpthosts"


class Meaning(Enum):
    BAD_ADDRESS = auto()
    TOO_LARGE = auto()
    TURNED_AWAY = auto()
    """For now or for good: a quota, a relay rule, a filter. It says nothing against the address."""
    NOT_REACHED = auto()


def meaning_of(problem: Exception) -> Meaning:
    code, words = _reply(problem)
    found = re.search(r"(?<![\d.])[45]\.\d{1,3}\.\d{1,3}(?!\.?\d)", words)
    status, of_address = found[0] if found else "", isinstance(problem, smtplib.SMTPRecipientsRefused)
    says_size = re.search(r"\bsize\b|too (large|big)", words)
    at_sender = isinstance(problem, smtplib.SMTPSenderRefused)
    is_plain_552 = code == 552 and not of_address and not status and not re.search("quota|daily|full", words)
    if code >= 500 and (status in OVER_THE_SIZE_LIMIT or says_size or is_plain_552 or (code == 552 and at_sender)):
        return Meaning.TOO_LARGE
    if code < 500 or at_sender:
        return Meaning.NOT_REACHED
    no_mailbox = status in NO_SUCH_MAILBOX if status else code != 552 and not re.search(OF_THE_SENDER, words)
    return Meaning.BAD_ADDRESS if of_address and no_mailbox and "sender" not in words else Meaning.TURNED_AWAY


def in_words(problem: Exception) -> str:
    code, words = _reply(problem, lower=False)
    said = f"{code} {words}" if code else str(problem) or type(problem).__name__
    return " ".join(said.replace("\0", "").split())[:300]


def _reply(problem: Exception, *, lower: bool = True) -> tuple[int, str]:
    """To MAIL, RCPT or DATA. Any other failure has the code 0."""
    reply: tuple[int, bytes | str] = (0, "")
    if isinstance(problem, smtplib.SMTPRecipientsRefused):
        reply = next(iter(problem.recipients.values()), reply)
    elif isinstance(problem, smtplib.SMTPSenderRefused | smtplib.SMTPDataError):
        reply = problem.smtp_code, problem.smtp_error
    words = reply[1].decode(errors="replace") if isinstance(reply[1], bytes) else reply[1]
    return reply[0], words.lower() if lower else words
