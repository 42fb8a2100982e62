"""What a final report or a lot letter states of its lots, and whether that still holds."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from density.closeout import wording
from density.closeout.scope import Scope, names_of
from density.coverage.counting import LotCoverage
from density.coverage.quotas import PROCTORS, Quota
from density.methods.coverage import COMPLETE, MEAN_TOO_LOW, RULE_NAMES, SIZE_NAMES, rules_sentence, size_texts
from density.methods.verdict import FAIL
from density.models import Area, FieldTest, Lot
from density.models.lot import lot_at, lots_of
from density.reports.lift_means import LIFT_MEAN
from labsite.history.columns import plain
from labsite.projects.models import Project
from labsite.records.life.locking import locked
from labsite.records.life.signals import moved
from labsite.records.models import Action, Family, Record, State
from labsite.reports import checking, snapshot
from labsite.reports.models import LOT_CHANGED, Report, ReportEntry, Statement
from labsite.reports.standing import with_standings
from labsite.reports.statements import NEWS, TOPICS, Topic, Untruth

LOTS = "lots"


def add_closeout(report: Report, records: QuerySet, more: dict[str, Any]) -> None:
    if not report.is_scoped:
        return
    scope = Scope.of(report.project, report.scope)
    facts = wording.facts_of(report, scope, records)
    more["closeout"] = {
        **{name: wording.filled(report.scope.get(name, ""), facts) for name in ("narrative", "opinion")},
        "exception": report.scope.get("exception", ""),
        "contents": scope.contents,
        "accepted": scope.accepted,
        "progress": scope.progress,
        "lots": [_lot(lot) for lot in scope.lots],
        "quotas": [asdict(quota) | {"words": quota.words} for quota in scope.quotas],
        "open_items": scope.open_items,
        **_daily_reports(report, records),
    }
    more["results"][0] = f"{scope.progress} {more['results'][0]}".strip()


def _lot(lot: LotCoverage) -> dict[str, Any]:
    units = lot.job.project.units
    return {
        **{"key": lot.key, "area": lot.area.name, "name": str(lot), "full_name": lot.full_name, "is_area": not lot.lot},
        **{"state": lot.state, "label": lot.label, "required": lot.approved.required, "counted": lot.approved.counted},
        "lifts": [
            {"state": shown.state, "required": lift.required, "counted": lift.counted, "mean": lift.mean_pct.text(1)}
            for lift, shown in zip(lot.approved.lifts, lot.lifts, strict=True)
        ],
        "sentence": rules_sentence(lot.area.rules, units),
        "sizes": size_texts(lot.sized.sizes, units),
        "low_means": _low_means(lot),
        **_terms(lot),
        "tests": [str(test.uid) for spot in lot.spots for test in spot.approved],
    }


def _low_means(lot: LotCoverage) -> list[int | None]:
    return [each.lift for each in lot.approved.shortfalls if each.code == MEAN_TOO_LOW]


def _terms(lot: LotCoverage) -> dict[str, dict[str, str]]:
    """The rules and sizes by which it is judged."""

    def given(owner: Lot | Area, names: tuple[str, ...]) -> dict[str, str]:
        return {name: str(plain(figure)) for name in names if (figure := getattr(owner, name)) is not None}

    return {"rule_figures": given(lot.area, RULE_NAMES), "size_figures": given(lot.sized, SIZE_NAMES)}


def _daily_reports(report: Report, records: QuerySet) -> dict[str, Any]:
    tests = records.filter(family=Family.FIELD_TEST)
    daily = {"report__project": report.project, "report__kind": Report.Kind.DAILY, "report__state__in": Report.LIVE}
    entries = ReportEntry.objects.filter(record__lineage__in=tests.values("lineage"), **daily)
    reports = (
        Report.objects.filter(pk__in=entries.values("report")).defer("changes", "as_issued").order_by("until", "pk")
    )
    return {
        "dailies": [
            {"label": each.label, "period": each.period, "is_under_review": bool(each.standing.reasons)}
            for each in with_standings(reports)
        ],
        "unreported": tests.exclude(lineage__in=entries.values("record__lineage")).count(),
    }


def _stated(report: Report) -> Iterator[Statement]:
    """One row stands for all its lots, whose facts are in its sealed snapshot."""
    if report.is_scoped:
        first = report.entries.filter(record__family=Family.FIELD_TEST).earliest("record__number")
        yield Statement(report=report, kind=LOTS, record_id=first.record_id)


def _untruths(report: Report, stated: list[Statement]) -> Iterator[Untruth]:
    """Only approved tests count, as for any report. A lot that has gained tests, or become complete, is news."""
    said = {each["key"]: each for each in report.as_issued["more"]["closeout"]["lots"]}
    scope = Scope.of(report.project, report.scope)
    now = {lot.key: lot for lot in scope.lots}
    for quota in _changed_quotas(report.as_issued["more"]["closeout"]["quotas"], scope):
        yield Untruth(LOT_CHANGED, stated[0].record_id, f"This is not as it was reported. {quota.sentence}", quota.name)
    for key in {**said, **now}:
        then, lot = said.get(key), now.get(key)
        if words := _difference(then, lot, is_final=report.kind == Report.Kind.FINAL):
            test = lot.spots[0].first.pk if lot and lot.spots else stated[0].record_id
            yield Untruth(LOT_CHANGED, test, words, lot.full_name if lot else said[key]["full_name"])


def _changed_quotas(said: list[dict[str, Any]], scope: Scope) -> Iterator[Quota]:
    """Later gauge tests ask for more checks, which is news. A quota that is no longer asked for misleads nobody."""
    printed = {each["key"]: each for each in said}
    for quota in scope.quotas:
        if (then := printed.get(quota.key)) is None:
            if not quota.is_met:
                yield quota
        elif (
            quota.rule != then["rule"]
            or quota.achieved < then["achieved"]
            or (quota.key == PROCTORS and then["required"] not in (None, quota.required))
        ):
            yield quota


def _difference(then: dict[str, Any] | None, lot: LotCoverage | None, *, is_final: bool) -> str:
    if lot is None:
        return "It is no longer judged as a lot."
    now = lot.approved
    reasons = " ".join(each.words for each in now.shortfalls)
    if then is None:
        return f"It was not in the report, and is not complete. {reasons}" if is_final and reasons else ""
    if then["state"] == COMPLETE and reasons:
        return f"It is no longer complete. {reasons}"
    terms = _terms(lot)
    if (
        then["rule_figures"] != terms["rule_figures"]
        or not then["size_figures"].items() <= terms["size_figures"].items()
    ):
        return "Its size or its test frequency has changed."
    if {*_low_means(lot)} - {*then["low_means"]}:
        return f"A lift has failed on its mean since. {reasons}"
    if any(str(other) == then["name"] for other in lot.job.divided.get(lot.area.pk, []) if other != lot.lot):
        return f"It was reported as {then['name']}, which is now the name of another lot."
    # A test that was revised or voided puts the report in doubt by itself.
    gone = set(then["tests"]) - {str(test.uid) for test in lot.tests}
    has_moved = gone and Record.objects.filter(uid__in=gone, state=State.APPROVED).exists()
    return "One of its tests now lies in another lot, or in none." if has_moved else ""


def _speaking_of_lots(project: int | None) -> QuerySet:
    return Statement.objects.filter(report__project=project, report__state__in=Report.LIVE, kind__in=(LOTS, LIFT_MEAN))


@receiver(moved)
def mark_after_move(record: Record, action: str, **signal: Any) -> None:
    """A first test that passes touches no other lot's letter, and no other lift's mean."""
    if record.family == Family.CURVE and action == Action.VOIDED:
        checking.mark(_speaking_of_lots(record.project_id).filter(kind=LOTS).values("report"))
    if not (isinstance(record, FieldTest) and action in (*checking.DECISIVE, Action.ACCEPTED)):
        return
    is_alone = not (record.revision or record.retest_of_id or record.failed_as or record.verdict == FAIL)
    statements = _speaking_of_lots(record.project_id)
    if is_alone:
        statements = statements.filter(Q(kind=LOTS) | Q(record__fieldtest__lift=record.lift))
    reports = dict(statements.values_list("report", "report__scope"))
    if reports and is_alone and (lot := record.lot or lot_at(lots_of(record.area_id), record.station, record.pin)):
        reports = {key: it for key, it in reports.items() if not it.get("lots") or it["areas"] or lot.pk in it["lots"]}
    if reports:
        checking.mark(list(reports))


@receiver([post_save, post_delete], sender=Lot)
@receiver(post_save, sender=Area)
@receiver(post_save, sender=Project)
def mark_after_setting(instance: Lot | Area | Project, raw: bool = False, **signal: Any) -> None:
    """A project has only the quotas, which no letter states."""
    if not raw:
        owner = instance.area if isinstance(instance, Lot) else instance
        statements = _speaking_of_lots(owner.project_id if isinstance(owner, Area) else owner.pk)
        if isinstance(owner, Project):
            statements = statements.filter(kind=LOTS).exclude(report__kind=Report.Kind.LETTER)
        with locked():
            checking.mark(statements.values("report"))


def news_of(report: Report) -> Iterator[str]:
    said = {each["key"] for each in report.as_issued["more"]["closeout"]["lots"] if each["state"] != COMPLETE}
    lots = Scope.of(report.project, report.scope).lots if said else []
    if done := [lot for lot in lots if lot.key in said and lot.state == COMPLETE]:
        yield f"Testing of {names_of(done)} has been completed since this was issued."


NEWS.update(dict.fromkeys(Report.SCOPED, news_of))
snapshot.ADDITIONS.append(add_closeout)
TOPICS.append(Topic((LOTS,), _stated, _untruths))
