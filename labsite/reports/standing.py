"""Whether a report stands. Pages, the QR page, e-mail and the API all ask here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from labsite.records.models import Record
from labsite.reports.models import RETEST_IN_DOUBT, Report, causes_of_doubt

STANDS, IN_DOUBT, SUPERSEDED, VOID = "stands", "in-doubt", "superseded", "void"
# Anyone who holds the paper may read these, so none gives a result.
MESSAGES = {
    "revised": "A test, curve or visit in it has been revised.",
    "voided": "A test, curve or visit in it has been voided.",
    "being-revised": "A test, curve or visit in it is being revised.",
    "doubted": "A curve, calibration or piece of equipment that it rests on has changed or been called into question.",
    "reopened": "What it says of a retest or an acceptance no longer holds.",
    RETEST_IN_DOUBT: "A retest that it cites is being revised, or has been called into question.",
    "approved-later": "A test of its days, which it should show, was approved after it was issued.",
    SUPERSEDED: "An amendment has replaced it.",
    VOID: "The lab has withdrawn it.",
}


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

    @property
    def label(self) -> str:
        return self.word.replace("-", " ").capitalize()

    @property
    def sentence(self) -> str:
        return "This report stands." if self.word == STANDS else f"This report is {self.label.lower()}."


def standings(reports: Iterable[Report]) -> dict[int, Standing]:
    """By key, in the same few queries however many they are."""
    states = {report.pk: report.state for report in reports}
    live = [key for key, state in states.items() if state in Report.LIVE]
    found: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for code, rows in causes_of_doubt(of_a_few=True).items() if live else ():
        for report, record in rows.filter(report__in=live).values_list("report", "record"):
            found[report][code].append(record)

    def of(key: int) -> Standing:
        if key not in live:
            return Standing(str(states[key]), (Reason(states[key]),))
        reasons = tuple(Reason(code, tuple(keys)) for code, keys in found[key].items())
        return Standing(IN_DOUBT if reasons else STANDS, reasons)

    return {key: of(key) for key in states}


def standing_of(report: Report) -> Standing:
    return standings([report])[report.pk]


def with_standings(reports: Iterable[Report]) -> list[Any]:
    """Each with its `standing`, for a list."""
    listed: list[Any] = list(reports)
    found = standings(listed)
    for report in listed:
        report.standing = found[report.pk]
    return listed
