"""What a report prints of its check tests. Importing this module registers that part, and its statements."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet

from density.checks.pairs import QUANTITIES, Pair, pairs_among
from density.models import FieldTest
from labsite.records.life import affected
from labsite.records.models import Family, Record, State
from labsite.reports import snapshot
from labsite.reports.models import Report, Statement
from labsite.reports.statements import TOPICS, Topic, Untruth

COMPARED_WITH = "compared-with"


def frozen_pairs(records: QuerySet) -> dict[str, Any]:
    """The approved pairs of which either test is among these records. It is empty where there is none.

    A test that is under review lends no figure to a report that does not hold it.
    """
    # The keys are read first, since a report's own query is already nested nearly as deep as SQLite can parse.
    held = set(records.filter(family=Family.FIELD_TEST).values_list("pk", flat=True))
    own = FieldTest.objects.filter(pk__in=held)
    others = FieldTest.objects.filter(Q(check_of__in=own.values("lineage")) | Q(lineage__in=own.values("check_of")))
    approved = FieldTest.objects.filter(pk__in=held.union(others.values_list("pk", flat=True)), state=State.APPROVED)
    pairs = [
        pair
        for pair in pairs_among(approved)
        if any(test.pk in held for test in pair.tests)
        and not any(test.is_in_doubt for test in pair.tests if test.pk not in held)
    ]
    if not pairs:
        return {}
    direct = [pair for pair in pairs if pair.check]
    headings = {name: [it.label, it.symbol] for pair in direct for name, it in pair.comparisons.items()}
    columns = [name for name in QUANTITIES if name in headings]
    return {
        "columns": [headings[name] for name in columns],
        "direct": [_frozen(pair, columns) for pair in direct],
        "oven": [_frozen(pair, ["moisture"]) for pair in pairs if not pair.check],
    }


def _frozen(pair: Pair, columns: list[str]) -> dict[str, Any]:
    found = [pair.comparisons.get(name) for name in columns]
    return {
        "uids": [str(test.uid) for test in pair.tests],
        "gauge_test": pair.gauge_test.numbered,
        "check": pair.check.numbered if pair.check else "",
        "method": pair.method,
        "figures": [[it.gauge, it.check, it.difference] if it else ["", "", ""] for it in found],
        "remark": pair.remark,
    }


def _stated(report: Report) -> Iterator[Statement]:
    """One for each pair of which it holds only one test. Its entries speak for the others."""
    printed = [pair["uids"] for pair in report.as_issued.get("more", {}).get("checks", {}).get("direct", [])]
    named = Record.objects.filter(uid__in=[uid for pair in printed for uid in pair])
    keys = {str(uid): key for uid, key in named.values_list("uid", "pk")}
    held = set(report.entries.filter(record__in=named).values_list("record", flat=True))
    for first, second in ([keys[uid] for uid in pair] for pair in printed):
        for own, other in ((first, second), (second, first)):
            if other not in held:
                yield Statement(report=report, kind=COMPARED_WITH, record_id=own, about_id=other)


def _untruths(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    cited = [each.about_id for each in stated]
    revising = set(Record.objects.filter(replaces__in=cited).keys_being_revised().values_list("replaces", flat=True))
    doubted = set(affected.open_doubts().filter(record__in=cited).values_list("record", flat=True))
    for statement in stated:
        other = statement.about
        assert other
        if other.state != State.APPROVED:
            how = "voided" if other.current().state == State.VOID else "revised"
            yield Untruth(how, other.pk, f"The report compared it with {statement.record.label}. It has been {how}.")
        elif other.pk in revising:
            yield Untruth("being-revised", other.pk)
        elif other.pk in doubted:
            yield Untruth("doubted", other.pk)


CHECKS = Topic((COMPARED_WITH,), _stated, _untruths)
snapshot.MORE["checks"] = frozen_pairs
TOPICS.append(CHECKS)
