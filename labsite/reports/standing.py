"""Whether a report stands. Pages, the QR page, e-mail and the API all ask here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import BooleanField, Exists, ExpressionWrapper, Q

from labsite.records.life import reworking
from labsite.records.models import Record
from labsite.reports import checking
from labsite.reports.models import MESSAGES as MESSAGES
from labsite.reports.models import Report

STANDS, IN_DOUBT, SUPERSEDED, VOID = "stands", "in-doubt", "superseded", "void"
LABELS = {STANDS: "Current", IN_DOUBT: "Under review", SUPERSEDED: "Superseded", VOID: "Void"}


@dataclass(frozen=True)
class Reason:
    code: str
    keys: tuple[int, ...] = ()
    """Of the records concerned."""

    @property
    def message(self) -> str:
        return MESSAGES[self.code]

    def records(self) -> list[Record]:
        return list(Record.objects.filter(pk__in=self.keys).defer("outcome").order_by("family", "number"))


@dataclass(frozen=True)
class Standing:
    word: str
    reasons: tuple[Reason, ...] = ()
    is_being_checked: bool = False
    """Nothing is known against it, but a recent change has not yet been followed through."""

    @property
    def label(self) -> str:
        return "Being checked" if self.is_being_checked else LABELS[self.word]

    @property
    def sentence(self) -> str:
        return f"This report is {self.label.lower()}."


def standings(reports: Iterable[Report]) -> dict[int, Standing]:
    """As they are stored, by key.

    One query reads the state, the marks and the doubts. The worker could turn a mark into a doubt between two queries,
    or end a doubt by replacing its report, and the report would then read as current.
    """
    marks = reworking.approved_marks()
    # Neither subquery refers to the report, so each runs once for the whole list.
    is_marked = Q(project__in=marks.values("record__project")) | Exists(marks.filter(record__project=None))
    is_behind = ExpressionWrapper(Q(doubts=None) & (Q(checked__mark__isnull=False) | is_marked), BooleanField())
    stored = Report.objects.filter(pk__in=[report.pk for report in reports]).annotate(is_behind=is_behind)
    states: dict[int, tuple[str, bool]] = {}
    found: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for key, state, behind, code, record in stored.values_list(
        "pk", "state", "is_behind", "doubts__code", "doubts__record"
    ):
        states[key] = state, behind
        found[key][code].append(record)

    def of(key: int, state: str, behind: bool) -> Standing:
        if state not in Report.LIVE:
            return Standing(state, (Reason(state),))
        reasons = tuple(Reason(code, tuple(found[key][code])) for code in MESSAGES if code in found[key])
        return Standing(IN_DOUBT, reasons) if reasons else Standing(STANDS, is_being_checked=behind)

    return {key: of(key, *states[key]) for key in states}


def standing_of(report: Report) -> Standing:
    """It is brought up to date first."""
    is_done = report.state not in Report.LIVE or checking.catch_up(report)
    found = standings([report])[report.pk]
    return replace(found, is_being_checked=found.word == STANDS and not is_done)


def with_standing(report: Any) -> Any:
    """With its `standing`, for its own page."""
    report.standing = standing_of(report)
    return report


def with_standings(reports: Iterable[Report]) -> list[Any]:
    """Each with its `standing`, for a list."""
    listed: list[Any] = list(reports)
    found = standings(listed)
    for report in listed:
        report.standing = found[report.pk]
    return listed
