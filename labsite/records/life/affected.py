"""Doubts: raising and ending them, and what a record in doubt would say today."""

from dataclasses import dataclass

from django.db.models import Exists, Max, Model, OuterRef, QuerySet

from labsite.accounts.models import User
from labsite.history import chain
from labsite.records.guarding.sealing import DOUBTS, DOUBTS_ENDED
from labsite.records.life import storing
from labsite.records.life.refusals import Forbidden
from labsite.records.models import OPEN, Action, Doubt, Event, Record, State, Use
from labsite.records.working.changes import Change, differences
from labsite.records.working.evaluation import evaluate_as_of_now, findings_of
from labsite.worksheet.findings import Level


@dataclass(frozen=True)
class Effect:
    record: Record
    changes: list[Change]
    headline_now: str
    errors: list[str]
    doubts: list[str]


def put_in_doubt(user: User, records: QuerySet, reason: str, cause: Model | None = None) -> int:
    """Brings the approved ones before the supervisor, and says how many they are."""
    approved = records.filter(state=State.APPROVED).select_related("project").defer("outcome")
    events = storing.log_all([Event(record=each, user=user, action=Action.DOUBTED, reason=reason) for each in approved])
    pointer = Doubt.pointing_at(cause) if cause else {}
    doubts = [Doubt(record=event.record, raised=event, words=reason, **pointer) for event in events]
    return len(chain.seal(DOUBTS, Doubt.objects.bulk_create(doubts)))


def doubt_what_used(user: User, withdrawn: Record, how: str) -> None:
    """For a record that is superseded or voided. It reaches those that were kept on an earlier revision too."""
    users = Use.objects.filter(used__lineage=withdrawn.lineage).values("record")
    put_in_doubt(user, Record.objects.filter(pk__in=users), f"{withdrawn.label} was {how}.", withdrawn)


def withdraw_doubts(user: User, cause: Model) -> None:
    """For a cause that turns out not to be one."""
    for doubt in open_doubts().filter(**Doubt.pointing_at(cause)).select_related("record"):
        if not user.reviews:
            raise Forbidden("Approved records are in doubt because of this, so only a supervisor can change it.")
        _end([doubt], storing.log(doubt.record, user, Action.CLEARED, doubt.words))


def end_doubts(decision: Event) -> None:
    """All those of the record that was kept, superseded or voided."""
    _end(list(open_doubts().filter(record=decision.record)), decision)


def _end(doubts: list[Doubt], decision: Event) -> None:
    for doubt in doubts:
        doubt.ended = decision
        doubt.save(update_fields=["ended"])
    chain.seal(DOUBTS_ENDED, doubts)


def open_doubts() -> QuerySet:
    return Doubt.objects.filter(ended=None).order_by("pk")


def last_event() -> int:
    return int(Event.objects.aggregate(last=Max("pk"))["last"] or 0)


def has_news(record: Record, seen: int) -> bool:
    """Whether a doubt has been raised since the event `seen`."""
    return record.doubts.filter(raised__gt=seen).exists()


def undecided(user: User) -> QuerySet:
    """Those that a supervisor has neither kept nor started to revise."""
    revising = Record.objects.filter(lineage=OuterRef("lineage"), state__in=OPEN)
    return Record.objects.visible_to(user).filter(pk__in=open_doubts().values("record")).exclude(Exists(revising))


def effect_on(record: Record) -> Effect:
    """What the record would say if it were worked today."""
    trial = record.specific()
    evaluate_as_of_now(trial)
    changes = differences(record.registered, record.outcome, trial.outcome)
    errors = [found.message for found in findings_of(trial, Level.ERROR)]
    doubts = open_doubts().filter(record=record).values_list("words", flat=True)
    return Effect(record, changes, trial.headline, errors, list(doubts))
