"""Which approved records should be in doubt, found by typing each one's readings on a fresh sheet.

It shares the lab's arithmetic, and none of the code that raises doubts.
"""

import re
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from density.models import Specification
from equipment.models import Item
from labsite.reading_once import remembering_in
from labsite.records.models import Action, Doubt, Event, Family, Record, State
from labsite.records.working.entry import apply_entry, entry_of
from labsite.records.working.evaluation import evaluate_as_of_now
from labsite.worksheet.lines import Shape, Source
from tests.life.office import named

STARTED_WITH = ("lineage", "kind", "family", "number", "created_at", "tested_on", "technician")
STARTED_FROM = ("item", "retest_of_id", "origin", "serves_id")
RESTS_ON_A_DOUBT = "basis-in-doubt"
ABOUT_OTHER_TESTS = ("retest-differs", "correction-dropped", "unusual-specification", "curve-does-not-fit")
"""These hold a sheet against records that it does not rest on, so gaining one demands no doubt."""
COUNTS = ("density_count", "moisture_count")
NO_NEWS = (Action.DOUBTED, Action.CLEARED, Action.KEPT)
NAMES = re.compile(r"\b[A-Z]-\d+|\b5000\b| rev\. \d+")


@dataclass(frozen=True)
class Said:
    """What a sheet says, without its names and citations."""

    figures: dict[str, Decimal]
    result: dict[str, Any]
    findings: Counter[tuple[str, str]]
    """Its warnings and errors, by code and line."""
    wording: frozenset[str]
    """Its choices, and what its warnings say. A change in these permits a doubt, and demands none."""
    uses: tuple[str, ...]


@dataclass(frozen=True)
class Difference:
    changed: frozenset[str]
    gained: frozenset[str]
    arguable: frozenset[str]
    news: frozenset[str]
    is_grave: bool
    """More differs than a line on the way to its result, so what rests on the record is in doubt with it."""

    @property
    def permits_doubt(self) -> bool:
        return bool(self.changed or self.gained or self.arguable)

    def __str__(self) -> str:
        return "; ".join([*sorted(self.gained), *sorted(self.changed)][:6]) or "no difference"


@dataclass
class Watched:
    record: Any
    belongs_to: set[Any]
    then: Said
    now: Said
    kept: list[Difference] = field(default_factory=list)
    is_as_kept: bool = False
    """Its difference has not moved since the last decision to keep it."""


def limits_of(specification: Specification) -> dict[str, Any]:
    return {name: getattr(specification, name) for name in Specification.LIMITS if name != "effort"}


def holding(judged: Specification, corrections: set[int]) -> Specification:
    """A correction reaches back through renames, and not through a change of contract."""
    holds = before = judged
    for each in Specification.objects.filter(lineage=judged.lineage, revision__gt=judged.revision).order_by("revision"):
        if each.corrects or each.pk in corrections:
            holds = each
        elif limits_of(each) != limits_of(before) or (before.effort and each.effort != before.effort):
            break
        before = each
    return holds


def fresh_sheet(record: Any, corrections: set[int]) -> Any:
    """As a user would get it, but by the rounding rule and the contract under which the record was approved."""
    sheet = type(record)(**{name: getattr(record, name) for name in STARTED_WITH})
    for name in (name for name in STARTED_FROM if hasattr(type(record), name)):
        value = getattr(record, name)
        setattr(sheet, name, type(value).objects.get(pk=value.pk) if hasattr(value, "pk") else value)
    if record.project:
        sheet.project = copy(record.project)
        sheet.project.refresh_from_db()
        sheet.project.rounding = record.worked.rounding
    # A line that an earlier release did not have is null, which is not the same as one that was left blank.
    entry = {name: text for name, text in entry_of(record).items() if text or getattr(record, name, "") is not None}
    apply_entry(sheet, {name: entry[name] for name in record.method.unit_readings if name in entry})
    apply_entry(sheet, entry)
    if getattr(sheet, "specification", None):
        sheet.specification = holding(sheet.specification, corrections)
        sheet.specification.latest, sheet.specification.retired = True, False
    evaluate_as_of_now(sheet)
    return sheet


def belongs_to(record: Any) -> set[Any]:
    """Its project and its equipment; and the project or the item of each record that it names."""
    keys = [field.name for field in record._meta.fields if field.is_relation and not field.remote_field.parent_link]
    linked = [getattr(record, key) for key in keys]
    things = [getattr(each, name, None) for each in (record, *linked) for name in ("project", "item")]
    return {*filter(None, things), *(each for each in linked if isinstance(each, Item))}


def said_by(sheet: Any) -> Said:
    lines = sheet.registered.lines(sheet.units)
    # The first release's outcomes give any text of digits as a figure, such as a curve's number.
    no_figures = {line.printed_name for line in lines if (line.setting and line.default) or line.shape != Shape.NUMBER}
    figures = {name: number for name, number in sheet.figures.numbers.items() if name not in no_figures}
    for row, each in enumerate(sheet.worked.row_figures, 1):
        figures |= {f"{name} {row}": number for name, number in each.numbers.items()}
    specification = getattr(sheet, "specification", None)
    serious = [found for found in sheet.worked.findings() if found.level != "note"]
    wording = {NAMES.sub("", found.fact) for found in serious if found.code != RESTS_ON_A_DOUBT}
    wording |= {cause for found in serious for cause in getattr(found, "causes", "").split()}
    wording |= {f"{line.name} {sheet.values.get(line.printed_name)}" for line in lines if line.shape == Shape.CHOICE}
    return Said(
        figures,
        {"result": sheet.verdict} | (limits_of(specification) if specification else {}),
        Counter((found.code, found.line) for found in serious),
        frozenset(wording | {f"effort {specification.effort}"} if specification else wording),
        tuple(use["uid"] for use in sheet.worked.uses),
    )


def _was_only_recounted(record: Any) -> bool:
    """The count that it used is still approved, so a fresh sheet has merely taken a second one of that day."""
    return bool(record.uses.filter(used__kind="standard-count", used__state=State.APPROVED).exists())


def difference(watched: Watched, doubted: dict[str, bool]) -> Difference:
    """`doubted` has the uid of each record that is in doubt, and whether its difference is grave."""
    record, then, now = watched.record, watched.then, watched.now
    lines = record.registered.lines(record.units)
    given = {line.printed_name for line in lines if line.source != Source.WORKED}
    unprinted = {line.printed_name for line in lines if line.setting}
    changed, gained, arguable, news = set(), set(), set(now.wording - then.wording), set()
    old, new = then.figures | then.result, now.figures | now.result
    for name in (name for name in {*old, *new} if old.get(name) != new.get(name)):
        words, line = f"{name} {old.get(name)} -> {new.get(name)}", name.split()[0]
        if line in given and (name not in old or (line in COUNTS and _was_only_recounted(record))):
            news.add(words)
        elif line in unprinted or (line in given and name not in new):
            arguable.add(words)
        else:
            changed.add(words)
    for (code, line), times in (now.findings - then.findings).items():
        if code != RESTS_ON_A_DOUBT:
            (arguable if code in ABOUT_OTHER_TESTS else gained).update(f"gains {code} {line} {n}" for n in range(times))
    was_told = any(code == RESTS_ON_A_DOUBT for code, _ in then.findings)
    if resting := {uid for uid in now.uses if uid in doubted}:
        (gained if any(doubted[uid] for uid in resting) and not was_told else arguable).add(RESTS_ON_A_DOUBT)
        news |= resting
    results = {*then.result, *(line.printed_name for line in lines if line.key_result)}
    is_grave = bool(gained) or any(words.split()[0] in results for words in changed)
    return Difference(*map(frozenset, (changed, gained, arguable, news)), is_grave)


class RecordOracle:
    def __init__(self, corrections: set[int], old_doubtings: set[int]) -> None:
        """`old_doubtings` are the lines of history in which an earlier release put a record in doubt."""
        self.corrections = corrections
        self.inherited = dict(Doubt.objects.filter(raised__in=old_doubtings).values_list("pk", "record"))
        self.watched: dict[int, Watched] = {}
        self.last_event = 0
        self.stale: set[int] = set()
        """The records that should be in doubt, whether or not they are."""
        self.gravely_kept: dict[int, int] = {}
        """By record: the line of history in which it was last kept despite a grave difference."""
        self._work_afresh(None)
        for watched in self.watched.values():
            self._allow_for_this_release(watched)
        self.unexplained = [
            doubt
            for doubt, key in self.inherited.items()
            if key in self.watched and not difference(self.watched[key], {}).permits_doubt
        ]
        """Those earlier doubts with no difference that could go away, which only a supervisor can end."""

    def _allow_for_this_release(self, watched: Watched) -> None:
        """Its new lines and checks are no difference. A figure that the stored record has must still be the same."""
        then, now = watched.then, watched.now
        then = replace(then, figures=now.figures | then.figures)
        if then.figures == now.figures:
            # The first release rounded to a whole percent in two stages, so the same figures may now fail.
            then = replace(then, result=then.result | {"result": now.result["result"]})
        if watched.record.pk not in self.inherited.values():
            findings = Counter({key: n for key, n in now.findings.items() if key[0] != RESTS_ON_A_DOUBT})
            then = replace(then, findings=findings, wording=now.wording)
        watched.then = then

    def _work_afresh(self, touched: set[Any] | None, *, after_a_rule: bool = False) -> None:
        approved = Record.objects.filter(state=State.APPROVED).only("kind").order_by("pk")
        before, self.watched = self.watched, {}
        with remembering_in({}):
            for each in approved:
                if (watched := before.get(each.pk)) is None:
                    record = each.specific()
                    now = said_by(fresh_sheet(record, self.corrections))
                    watched = Watched(record, belongs_to(record), said_by(record), now)
                elif touched is None or touched & watched.belongs_to:
                    old, watched.now = watched.now, said_by(fresh_sheet(watched.record, self.corrections))
                    if after_a_rule:
                        then, now = watched.then, watched.now
                        findings = then.findings + (now.findings - old.findings) - (old.findings - now.findings)
                        wording = then.wording | (now.wording - old.wording)
                        # Some sheets print the limit itself.
                        limits = {name: it for name, it in now.figures.items() if old.figures.get(name) != it}
                        watched.then = replace(then, figures=then.figures | limits, findings=findings, wording=wording)
                self.watched[each.pk] = watched

    def faults(self, *, everything: bool, after_a_rule: bool) -> Iterator[tuple[str, int, str]]:
        """Unless `everything` is asked for, a sheet is typed again only if its project or equipment has news."""
        events = list(Event.objects.filter(pk__gt=self.last_event).order_by("pk").values_list("pk", "record", "action"))
        self.last_event = events[-1][0] if events else self.last_event
        moved = Record.objects.filter(pk__in={key for _, key, action in events if action not in NO_NEWS})
        # Nothing rests on a visit. A field test matters to its retests, and to the gauge tests after it.
        moved = [each.specific() for each in moved.exclude(family=Family.VISIT)]
        moved = [each for each in moved if each.family != Family.FIELD_TEST or each.kind == "nuclear" or each.failed_as]
        touched = {thing for each in moved for thing in ([each.project] if each.project else [each.item])}
        self._work_afresh(None if everything else touched, after_a_rule=after_a_rule)
        for doubt in Doubt.objects.filter(pk__in=self.unexplained, ended__isnull=False, ended__user=None):
            yield "old-doubt-ends-undecided", doubt.pk, f"{named(doubt.record)}: {doubt.words}"
        kept = {key: event for event, key, action in events if action == Action.KEPT}
        doubts = list(Doubt.objects.filter(ended=None).select_related("record").defer("record__outcome"))
        doubted, self.stale = self._gravity({doubt.record_id for doubt in doubts}), set()
        for doubt in (doubt for doubt in doubts if doubt.record_id not in self.watched):
            yield "doubt-outlives-its-record", doubt.record_id, f"{named(doubt.record)} is {doubt.record.state}."
        for key, watched in self.watched.items():
            found, own = difference(watched, doubted), [doubt for doubt in doubts if doubt.record_id == key]
            watched.kept += [found] if key in kept else []
            self.gravely_kept |= {key: kept[key]} if key in kept and found.is_grave else {}
            watched.is_as_kept = key in kept or (watched.is_as_kept and found == watched.kept[-1])
            is_covered = any(found.changed == each.changed and found.gained <= each.gained for each in watched.kept)
            is_inherited = any(doubt.pk in self.inherited for doubt in own)
            if (found.changed or found.gained) and not is_covered:
                self.stale.add(key)
                if not own:
                    yield self._kind_of_miss(watched, found), key, f"{named(watched.record)}: {found}"
            elif RESTS_ON_A_DOUBT in found.gained | found.arguable:
                continue  # Keeping a record does not settle what it rests on.
            elif own and not is_inherited and (watched.is_as_kept or not found.permits_doubt):
                words = f"{named(watched.record)} has {found}, and is in doubt: {own[-1].words}"
                yield "kept-record-doubted" if watched.is_as_kept else "sound-record-doubted", key, words

    def _gravity(self, doubted: set[int]) -> dict[str, bool]:
        """A grave doubt passes down, from a mold to its curve and on to that curve's tests."""
        own = {str(watched.record.uid): watched for key, watched in self.watched.items() if key in doubted}
        found = dict.fromkeys(own, False)
        while (again := {uid: difference(watched, found).is_grave for uid, watched in own.items()}) != found:
            found = again
        return found

    @staticmethod
    def _kind_of_miss(watched: Watched, found: Difference) -> str:
        if not found.changed and found.gained == {RESTS_ON_A_DOUBT}:
            return "record-rests-on-a-doubt"
        if watched.then.result["result"] != watched.now.result["result"]:
            return "record-has-a-stale-result"
        return "record-has-stale-figures" if found.changed else "record-lacks-a-warning"
