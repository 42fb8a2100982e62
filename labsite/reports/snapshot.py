"""All that a report prints which could change later, taken at the moment of issue. Rendering reads only this and the
records' frozen outcomes, so what is rendered is what was issued.
"""

from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Any, NotRequired, TypedDict

from django.db.models import Q, QuerySet

from labsite.accounts.models import Lab, Signature, User
from labsite.pdf.render import data_uri
from labsite.records.facts.outcome import Heading
from labsite.records.life.affected import kept_words
from labsite.records.models import OPEN, Attachment, Family, Record, State
from labsite.records.working.headings import heading_now
from labsite.records.working.registry import kinds_in
from labsite.reports.models import Report, ReportEntry

VOID = "void"
MORE: dict[str, Callable[[QuerySet], Any]] = {}
"""What an app adds of the report's records, by name."""
ADDITIONS: list[Callable[[Report, QuerySet, dict[str, Any]], None]] = []
"""Each adds to those parts what also depends on the report's kind or scope."""
SCOPES: dict[str, Callable[[Report], QuerySet]] = {}
"""By each kind that reports chosen work: the field tests of that work, in any state."""


class Snapshot(TypedDict):
    heading: Heading
    issuer: str
    withdrawn: dict[str, str]
    """By uid: the state of each curve that a kept test still rests on."""
    kept: list[tuple[str, str]]
    supplements: list[str]
    left_out: list[tuple[str, int]]
    """Why, and how many tests."""
    left_out_failures: list[dict[str, str]]
    open_left_out: NotRequired[int]
    """How many places have an open failure among those, and none among the tests that it holds."""
    more: dict[str, Any]
    signer: NotRequired[dict[str, str]]
    """The issuer's title, licence number and signature."""
    comment: NotRequired[str]
    disclaimer: NotRequired[str]
    copies: NotRequired[list[str]]
    photos: NotRequired[list[dict[str, str]]]
    curve_methods: NotRequired[list[str]]
    """The keys of those that the project offers, which tell whose standards it works to."""


def take(report: Report, records: QuerySet, comment: str = "") -> Snapshot:
    others, lab = _left_out(report, records), Lab.current()
    more = {name: part(records) for name, part in MORE.items()}
    for add in ADDITIONS:
        add(report, records, more)
    failures = _failures_among(others)
    open_here = {each["place"] for each in more["failures"].values() if each["is_open"]}
    return {
        "heading": heading_now(lab, report.project),
        "issuer": report.issued_by.name if report.issued_by_id else "",
        "withdrawn": {
            str(uid): state for uid, state in records.exclude(state=State.APPROVED).values_list("uid", "state")
        },
        "kept": kept_words(records),
        "supplements": [each.label for each in companions(report)] if report.number else [],
        "left_out": list(Counter(why for _, why in others).items()),
        "left_out_failures": failures,
        "open_left_out": len({each["open_at"] for each in failures if each["open_at"]} - open_here),
        "more": more,
        "signer": _signer(report.issued_by) if report.issued_by_id else {},
        "comment": comment,
        "disclaimer": lab.disclaimer,
        "copies": [each.name for each in report.project.recipients.mailed()],
        "photos": _photos(records) if report.kind == Report.Kind.DAILY else [],
        "curve_methods": [kind.key for kind in kinds_in(report.project, Family.CURVE)],
    }


def _failures_among(left_out: list[tuple[Record, str]]) -> list[dict[str, str]]:
    failed = [
        (test, why) for test, why in left_out if test.verdict == "fail" or (test.state in OPEN and test.failed_as)
    ]
    known = MORE["failures"](Record.objects.filter(pk__in=[test.pk for test, _ in failed])) if failed else {}
    return [
        {"label": test.label, "day": str(test.tested_on), "place": test.subject, "why": why, "uid": str(test.lineage)}
        | {"standing": said.get("standing", ""), "open_at": said["place"] if said.get("is_open") else ""}
        for test, why in failed
        for said in [known.get(str(test.uid), {})]
    ]


def _signer(user: User) -> dict[str, str]:
    png = Signature.objects.filter(user=user).values_list("png", flat=True).first()
    picture = data_uri(bytes(png), "image/png") if png else ""
    return {"title": user.title, "licence": user.licence_number, "picture": picture}


def _photos(records: QuerySet) -> list[dict[str, str]]:
    """Of its tests and visits, on any revision."""
    shown = records.exclude(family=Family.CURVE).values("lineage")
    files = Attachment.objects.filter(record__lineage__in=shown).select_related("record").defer("record__outcome")
    return [
        {"file": each.file, "of": f"{each.record.get_family_display()} {each.record.number}", "caption": each.caption}
        for each in files.order_by("-record__family", "record__number", "pk")
        if each.is_picture
    ]


def companions(report: Report) -> QuerySet:
    """The other reports in force of its kind that report any of its days. A book has only another of the same day."""
    if report.about or report.is_scoped:
        return Report.objects.none()
    others = Report.objects.filter(project=report.project, kind=report.kind).covering(report.since, report.until)
    others = others.filter(until=report.until) if report.kind == Report.Kind.BOOK else others
    return (
        others.exclude(pk__in=[report.pk or 0, report.replaces_id or 0])
        .exclude(amendment__isnull=False)
        .order_by("number")
    )


def tests_of_its_days(report: Report) -> QuerySet:
    """In any state. A lab report has none, and one on chosen work has that work's."""
    if report.is_scoped:
        return SCOPES[report.kind](report)
    days = (report.since or date.min, report.until)
    tests = report.project.records.filter(family=Family.FIELD_TEST, tested_on__range=days)
    return tests.none() if report.about else tests


def _left_out(report: Report, records: QuerySet) -> list[tuple[Record, str]]:
    """Each test of its days that it does not hold, and why."""
    tests = tests_of_its_days(report).filter(
        Q(state__in=[State.APPROVED, State.VOID]) | Q(state__in=OPEN, replaces=None)
    )
    tests = tests.exclude(lineage__in=records.values("lineage")).defer("outcome").order_by("number")
    holders = dict(
        ReportEntry.objects.filter(report__in=companions(report)).values_list("record__lineage", "report__label")
    )

    def why(test: Record) -> str:
        if test.state == State.APPROVED:
            return f"in report {holders[test.lineage]}" if test.lineage in holders else "not reported"
        return VOID if test.state == State.VOID else "not yet approved"

    return [(test, why(test)) for test in tests]
