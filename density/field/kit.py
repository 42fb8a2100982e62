"""All that a tablet needs for a day with no signal. docs/data.md describes the format."""

from dataclasses import asdict
from typing import Any

from django.urls import reverse

from density.failures import open_failures, unapproved_failures
from density.field.options import area_options, correlations, curve_option, item_option, specification_option
from density.methods import place, retest
from density.methods.verdict import PASS
from density.models import FieldTest
from density.models.field_test import RETEST_TAKES
from equipment.due import daily_kinds, statuses
from equipment.models import Item
from equipment.models.items import lab_limits
from labsite.accounts.models import Lab, User
from labsite.projects.models import Project
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import USABLE, Family, Record, Stage, State
from labsite.records.working.entry import entry_of
from labsite.records.working.registry import Kind, kinds_in, kinds_of
from labsite.worksheet.findings import Level
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import UNITS

FORMAT = 1
MOST_SHEETS, MOST_FAILURES = 200, 50
OF_THE_PROJECT = ("area", "plan", "curve", "specification")
"""The links that name no apparatus."""


def kit(user: User, lab: Lab) -> dict[str, Any]:
    projects = Project.objects.visible_to(user).filter(closed=False)
    mine = Record.objects.visible_to(user).filter(technician=user).order_by("-pk")
    own = list(mine.filter(state=State.DRAFT).select_related("project").defer("outcome")[:MOST_SHEETS])
    submitted = mine.filter(state=State.SUBMITTED).only("uid", "headline", "verdict")[:MOST_SHEETS]
    apparatus: dict[str, Any] = {}
    return {
        "format": FORMAT,
        "user": {"uid": str(user.uid), "name": user.name},
        "lab": {"name": lab.name, "time_zone": lab.time_zone, "is_demo": lab.is_demo},
        "units": {
            key: {"symbol": unit.symbol, "size": str(unit.size.fraction), "places": unit.places}
            for key, unit in UNITS.items()
        },
        "retest_takes": RETEST_TAKES,
        "retests": {
            "near": {units: asdict(near) for units, near in retest.NEAR.items()},
            "gps_near_m": retest.GPS_NEAR_M,
            "less_rock_points": retest.LESS_ROCK_POINTS,
            "pins_near_pct": retest.PINS_NEAR_PCT,
            "place": place.FOR_THE_TABLET,
        },
        "whatever_the_method": FieldTest.CARRIED_ACROSS_METHODS,
        "tares": FieldTest().tares(),
        "projects": [_project(user, project, apparatus) for project in projects],
        "apparatus": apparatus,
        "drafts": [sheet_state(draft.specific()) for draft in own if draft.family == Family.FIELD_TEST],
        "submitted": {str(each.uid): {"headline": each.headline, "verdict": each.verdict} for each in submitted},
        "daily_checks": _daily_checks(lab),
        "bench": [_bench_draft(draft) for draft in own if draft.family != Family.FIELD_TEST],
        "failures": [
            *(_failure(test, test) for test in unapproved_failures(user).filter(state=State.SUBMITTED)[:MOST_FAILURES]),
            *(_failure(failure.test, failure) for failure in open_failures(user)[:MOST_FAILURES]),
        ],
    }


def sheet_state(record: Record) -> dict[str, Any]:
    """What the server holds of one sheet."""
    curve = getattr(record, "curve", None)
    unfinished = record.state == State.DRAFT and record.worked.findings(Level.ERROR)
    return {
        "uid": str(record.uid),
        "kind": record.kind,
        "project": record.project_id,
        "version": record.version,
        "entry": entry_of(record),
        "label": record.label,
        "retest": str(getattr(record, "retest_of_id", None) or ""),
        "retested": _retested(record),
        "failed_as": record.failed_as_words,
        "state": record.state,
        "stage": record.stage,
        "note": record.returned_note or record.revision_reason,
        "headline": record.headline,
        "verdict": "" if unfinished and record.verdict == PASS else record.verdict,
        "url": record.get_absolute_url(),
        # A curve that is not on offer, such as the test's own one-point.
        "own_curve": curve_option(record, curve) if curve else None,
    }


def _project(user: User, project: Project, apparatus: dict[str, Any]) -> dict[str, Any]:
    ticked, anywhere = kinds_in(project, Family.FIELD_TEST), FieldTest(project=project)
    blanks = [new_record(user, kind, project) for kind in _ever_offered(project)]
    forms = {
        each.kind: _form(each, project, apparatus) | {"unticked": each.registered not in ticked} for each in blanks
    }
    bench = [kind for kind in kinds_in(project, Family.CURVE) if not kind.model.STARTED_ELSEWHERE]
    return {
        "id": project.pk,
        "number": project.number,
        "name": project.name,
        "units": project.units,
        "rounding": project.rounding,
        "readings": {
            name: plain_text(getattr(project, name)) for name in ("least_plausible_pct", "most_plausible_pct")
        },
        "needs_correlation": project.needs_correlation,
        "areas": area_options(anywhere),
        "presets": blanks[0].presets().get("area", {}) if blanks else {},
        **anywhere.entry_extras(),
        "forms": forms,
        "bench": [
            [kind.method.name, f"{reverse('record_new', args=[kind.key])}?project={project.pk}"] for kind in bench
        ],
    }


def _ever_offered(project: Project) -> list[Kind]:
    """A tablet may hold an unsent sheet of a method that has been unticked since."""
    ticks = [project.methods, *project.history.values_list("methods", flat=True)]
    keys = {
        kind.key
        for methods in set(map(tuple, ticks))
        for kind in kinds_in(Project(units=project.units, methods=methods), Family.FIELD_TEST)
    }
    return [kind for kind in kinds_of(Family.FIELD_TEST) if kind.key in keys]


def _form(blank: Any, project: Project, apparatus: dict[str, Any]) -> dict[str, Any]:
    """Fills `apparatus` with the method's equipment, which is the same in every project."""
    carry_over(blank)
    kind, curves = blank.registered, list(blank.curve_choices().defer(None))
    if kind.key not in apparatus:
        links = [line.name for line in kind.lines(blank.units) if line.shape == Shape.LINK]
        items = [name for name in links if name not in OF_THE_PROJECT]
        apparatus[kind.key] = {name: [item_option(blank, name, each) for each in blank.offered(name)] for name in items}
    return {
        "name": kind.method.name,
        "units": blank.units["units"],
        "table": reverse("table_entry", args=[project.pk, kind.key]) if blank.TABLE_COLUMNS else "",
        "sections": _sections(kind, project.units),
        "starts_as": entry_of(blank),
        "retest_also_takes": blank.RETEST_ALSO_TAKES,
        "readings": lab_limits(kind.method),
        "correlations": correlations(blank, curves),
        "options": {
            "curve": [curve_option(blank, curve) for curve in curves],
            "specification": [specification_option(each) for each in blank.offered("specification")],
        },
    }


def _sections(kind: Kind, units: str) -> list[dict[str, Any]]:
    def describe(line: Line) -> dict[str, Any]:
        fixed = {"column": line.column, "own_unit": line.own_unit.key if line.own_unit else "", "title": line.title}
        return {key: value for key, value in (asdict(line) | fixed).items() if value or key == "places"}

    return [
        {"title": section.title, "folded": section.folded, "lines": [describe(line) for line in section.lines]}
        for section in kind.sections(kind.units_in(units))
    ]


def _bench_draft(draft: Record) -> dict[str, str]:
    note = draft.returned_note or str(Stage(draft.stage).label)
    return {
        "label": draft.label,
        "subject": draft.subject,
        "note": note,
        "url": reverse("record_edit", args=[draft.uid]),
    }


def _daily_checks(lab: Lab) -> list[dict[str, str]]:
    daily = daily_kinds()
    items = Item.objects.filter(type__in=[kind.model.ITEM[0] for kind in daily], retired_on=None)
    return [
        {
            "label": f"{status.kind.method.name}: {status.item.name}",
            "word": status.word,
            "day": str(lab.today()),
            "url": f"{reverse('record_new', args=[status.kind.key])}?item={status.item.pk}",
        }
        for status in statuses(items, lab.today(), with_daily=True)
        if status.kind in daily
    ]


def _failure(failed: Record, listed: Any) -> dict[str, Any]:
    test = failed.specific()
    about = {"why": test.values["verdict_why"], "being_retested": listed.retest_uid is not None}
    return sheet_state(test) | about | {"entry": _start_of_retest(test)}


def _retested(record: Record) -> dict[str, str] | None:
    lineage = getattr(record, "retest_of_id", None)
    failed = lineage and Record.objects.filter(lineage=lineage, state__in=USABLE).order_by("revision").first()
    return _start_of_retest(failed.specific()) if failed else None


def _start_of_retest(test: Any) -> dict[str, str]:
    """What a retest starts from, and is compared with."""
    entry = entry_of(test)
    chosen = {name: getattr(test, name) for name in ("curve", "specification")}
    now = {name: str(each.current().pk) for name, each in chosen.items() if each}
    names = (*RETEST_TAKES, *test.RETEST_ALSO_TAKES, "latitude", "longitude", "oversize_pct")
    return {name: text for name, text in entry.items() if name in names} | now
