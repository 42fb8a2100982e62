"""Telling people a result before its review, and telling them again if it changes."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from density.methods.verdict import FAIL, PASS
from density.models import FieldTest, Notice
from labsite import clock
from labsite.accounts.models import Lab, User, closed_addresses
from labsite.mail.blocks import Block
from labsite.mail.models import Mail
from labsite.mail.outbox import queue_mail, sends_mail, withdraw
from labsite.records.life import earlier, moves, storing
from labsite.records.life.refusals import Refused
from labsite.records.models import IN_FORCE, OPEN, Action, Family, Record, State
from labsite.regions import date_text
from labsite.worksheet.units import UNITS

FRESH = timedelta(days=3)
"""An older failure is being imported or caught up on, and is no news on site."""
FRESH_AFTER_ITS_CURVE = timedelta(days=14)
"""For a test that failed only when its curve arrived, or was corrected."""
WITH_ITS_RETEST = timedelta(minutes=10)
"""A retest that is submitted this soon after a failure's notice came with that failure."""
WAITS_FOR_A_RETEST = timedelta(minutes=2)
CAVEAT = "PRELIMINARY: this result has not been reviewed and may change. Only the lab's issued report is final."
CHANGED_SINCE = "The result or location has since changed, and Hardpan has no e-mail address for them."


def facts(test: Any) -> list[tuple[str, str]]:
    values, dry = test.values, test.figures["dry_density_kg_m3"]
    found = [
        ("Project", str(test.project)),
        ("Test", ", ".join(filter(None, (test.label, test.field_number)))),
        ("Date tested", date_text(test.tested_on)),
        ("Location", Notice.place_of(test)),
        (
            "Result",
            ". ".join(filter(None, (f"{test.headline} {test.verdict.capitalize()}", values.get("verdict_why")))),
        ),
        ("Dry density", f"{dry.number} {UNITS[dry.unit].symbol}"),
        ("Moisture content", f"{values['moisture_pct']} %"),
        ("Required", values.get("requirement", "")),
        *(("Retest", _retest_words(each)) for each in _retests_of(test)),
        ("Tested by", test.outcome["tester"]),
        ("Note", "This test has a warning for the reviewer to check." if test.warnings else ""),
    ]
    return [(label, text) for label, text in found if text]


def _retests_of(test: Record) -> list[Record]:
    retests = FieldTest.objects.filter(IN_FORCE, retest_of__uid=test.lineage).order_by("number")
    return list(retests) if Notice.result_of(test)[1] == FAIL else []


def _retest_words(retest: Record) -> str:
    reviewed = "" if retest.state == State.APPROVED else ", not yet reviewed"
    return f"{retest.label} on {date_text(retest.tested_on)}, at {Notice.place_of(retest)}: {_result(retest)}{reviewed}"


def _result(test: Record) -> str:
    is_warned = test.verdict == PASS and test.warnings
    return f"{test.headline} {test.verdict.capitalize()}{' with a warning' if is_warned else ''}".strip()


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
    """A correction in hand speaks for its test only once it is approved, and a draft only while it has a result."""
    if record.family != Family.FIELD_TEST or not sends_mail():
        return
    speaks = action in (Action.SUBMITTED, Action.DISCARDED) or (action == Action.CHANGED and record.headline)
    if action in (Action.APPROVED, Action.VOIDED) or (speaks and not record.revision):
        if action == Action.SUBMITTED:
            _add_to_its_failures_notice(user, record)
        has_turned = action == Action.APPROVED and record.replaces is not None and record.replaces.verdict != FAIL
        _tell_of_changes(user, record, may_be_news=action == Action.SUBMITTED or has_turned)


def after_rework(record: Record, **signal: Any) -> None:
    if record.family == Family.FIELD_TEST and not record.revision and sends_mail():
        _tell_of_changes(None, record, may_be_news=record.state == State.SUBMITTED)


def wait_for_retest(test: Record) -> None:
    """For a failure whose retest a tablet is about to send, so that one e-mail tells of both."""
    notices = Notice.objects.filter(test=test, verdict=FAIL).exclude(email="")
    waiting = Mail.objects.filter(pk__in=notices.values("mail"), state=Mail.State.WAITING, attempts=0)
    waiting.update(next_try_at=timezone.now() + WAITS_FOR_A_RETEST)


def outdated_on_paper(user: User) -> list[tuple[Notice, Record]]:
    """Those handed over lately that no longer hold, each with its test. Only a person can correct them."""
    lately = Notice.objects.filter(email="", given_at__gte=clock.now() - FRESH_AFTER_ITS_CURVE)
    lineages = (lately if user.reviews else lately.filter(given_by=user)).values("test__lineage")
    speaking = FieldTest.objects.filter(lineage__in=lineages).exclude(state=State.SUPERSEDED)
    tests = speaking.exclude(revision__gt=0, state__in=[*OPEN, State.DISCARDED]).select_related("project")
    return [(notice, test) for test in tests for notice in Notice.outdated_by(test) if not notice.email]


def _tell_of_changes(user: User | None, test: Record, *, may_be_news: bool) -> None:
    assert test.project
    told = Notice.last_given(test)
    for old in (each for each in told if not each.holds_for(test)):
        if not old.email:
            _remind_its_giver(old, test)
        elif not closed_addresses([old.email]):
            _tell(user, test, old.name, old.email, corrects=old)
    if may_be_news and test.verdict == FAIL and test.project.tells_of_failures and _is_fresh(test):
        for person in test.project.recipients.mailed().exclude(email__in=[each.email for each in told]):
            _tell(user, test, person.name, person.email)


def _is_fresh(test: Record) -> bool:
    age = Lab.current().today() - test.tested_on
    if age <= FRESH or age > FRESH_AFTER_ITS_CURVE:
        return age <= FRESH
    is_as_imported = earlier.as_imported(Record.objects.filter(pk=test.pk)).exists()
    return bool(test.revision) or (not is_as_imported and test.events.filter(action=Action.REWORKED).exists())


def _add_to_its_failures_notice(user: User, retest: Any) -> None:
    """The notice goes again with its retest. If the first has not yet gone, it never does."""
    failures = FieldTest.objects.filter(lineage=retest.retest_of_id, state=State.SUBMITTED, revision=0, verdict=FAIL)
    if failed := retest.retest_of_id and failures.first():
        knowing = {each.email for each in Notice.last_given(retest)}
        for old in Notice.last_given(failed):
            if old.email and old.email not in knowing and clock.now() - old.given_at <= WITH_ITS_RETEST:
                withdraw(Mail.objects.filter(pk=old.mail_id or 0))
                _tell(user, failed, old.name, old.email)


def _remind_its_giver(notice: Notice, test: Record) -> None:
    giver = notice.given_by or test.technician
    if test.project and giver.email and giver.is_active and not notice.mail_id:
        body = [
            Block("lead", f"Tell {notice.name} that {test.label} has changed"),
            Block("paragraph", f"{notice} for {test.label} of {test.project}, on paper. {CHANGED_SINCE}"),
            Block("button", f"Open {test.label}", Lab.current().link(test.get_absolute_url())),
        ]
        notice.mail = queue_mail(
            giver.email, f"Tell {notice.name}: {test.project.number} {test.label} has changed", body
        )
        notice.save(update_fields=["mail"])


def _tell(user: User | None, test: Any, name: str, email: str, corrects: Notice | None = None) -> None:
    """Whoever hears of a retest with its failure is noted as told of both, and so hears of a change to either."""
    notice, retests = _notice(user, test, name, email), _retests_of(test)
    if email:
        if corrects and corrects.mail_id:
            withdraw(Mail.objects.filter(pk=corrects.mail_id))
        notice.mail = queue_mail(email, _subject(notice, retests, bool(corrects)), _body(notice, corrects), sender=user)
    how = f"by e-mail to {email}" if email else "on paper"
    for each in (notice, *(_notice(user, retest, name, email) for retest in retests)):
        each.save()
        storing.log(each.test, user, Action.TOLD, f"{each}, {how}.")


def _notice(user: User | None, test: Any, name: str, email: str) -> Notice:
    headline, verdict = Notice.result_of(test)
    said = {"headline": headline, "verdict": verdict, "place": Notice.place_of(test)}
    return Notice(test=test, name=name, email=email, given_by=user, **said)


def _subject(notice: Notice, retests: list[Record], corrects: bool) -> str:
    test: Any = notice.test
    word = "Correction" if corrects else "Preliminary" if test.state in OPEN else "Result"
    start = f"{word}: {test.project.number} {test.label}"
    if not notice.headline:
        return f"{start} {'has no result now' if test.state in OPEN else 'is withdrawn'}"
    retest = f"; retest {_result(retests[-1])}" if retests else ""
    return f"{start}, {_result(test)} at {test.subject}{retest}"


def _body(notice: Notice, corrects: Notice | None) -> list[Block]:
    test = notice.test
    if notice.headline:
        news = [Block("lead", f"{test.label}: {_result(test)}"), Block("facts", rows=facts(test))]
    else:
        what = "has no result now\nWe will e-mail you when it has one." if test.state in OPEN else "is withdrawn"
        rows = [("Project", str(test.project)), ("Location", test.subject)]
        news = [Block("lead", f"{test.label} {what}"), Block("facts", rows=rows)]
    was = f"{corrects.result} at {corrects.place}" if corrects and corrects.headline and corrects.place else ""
    warnings = [
        f"Correction: for this test we reported {was or corrects.result}. That is no longer current."
        if corrects
        else "",
        CAVEAT if test.state in OPEN and notice.headline else "",
    ]
    return [Block("warning", "\n".join(filter(None, warnings))), *news]
