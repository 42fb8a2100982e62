"""Doubts: storing what the comparison of an approved record finds, and ending them."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet

from labsite.accounts.models import User
from labsite.history import chain
from labsite.records.guarding.sealing import DOUBTS, DOUBTS_ENDED
from labsite.records.life import marking, storing
from labsite.records.life.signals import doubt_changed
from labsite.records.models import OPEN, Action, Doubt, Event, Record, State, Use
from labsite.records.models.history import STATE_AFTER
from labsite.records.working.changes import Change
from labsite.records.working.comparing import Comparison, Difference, compare
from labsite.records.working.evaluation import findings_of
from labsite.worksheet.findings import Level

RESTS_ON = "rests on"
"""The key, in a doubt's difference, of the roles of the doubtful things that the record rests on."""


@dataclass(frozen=True)
class Effect:
    record: Record
    changes: list[Change]
    headline_now: str
    errors: list[str]
    doubts: list[str]
    verdict_now: str = ""
    warnings_now: int = 0


def is_behind(record: Record) -> bool:
    """Whether `recheck` would write anything. It needs no lock."""
    return not _is_stored(record, _doubt_for(record, compare(record)))


def recheck(record: Record) -> bool:
    """Under the lock: raises, replaces or withdraws an approved record's doubt. Says whether anything changed."""
    comparison = compare(record)
    doubt = _doubt_for(record, comparison)
    if _is_stored(record, doubt):
        return False
    before = list(open_doubts().filter(record=record))
    if doubt:
        doubt.raised = event = storing.log(record, None, Action.DOUBTED, doubt.words, comparison.changes)
        chain.seal(DOUBTS, Doubt.objects.bulk_create([doubt]))
    else:
        event = storing.log(record, None, Action.CLEARED, f"This makes no difference now: {before[-1].words}")
    if doubt and before and _own_part(before[-1].difference) not in ({}, _own_part(doubt.difference)):
        # A decision that was made on the earlier difference is now stale.
        Record.objects.filter(pk=record.pk).update(version=F("version") + 1)
    _end(record, before, event)
    return True


def _doubt_for(record: Record, comparison: Comparison) -> Doubt | None:
    """Not saved. A decision to keep the record holds until its own difference changes."""
    own = comparison.difference
    if own and (kept := record.doubts.filter(ended__action=Action.KEPT).order_by("pk").last()):
        own = {} if own == _own_part(kept.difference) else own
    if not (own or comparison.inherited):
        return None
    words = [*(text for _, text in comparison.causes), *(found.fact for found in comparison.gained)] if own else []
    if own and not words:
        lines = [f"{label} would be {new or 'blank'}, not {old or 'blank'}." for label, old, new in comparison.changes]
        words = ["An earlier record came in late, or has changed.", *lines[:2]]
    words += [f"Its {role.lower()} is under review." for role in comparison.inherited]
    scope = Doubt.Scope.RESULT if comparison.is_material or comparison.inherited else Doubt.Scope.WORKINGS
    return Doubt(
        record=record,
        words=" ".join(dict.fromkeys(words)),
        difference=own | ({RESTS_ON: comparison.inherited} if comparison.inherited else {}),
        scope=scope if own else Doubt.Scope.INHERITED,
        **(Doubt.pointing_at(comparison.causes[0][0]) if comparison.causes else {}),
    )


def _own_part(difference: Difference) -> Difference:
    return {name: pair for name, pair in difference.items() if name != RESTS_ON}


def _is_stored(record: Record, doubt: Doubt | None) -> bool:
    """A doubt of an earlier release has no difference. If the comparison sees none either, a supervisor ends it."""
    stored = open_doubts().filter(record=record).values_list("difference", flat=True).last() or {}
    return bool(stored == (doubt.difference if doubt else {}))


def end_doubts(decision: Event) -> None:
    """Those of the record that was kept, superseded or voided. Keeping it does not settle what it rests on."""
    doubts = open_doubts().filter(record=decision.record)
    if found := list(doubts.exclude(scope=Doubt.Scope.INHERITED) if decision.action == Action.KEPT else doubts):
        _end(decision.record, found, decision)


def _end(record: Record, doubts: list[Doubt], decision: Event) -> None:
    for doubt in doubts:
        doubt.ended = decision
        doubt.save(update_fields=["ended"])
    chain.seal(DOUBTS_ENDED, doubts)
    if record.state == State.APPROVED:
        marking.mark(record.may_affect())
        doubt_changed.send(Record, record=record)


def note_earlier_differences(**signal: Any) -> None:
    """Gives each doubt that an earlier release left open, or saw kept, a twin that says what the difference is.

    A record is not taken as kept for a change that came after the decision: that release may have missed it.
    """
    of_approved = Doubt.objects.filter(record__state=State.APPROVED).select_related("ended").order_by("pk")
    noted = set(of_approved.exclude(difference={}).values_list("record", flat=True))
    decided = [each for each in of_approved if each.ended and each.ended.action == Action.KEPT]
    for old in {each.record_id: each for each in (*decided, *of_approved.filter(ended=None))}.values():
        if old.record_id not in noted:
            comparison = compare(record := old.record.specific())
            if comparison.difference and not (old.ended and _has_come_since(old.ended, comparison)):
                twin = {name: getattr(old, name) for name in ("words", "cause_model", "cause_key", "raised", "ended")}
                made = Doubt.objects.bulk_create([Doubt(record=record, difference=comparison.difference, **twin)])
                chain.seal(DOUBTS, made)
                chain.seal(DOUBTS_ENDED, made if old.ended else [])


def _has_come_since(decision: Event, comparison: Comparison) -> bool:
    causes = [cause for cause, _ in comparison.causes]
    lineages = [each.lineage for each in causes if isinstance(each, Record)]
    others = [each for each in causes if not isinstance(each, Record)]
    counts = Q(action__in=[Action.APPROVED, Action.VOIDED]) | Q(action__in=STATE_AFTER, record__revision=0)
    moves = Event.objects.filter(counts, record__lineage__in=lineages, pk__gt=decision.pk)
    doubts = Doubt.objects.filter(record=decision.record_id)
    return moves.exists() or not all(doubts.filter(**Doubt.pointing_at(each)).exists() for each in others)


def open_doubts() -> QuerySet:
    return Doubt.objects.filter(ended=None).order_by("pk")


def words_of(record: Record) -> list[str]:
    return list(dict.fromkeys(open_doubts().filter(record=record).values_list("words", flat=True)))


def last_event() -> int:
    return int(Event.objects.aggregate(last=Max("pk"))["last"] or 0)


def has_news(record: Record, seen: int) -> bool:
    """Whether its own difference has changed since the event `seen`."""
    shown = record.doubts.filter(raised__lte=seen).order_by("pk").last()
    since = record.doubts.filter(raised__gt=seen).order_by("pk").last()
    return bool(since and (shown is None or _own_part(shown.difference) != _own_part(since.difference)))


def undecided(user: User) -> QuerySet:
    """Those that a supervisor has neither kept nor started to revise. One that only rests on such a record waits."""
    revising = Record.objects.filter(lineage=OuterRef("lineage"), state__in=OPEN)
    own = open_doubts().exclude(scope=Doubt.Scope.INHERITED).values("record")
    return Record.objects.visible_to(user).filter(pk__in=own).exclude(Exists(revising))


def effect_on(record: Record) -> Effect:
    """What the record would say if it were worked today."""
    comparison = compare(record.specific())
    now, words = comparison.now, words_of(record)
    errors = [found.message for found in findings_of(now, Level.ERROR)]
    return Effect(record, comparison.changes, now.headline, errors, words, now.verdict_by_figures(), now.warnings)


def kept_words(records: QuerySet, after: int = 0) -> list[tuple[str, str]]:
    """For each decision to keep one of these records, or something that it rests on: its label, and the reason.

    `after` is the key of a line of history.
    """
    uses = Use.objects.filter(record__in=records.values("pk"))
    replacing = Record.objects.filter(lineage__in=uses.values("used__lineage"), state=State.APPROVED).values("pk")
    concerned = Q(record__in=records.values("pk")) | Q(record__in=uses.values("used")) | Q(record__in=replacing)
    decisions = Event.objects.filter(concerned, action=Action.KEPT, pk__gt=after)
    ordered = list(decisions.select_related("record").defer("record__outcome").order_by("record__number", "pk"))
    kept = Doubt.objects.filter(ended__in=ordered).values_list("ended", "difference")
    failing = {key for key, difference in kept if difference.get("verdict", [""])[-1] == "fail"}

    def words(decision: Event) -> str:
        would = ", and a new sheet of its readings would fail" if decision.pk in failing else ""
        return f"Kept as approved, although what it rests on has since changed{would}: {decision.reason}"

    return list(dict.fromkeys((each.record.label, words(each)) for each in ordered))
