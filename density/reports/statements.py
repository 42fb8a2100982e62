"""What a report states of its failures: how each was closed, or which retests failed too."""

from collections.abc import Iterator

from density.methods.verdict import FAIL
from density.retests import ACCEPTED, PASSED_ON_RETEST, Places
from labsite.records.models import Record
from labsite.reports.models import RETEST_IN_DOUBT, Report, Statement
from labsite.reports.statements import Topic, Untruth

FAILED_AGAIN = "failed-again"


def _stated(report: Report) -> Iterator[Statement]:
    shown = {
        str(each) for each in report.entries.filter(record__verdict=FAIL).values_list("record__lineage", flat=True)
    }
    shown |= {each["uid"] for each in report.as_issued.get("left_out_failures", []) if each.get("standing")}
    lineages = set(Record.objects.filter(uid__in=shown).values_list("lineage", flat=True))
    for course in Places(report.project_id).courses(lineages, report.last_event) if lineages else ():
        if course.test.lineage in lineages:
            cited = [(each.how, each.by) for each in course.closures[:1]]
            for kind, about in cited or [(FAILED_AGAIN, each) for each in course.failed_again]:
                yield Statement(report=report, kind=kind, record=course.test, about=about)


def _untruths(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """A failure that is no longer one puts its report in doubt by itself, as does a retest that the report holds."""
    found = Places(report.project_id).courses(each.record.lineage for each in stated)
    courses, held = (
        {course.test.lineage: course for course in found},
        set(report.entries.values_list("record", flat=True)),
    )
    citing = {}
    for statement in stated:
        if (course := courses.get(statement.record.lineage)) and statement.about:
            true = {(each.how, each.by.lineage): each.by for each in course.closures}
            true |= {(FAILED_AGAIN, each.lineage): each for each in course.failed_again}
            if (retest := true.get((statement.kind, statement.about.lineage))) is None:
                words = f"What was said of {statement.about.label} no longer holds. Now: {course.words}"
                yield Untruth("reopened", statement.record_id, words)
            elif statement.kind != FAILED_AGAIN and retest.pk not in held and retest != course.test:
                citing[statement.record_id] = retest.pk
    keys = Record.objects.filter(pk__in=citing.values()).keys_in_doubt()
    yield from (Untruth(RETEST_IN_DOUBT, failure) for failure, retest in citing.items() if retest in keys)


FAILURES = Topic((PASSED_ON_RETEST, ACCEPTED, FAILED_AGAIN), _stated, _untruths)
