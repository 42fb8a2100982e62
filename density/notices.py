"""Telling people a result before its review, and telling them again if it changes."""

from datetime import timedelta
from typing import Any

from density.methods.verdict import FAIL
from density.models import Notice
from labsite.accounts.models import Lab, User, closed_addresses
from labsite.mail.models import Mail
from labsite.mail.outbox import queue_mail, sends_mail, withdraw
from labsite.records.life import moves, storing
from labsite.records.life.refusals import Refused
from labsite.records.models import Action, Family, Record, State
from labsite.worksheet.units import UNITS

FRESH = timedelta(days=3)
"""An older failure is being imported or caught up on, and is no news on site."""
CAVEAT = "PRELIMINARY: this result has not been reviewed, and may change. Only the lab's issued report counts."


def facts(test: Any) -> list[tuple[str, str]]:
    values, dry = test.values, test.figures["dry_density_kg_m3"]
    found = [
        ("Project", str(test.project)),
        ("Test", ", ".join(filter(None, (test.label, test.field_number, f"of {test.tested_on}")))),
        ("Place", ", ".join(filter(None, (test.subject, test.level)))),
        (
            "Result",
            ". ".join(filter(None, (f"{test.headline} {test.verdict.capitalize()}", values.get("verdict_why")))),
        ),
        ("Found", f"{dry.number} {UNITS[dry.unit].symbol} dry, at {values['moisture_pct']} % moisture"),
        ("Required", values.get("requirement", "")),
        ("Tested by", test.outcome["tester"]),
        ("Note", "Its sheet has a warning, which the reviewer looks into." if test.warnings else ""),
    ]
    return [(label, text) for label, text in found if text]


def give_preliminary(user: User, test: Record, version: int, name: str, email: str) -> Any:
    """Of the result that the user saw. Returns the test."""
    if email and not sends_mail():
        raise Refused("This lab sends no e-mail. Leave the address blank, and hand the PDF over.")
    if closed_addresses([email]):
        raise Refused(f"{email} belongs to a closed account, so nothing is sent to it.")
    with moves.locked():
        test = test.specific()
        storing.rework(test)
        if test.state != State.SUBMITTED or test.version != version:
            raise Refused(f"{test.label} has changed, or is not waiting for review. Look at it again first.")
        _tell(user, test, name, email)
    return test


def after_move(record: Record, user: User, action: str, **signal: Any) -> None:
    """A correction in hand speaks for its test only once it is approved."""
    speaks = action in (Action.APPROVED, Action.VOIDED) or (
        action in (Action.SUBMITTED, Action.DISCARDED) and not record.revision
    )
    if record.family != Family.FIELD_TEST or not speaks or not sends_mail():
        return
    assert record.project
    told = Notice.last_given(record)
    for old in told:
        if old.email and not closed_addresses([old.email]) and (old.headline, old.verdict) != Notice.result_of(record):
            _tell(user, record, old.name, old.email, corrects=old)
    is_news = action == Action.SUBMITTED and record.verdict == FAIL and record.project.tells_of_failures
    if is_news and Lab.current().today() - record.tested_on <= FRESH:
        for person in record.project.recipients.mailed().exclude(email__in=[each.email for each in told]):
            _tell(user, record, person.name, person.email)


def _tell(user: User, test: Any, name: str, email: str, corrects: Notice | None = None) -> None:
    headline, verdict = Notice.result_of(test)
    notice = Notice(test=test, name=name, email=email, headline=headline, verdict=verdict)
    if email:
        paragraphs = [
            f"You were told {corrects.result} for this test. That no longer holds." if corrects else "",
            CAVEAT if test.state == State.SUBMITTED else "",
            "\n".join(f"{label}: {text}" for label, text in facts(test))
            if headline
            else f"The lab has withdrawn {test.label} of {test.project}, at {test.subject}.",
            Lab.current().name,
        ]
        subject = f"{'Correction' if corrects else 'Preliminary'}: {test.project.number} {test.label}"
        subject += f", {notice.result} at {test.subject}" if headline else " is withdrawn"
        if corrects and corrects.mail_id:
            withdraw(Mail.objects.filter(pk=corrects.mail_id))
        notice.mail = queue_mail(email, subject, "\n\n".join(filter(None, paragraphs)) + "\n")
    notice.save()
    storing.log(test, user, Action.TOLD, f"{notice}, {f'by e-mail to {email}' if email else 'on paper'}.")
