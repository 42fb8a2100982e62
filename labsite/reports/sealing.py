"""The facts of a report that the chain seals: its issue, its file, and its voiding."""

from collections.abc import Iterator
from typing import Any

from labsite.history import chain
from labsite.history.columns import columns_of
from labsite.history.models import Seal
from labsite.reports.models import LateFailure, Report, Statement

OF_THE_FILE = ("file", "size", "sha256", "chain_head")


def _issue(report: Report) -> dict[str, Any]:
    return {
        "columns": columns_of(report, but=("state", "void_reason", *OF_THE_FILE)),
        "entries": sorted(report.entries.values_list("record", "was_current")),
    }


ISSUES = chain.register(chain.Sort("report", Report.objects.all, content=_issue))
FILES = chain.register(
    chain.Sort(
        "report-file",
        lambda: Report.objects.exclude(state=Report.State.PREPARING),
        lambda report: f"{report}, its file",
        lambda report: [getattr(report, name) for name in OF_THE_FILE],
    )
)
VOIDINGS = chain.register(
    chain.Sort(
        "report-void",
        lambda: Report.objects.filter(state=Report.State.VOID),
        lambda report: f"{report}, its voiding",
        lambda report: report.void_reason,
    )
)
LATE_FAILURES = chain.register(chain.Sort("late-failure", LateFailure.objects.all))
STATEMENTS = chain.register(chain.Sort("statement", lambda: Statement.objects.select_related("report", "record")))


def report_faults() -> Iterator[str]:
    replaced = set(Report.objects.exclude(state=Report.State.PREPARING).values_list("replaces", flat=True))
    links = dict(Seal.objects.filter(sort=ISSUES.key).values_list("key", "link"))
    for report in Report.objects.defer("changes", "as_issued"):
        if (report.state == Report.State.SUPERSEDED) != (
            report.pk in replaced
        ) or report.state not in Report.State.values:
            yield f"{report}: it is marked {report.state}, which its amendments do not bear out."
        if report.chain_head and report.chain_head != links.get(report.pk):
            yield f"{report}: the chain no longer has the head that it prints."
