"""Whether a report is still true: what it states is drawn up again from today's records, and compared.

Each of its entries states that a record, at that revision, is as it was approved. Its other statements are rows, which
the app that knows their subject draws up and checks.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from labsite.accounts.models import Lab
from labsite.history import chain
from labsite.records.models import Action, Doubt, Record, State, Use
from labsite.reports import sealing, snapshot
from labsite.reports.models import Report, ReportEntry, Statement

LEFT_OUT_FAILURE = "left-out-failure"


class Untruth(NamedTuple):
    """One thing in which a report differs from what a new one would say."""

    code: str
    record: int
    words: str = ""
    """For its amendment, where the records' own history does not say it."""
    subject: str = ""
    """What the words are about, where that is not the record."""


@dataclass(frozen=True)
class Topic:
    kinds: tuple[str, ...]
    stated: Callable[[Report], Iterable[Statement]]
    """What the report said at its issue. It reads only sealed facts, so it also serves an earlier release's report."""
    untruths: Callable[[Report, list[Statement]], Iterable[Untruth]]


def write_statements(report: Report) -> None:
    """Under the lock, once its entries are stored."""
    made = [statement for topic in TOPICS for statement in topic.stated(report)]
    chain.seal(sealing.STATEMENTS, Statement.objects.bulk_create(made))


def untruths(report: Report) -> list[Untruth]:
    """It takes the stored doubts of records as they are, so bring those up to date first."""
    by_kind = defaultdict(list)
    for statement in report.statements.select_related("record", "about").defer("record__outcome", "about__outcome"):
        by_kind[statement.kind].append(statement)
    found = [*_of_entries(report), *_of_doubts(report), *_lacking_failures(report)]
    for topic in TOPICS:
        if stated := [statement for kind in topic.kinds for statement in by_kind[kind]]:
            found += topic.untruths(report, stated)
    return found


def _of_entries(report: Report) -> Iterator[Untruth]:
    entries = report.entries.filter(was_current=True)
    for key, state in entries.exclude(record__state=State.APPROVED).values_list("record", "record__state"):
        yield Untruth("voided" if state == State.VOID else "revised", key)
    for key in entries.filter(record__in=Record.objects.keys_being_revised()).values_list("record", flat=True):
        yield Untruth("being-revised", key)


def _of_doubts(report: Report) -> Iterator[Untruth]:
    """A new report would print each later decision to keep a record, so such a decision does not settle this one."""
    doubts = Doubt.objects.filter(Q(ended=None) | Q(ended__action=Action.KEPT, ended__gt=report.last_event))
    held = report.entries.values("record")
    reaching = doubts.exclude(scope=Doubt.Scope.WORKINGS).values("record__lineage")
    beneath = Use.objects.filter(record__in=held, used__lineage__in=reaching)
    for key in doubts.filter(record__in=held).values_list("record", flat=True).union(beneath.values_list("record")):
        yield Untruth("doubted", key)


def _lacking_failures(report: Report) -> Iterator[Untruth]:
    """Another daily report can supply a failure for a daily report. Nothing can for any other."""
    if report.about_id:
        return
    lacking = snapshot.tests_of_its_days(report).filter(state=State.APPROVED, verdict="fail")
    if report.kind == Report.Kind.INTERIM:
        # It says that the work goes on.
        lacking = lacking.filter(tested_on__lte=timezone.localdate(report.issued_at, Lab.current().zone))
    lacking = lacking.exclude(lineage__in=report.entries.values("record__lineage"))
    if report.kind == Report.Kind.DAILY:
        daily = ReportEntry.objects.filter(report__project=report.project_id, report__kind=Report.Kind.DAILY)
        named = report.statements.filter(kind=LEFT_OUT_FAILURE).values("record__lineage")
        beside = daily.filter(report__in=snapshot.companions(report), record__lineage__in=named)
        lacking = lacking.exclude(pk__in=daily.filter(report__state__in=Report.LIVE).values("record"))
        lacking = lacking.exclude(lineage__in=beside.values("record__lineage"))
    for key in lacking.values_list("pk", flat=True):
        yield Untruth("approved-later", key)


def _left_out_failures(report: Report) -> Iterator[Statement]:
    named = {each.get("uid"): each["why"] for each in report.as_issued.get("left_out_failures", [])}
    failing = [uid for uid, why in named.items() if uid and why != snapshot.VOID]
    for key in Record.objects.filter(uid__in=failing).order_by("pk").values_list("pk", flat=True):
        yield Statement(report=report, kind=LEFT_OUT_FAILURE, record_id=key)


def _no_longer_failures(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """While such a test waits for its first approval, nothing is settled."""
    revisions = Record.objects.filter(lineage__in=[each.record.lineage for each in stated]).defer("outcome")
    decided = revisions.filter(Q(state__in=[State.APPROVED, State.VOID]) | Q(state=State.DISCARDED, revision=0))
    named = {each.get("uid"): (each["day"], each["place"]) for each in report.as_issued["left_out_failures"]}
    words = "The report listed it as a failure, but it no longer is one."
    for test in decided:
        if test.state != State.APPROVED:
            yield Untruth("voided", test.pk, words)
        elif test.verdict != "fail":
            yield Untruth("approved-later", test.pk, words)
        elif not _is_as_named(test, *named[str(test.lineage)]):
            yield Untruth("revised", test.pk, "It was named as a failure at another place, or of another day.")


def _is_as_named(test: Record, day: str, place: str) -> bool:
    return day == str(test.tested_on) and (place == test.subject or test.specific().has_subject(place))


TOPICS: list[Topic] = [Topic((LEFT_OUT_FAILURE,), _left_out_failures, _no_longer_failures)]
NEWS: dict[str, Callable[[Report], Iterable[str]]] = {}
"""By a report's kind: what has happened since that leaves it true, but that an amendment would say."""
