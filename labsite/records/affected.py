"""Approved records whose curve or calibration has since been revised, voided or found to have ended earlier."""

from dataclasses import dataclass

from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from labsite.accounts.models import User
from labsite.records.changes import Change, differences
from labsite.records.evaluation import evaluate, findings_of
from labsite.records.models import OPEN, Action, Event, Family, Record, State, Use
from labsite.worksheet.findings import Level


@dataclass(frozen=True)
class Effect:
    record: Record
    changes: list[Change]
    headline_now: str
    errors: list[str]
    doubts: list[str]


def put_in_doubt(user: User, records: QuerySet, reason: str) -> int:
    """Brings the approved ones before the supervisor, and says how many they are."""
    keys = records.filter(state=State.APPROVED).values_list("pk", flat=True)
    doubts = [Event(record_id=key, user=user, action=Action.DOUBTED, reason=reason) for key in keys]
    return len(Event.objects.bulk_create(doubts))


def withdraw_doubt(user: User, reason: str) -> None:
    keys = set(open_doubts().filter(reason=reason).values_list("record", flat=True))
    Event.objects.bulk_create(Event(record_id=key, user=user, action=Action.CLEARED, reason=reason) for key in keys)


def open_doubts() -> QuerySet:
    ending = Q(action=Action.KEPT) | Q(action=Action.CLEARED, reason=OuterRef("reason"))
    ended = Event.objects.filter(ending, record=OuterRef("record"), pk__gt=OuterRef("pk"))
    return Event.objects.filter(action=Action.DOUBTED).exclude(Exists(ended))


def last_event() -> int:
    return int(Event.objects.aggregate(last=Max("pk"))["last"] or 0)


def has_news(record: Record, seen: int) -> bool:
    """Whether it, or anything that it rests on, has changed since the event `seen`."""
    of_what_it_used = Q(
        record__lineage__in=record.uses.values("used__lineage"), action__in=[Action.SUPERSEDED, Action.VOIDED]
    )
    return Event.objects.filter(of_what_it_used | Q(record=record, action=Action.DOUBTED), pk__gt=seen).exists()


def undecided(user: User) -> QuerySet:
    """Those that a supervisor has neither kept nor started to revise."""
    replaced = Record.objects.filter(
        state__in=[State.SUPERSEDED, State.VOID], family__in=[Family.CURVE, Family.CALIBRATION]
    )
    kept = Event.objects.filter(record=OuterRef("record"), action=Action.KEPT, about__lineage=OuterRef("used__lineage"))
    # A decision holds until the curve or calibration changes again.
    changed_since = Event.objects.filter(
        record=OuterRef("about"), action__in=[Action.SUPERSEDED, Action.VOIDED], pk__gt=OuterRef("pk")
    )
    uses = Use.objects.filter(used__in=replaced).exclude(Exists(kept.exclude(Exists(changed_since))))
    revising = Record.objects.filter(lineage=OuterRef("lineage"), state__in=OPEN)
    keys = uses.values("record").union(open_doubts().values("record"), all=True)
    found = Record.objects.visible_to(user).filter(pk__in=keys, approved_at__isnull=False)
    return found.exclude(state__in=[State.SUPERSEDED, State.VOID]).exclude(Exists(revising))


def effect_on(record: Record) -> Effect:
    """What the record would say if it were worked today."""
    trial = record.whole()
    evaluate(trial)
    changes = differences(record.registered, record.outcome, trial.outcome)
    errors = [found.message for found in findings_of(trial, Level.ERROR)]
    doubts = open_doubts().filter(record=record).order_by("pk").values_list("reason", flat=True)
    return Effect(record, changes, trial.headline, errors, list(doubts))
