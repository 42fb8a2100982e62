"""Which reports should be in doubt: what each said when it was issued, held against the records as they now are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from density.models import Failure, FieldTest
from labsite.files import read_stored
from labsite.records.models import OPEN, Action, Doubt, Event, Family, Record, State, Use
from labsite.reports.models import Report
from tests.bench import pdf_pages
from tests.life.lot_oracle import LotsAsIssued, Site
from tests.life.record_oracle import RecordOracle

TEST = re.compile(r"Test (\d+)(?: rev\. (\d+))?")
ROW_OF_A_FAILURE = re.compile(r"(\d+)(?:r\d+)? \d{4}-\d\d-\d\d (?:(?!\d{4}-\d\d-\d\d).)*? Fail .*?\. ([POAI][^.]*\.)")


@dataclass(frozen=True)
class Reason:
    code: str
    about: str
    demands_doubt: bool = True
    """Otherwise it is arguable, and either standing will do."""


@dataclass(frozen=True)
class Citation:
    failure: FieldTest
    retest: FieldTest
    says: str
    """`passed`, `accepted` or `failed-again`."""


class Statements:
    """Noted when the report is first seen: on its issue, or on the opening of a stored lab."""

    def __init__(self, report: Report) -> None:
        self.report, issued = report, report.as_issued
        entries = list(report.entries.select_related("record"))
        self.held = {entry.record_id for entry in entries}
        self.held_as_current = {entry.record_id for entry in entries if entry.was_current}
        self.lineages = {entry.record.lineage for entry in entries}
        self.used = dict(Use.objects.filter(record__in=self.held).values_list("used", "used__family"))
        self.lots = LotsAsIssued(report)
        self.standings = list(self._standings())
        self.citations = list(self._citations())
        self.left_out = {each["uid"]: each for each in issued.get("left_out_failures", []) if each["why"] != "void"}
        self.classes = dict(issued.get("more", {}).get("classes") or {}) if report.kind == Report.Kind.LAB else {}

    def _standings(self) -> Iterator[tuple[FieldTest, str]]:
        """Each approved failure that it holds or names, and what it says became of it."""
        tests, issued = FieldTest.objects.filter(project=self.report.project), self.report.as_issued
        for failure in tests.filter(pk__in=self.held, verdict="fail"):
            if "more" in issued:
                yield failure, issued["more"]["failures"][str(failure.uid)]["standing"]
            else:
                printed = " ".join(pdf_pages(read_stored(self.report.file)))
                yield failure, dict(ROW_OF_A_FAILURE.findall(printed))[str(failure.number)]
        for each in issued.get("left_out_failures", []):
            if failure := tests.filter(lineage=each["uid"], state=State.APPROVED, verdict="fail").first():
                yield failure, each.get("standing") or "Open."

    def _citations(self) -> Iterator[Citation]:
        tests = FieldTest.objects.filter(project=self.report.project)
        for failure, words in self.standings:
            says = "passed" if "Passed" in words else "accepted" if "ccepted" in words else "failed-again"
            for number, revision in TEST.findall(words):
                yield Citation(failure, tests.get(number=number, revision=revision or 0), says)


class Present:
    """The lab's records, read once for a step."""

    def __init__(self, records: RecordOracle) -> None:
        columns = ("pk", "lineage", "state", "verdict", "replaces_id", "project_id", "tested_on", "family", "number")
        self.records = {row.pk: row for row in Record.objects.values_list(*columns, "subject", named=True)}
        self.approved = {str(row.lineage): row for row in self.records.values() if row.state == State.APPROVED}
        self.unapproved = {str(row.lineage) for row in self.records.values() if row.state in OPEN}
        self.being_revised = {row.replaces_id for row in self.records.values() if row.state in OPEN}
        self.doubted = set(Doubt.objects.filter(ended=None).values_list("record", flat=True))
        self.stale, self.gravely_kept = records.stale, records.gravely_kept
        self.kept_at = dict(Event.objects.filter(action=Action.KEPT).order_by("pk").values_list("record", "pk"))
        self.open_failures = set(Failure.objects.filter(is_open=True).values_list("pk", flat=True))
        self.accepted = set(Event.objects.filter(action=Action.ACCEPTED).values_list("record", flat=True))

    def name(self, key: int) -> str:
        return f"{self.records[key].family} {self.records[key].number}"


def _of_its_records(said: Statements, now: Present) -> Iterator[Reason]:
    def was_kept_since(key: int) -> bool:
        return now.kept_at.get(key, 0) > said.report.last_event

    for key in sorted(said.held):
        is_current, state = key in said.held_as_current, now.records[key].state
        found = {
            f"holds-a-{state}-record": is_current and state != State.APPROVED,
            "holds-a-record-being-revised": key in now.being_revised,
            "holds-a-record-in-doubt": key in now.doubted,
            "holds-a-stale-record": key in now.stale - now.doubted,
            "holds-a-record-kept-since": was_kept_since(key),
        }
        yield from (Reason(code, now.name(key)) for code, is_so in found.items() if is_so)
    for key, family in said.used.items():
        if was_kept_since(key):
            is_grave = now.gravely_kept.get(key, 0) > said.report.last_event
            yield Reason("used-a-record-kept-since", now.name(key), is_grave and family == Family.CALIBRATION)
        if key in now.doubted:
            yield Reason("used-a-record-in-doubt", now.name(key), demands_doubt=False)
        latest = now.approved.get(str(now.records[key].lineage))
        if latest and latest.pk != key and was_kept_since(latest.pk):
            yield Reason("used-a-record-whose-revision-was-kept-since", now.name(key), demands_doubt=False)


def _of_its_retests(said: Statements, now: Present) -> Iterator[Reason]:
    for cited in said.citations:
        row, about = now.approved.get(str(cited.retest.lineage)), cited.retest.label
        is_unsettled = bool(row) and (row.pk in now.doubted | now.stale or row.pk in now.being_revised)
        if cited.says == "failed-again":
            if row is None or row.verdict == "pass":
                yield Reason("cites-a-second-failure-that-is-none", about)
        elif row is None or not _closes(FieldTest.objects.get(pk=row.pk), cited, now):
            yield Reason("cites-a-retest-that-no-longer-closes", about)
        elif is_unsettled:
            yield Reason("cites-an-unsettled-retest", about)
        if row and (is_unsettled or row.pk != cited.retest.pk or now.kept_at.get(row.pk, 0) > said.report.last_event):
            yield Reason("cites-a-retest-that-has-changed", about, demands_doubt=False)


def _closes(retest: Any, cited: Citation, now: Present) -> bool:
    is_good = retest.verdict == "pass" if cited.says == "passed" else retest.pk in now.accepted
    failure = FieldTest.objects.get(pk=now.approved.get(str(cited.failure.lineage), cited.failure).pk)
    is_later = (retest.tested_on, retest.number) > (failure.tested_on, failure.number)
    return is_good and is_later and retest.closes(failure)


def _of_what_it_left_out(said: Statements, now: Present) -> Iterator[Reason]:
    for failure, words in said.standings:
        row = now.approved.get(str(failure.lineage))
        if failure.pk not in said.held and row and row.pk != failure.pk:
            is_reopened = not words.startswith("Open") and row.pk in now.open_failures
            yield Reason("names-a-failure-since-revised", failure.label, is_reopened)
    for lineage, named in said.left_out.items():
        row = now.approved.get(lineage)
        if row is None and lineage not in now.unapproved:
            yield Reason("names-a-withdrawn-failure", lineage)
        elif row and row.verdict != "fail":
            yield Reason("names-a-failure-that-passed", now.name(row.pk), row.verdict == "pass")
        elif row and (str(row.tested_on), row.subject) != (named["day"], named["place"]):
            # A place starts with the names of its area and lot, which may only have been renamed.
            beyond = {re.sub(r"^Lot \w+, ", "", place.partition(", ")[2]) for place in (row.subject, named["place"])}
            is_other = str(row.tested_on) != named["day"] or len(beyond) > 1 or beyond == {""}
            yield Reason("names-a-failure-at-another-place-or-day", now.name(row.pk), is_other)


def _covers(report: Report, row: Any) -> bool:
    return row.project_id == report.project_id and (report.since or date.min) <= row.tested_on <= report.until


def _of_what_it_lacks(said: Statements, now: Present, in_force: list[Statements]) -> Iterator[Reason]:
    if said.report.kind == Report.Kind.LAB:
        return
    if said.report.is_scoped:
        site = Site(said.report.project_id)
        lacking = (now.approved.get(str(lineage)) for lineage in site.lineages_in(said.report) - said.lineages)
        yield from (Reason("lacks-a-failure", now.name(row.pk)) for row in lacking if row and row.verdict == "fail")
        return
    dailies = [each for each in in_force if each.report.kind == said.report.kind == Report.Kind.DAILY]
    for row in now.approved.values():
        is_shown = row.lineage in said.lineages or any(row.pk in each.held for each in dailies)
        if row.verdict == "fail" and _covers(said.report, row) and not is_shown:
            # Where another report holds an earlier revision, it is that one's amendment that will show the failure.
            is_anothers = any(row.lineage in each.lineages and _covers(each.report, row) for each in dailies)
            yield Reason("lacks-a-failure", now.name(row.pk), not is_anothers)


def _of_its_lots(said: Statements) -> list[Reason]:
    speaks = said.report.is_scoped or said.lots.lifts
    return [Reason(*each) for each in said.lots.reasons(Site(said.report.project_id))] if speaks else []


def _of_its_soil(said: Statements) -> Iterator[Reason]:
    if not said.classes:
        return
    sample = Record.objects.get(pk__in=said.held, family=Family.SAMPLE).specific()
    tests = Record.objects.filter(state=State.APPROVED, family=Family.INDEX_TEST, uses__used__lineage=sample.lineage)
    if (classes := sample.soil(tests).classes) != said.classes:
        differs = any(classes.get(name) != printed for name, printed in said.classes.items())
        yield Reason("misclassifies-its-soil", f"{said.classes} -> {classes}", differs)
    for test in tests.exclude(lineage__in=said.lineages).exclude(kind="moisture"):
        if Record.objects.filter(pk__in=said.held, kind=test.kind).exclude(headline=test.headline).exists():
            yield Reason("prints-a-test-that-was-repeated", test.label, False)


class ReportOracle:
    def __init__(self) -> None:
        self.noted = {report.pk: Statements(report) for report in Report.objects.filter(state=Report.State.CURRENT)}

    def faults(
        self, standings: dict[str, Any], vouched_for: set[int], records: RecordOracle
    ) -> Iterator[tuple[str, int, str]]:
        """`standings` are the API's, by uid. `vouched_for` are those that a QR page has just said are current."""
        reports, now = list(Report.objects.order_by("pk")), Present(records)
        new = {report.pk: Statements(report) for report in reports if self._is_new(report)}
        self.noted |= new
        in_force = [self.noted[report.pk] for report in reports if report.state == Report.State.CURRENT]
        for report in reports:
            word = standings[str(report.uid)]["standing"]
            if report.state == Report.State.PREPARING:
                yield "report-never-rendered", report.pk, str(report)
            elif report.state != Report.State.CURRENT and word != report.state:
                yield "withdrawn-report-stands", report.pk, f"{report} is {report.state}, and reads {word}."
        for key, said in new.items():
            for failure, words in said.standings:
                if words.startswith("Open") != (failure.pk in now.open_failures):
                    yield "report-misstates-a-failure", key, f"{said.report} says of {failure.label}: {words}"
        for said in in_force:
            report, key, given = said.report, said.report.pk, standings[str(said.report.uid)]
            of_lots, is_named = _of_its_lots(said), "lot-changed" in [reason["code"] for reason in given["reasons"]]
            # These are checked by their own code, since another reason for doubt would hide a miss.
            for reason in (reason for reason in of_lots if reason.demands_doubt and not is_named):
                yield f"report-{reason.code}", key, f"{report} ({report.kind}) does not say so of {reason.about}."
            reasons = [
                *(*_of_its_records(said, now), *_of_its_retests(said, now), *_of_what_it_left_out(said, now)),
                *(*_of_what_it_lacks(said, now, in_force), *_of_its_soil(said)),
                *of_lots,
            ]
            if demanding := [reason for reason in reasons if reason.demands_doubt]:
                words = f"{report} ({report.kind}): {', '.join(f'{r.code} {r.about}' for r in demanding[:4])}"
                if given["standing"] == "stands":
                    yield f"report-{demanding[0].code}", key, words
                elif key in vouched_for:
                    yield "qr-page-vouches-too-soon", key, words
                elif key in new:
                    yield "report-stale-when-issued", key, words
            elif given["standing"] != "stands" and not reasons:
                codes = ", ".join(reason["code"] for reason in given["reasons"])
                yield "sound-report-doubted", key, f"{report} ({report.kind}) is {given['standing']}: {codes}"

    def _is_new(self, report: Report) -> bool:
        return report.state == Report.State.CURRENT and report.pk not in self.noted
