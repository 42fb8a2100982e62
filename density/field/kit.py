"""All that a tablet needs for a day with no signal. docs/data.md describes the format."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from density.failures import open_and_unapproved
from density.field.blank_forms import (
    captured_form,
    captured_kinds,
    check_form,
    curve_form,
    ever_offered,
    field_form,
    on_site_kinds,
    tablet_kinds,
)
from density.field.holding import sheet_state, start_of_retest
from density.field.lots import coverage_data
from density.field.options import area_options
from density.methods import place, retest
from density.methods.verdict import FAIL
from density.models import FieldTest
from density.models.checked import most_off_kg_m3
from density.models.field_test import RETEST_TAKES, project_limits
from equipment.due import daily_kinds, statuses
from equipment.models import Item
from labsite.accounts.models import Lab, User
from labsite.projects.models import Project
from labsite.records.life.starting import new_record
from labsite.records.models import Family, Record, Stage, State
from labsite.records.working.registry import kinds_in
from labsite.regions import REGIONS
from labsite.worksheet.units import UNITS

FORMAT = 1
MOST_SHEETS, MOST_FAILURES = 200, 50


def kit(user: User, lab: Lab) -> dict[str, Any]:
    projects = Project.objects.visible_to(user).filter(closed=False)
    mine = Record.objects.visible_to(user).filter(technician=user).order_by("-pk")
    own = list(mine.filter(state=State.DRAFT).select_related("project").defer("outcome")[:MOST_SHEETS])
    failures, unapproved = open_and_unapproved(user)
    submitted = mine.filter(state=State.SUBMITTED).values("uid", "headline", "verdict", "warnings")[:MOST_SHEETS]
    apparatus: dict[str, Any] = {}
    on_tablet = {kind.key for kind in tablet_kinds()}
    return {
        "format": FORMAT,
        "user": {"uid": str(user.uid), "name": user.name},
        "lab": {"name": lab.name, "time_zone": lab.time_zone, "is_demo": lab.is_demo},
        "logo": f"{reverse('lab_logo')}?v={lab.logo_size}" if lab.logo_size else "",
        "date_pattern": REGIONS[lab.region].date_pattern,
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
        "check_most_off_kg_m3": float(most_off_kg_m3()),
        "tares": FieldTest().tares(),
        "projects": [_project(user, project, apparatus) for project in projects],
        "apparatus": apparatus,
        "drafts": [sheet_state(draft.specific()) for draft in own if draft.kind in on_tablet],
        "check_forms": {kind.key: form for kind in on_site_kinds() if (form := check_form(user, kind))},
        "submitted": {str(each.pop("uid")): each for each in map(dict, submitted)},
        "today": _today(mine, lab),
        "daily_checks": _daily_checks(lab),
        "bench": [_bench_draft(draft) for draft in own if draft.kind not in on_tablet],
        "failures": [
            *(_failure(test, test) for test in unapproved.filter(state=State.SUBMITTED, verdict=FAIL)[:MOST_FAILURES]),
            *(_failure(failure.test, failure) for failure in failures[:MOST_FAILURES]),
        ],
    }


def _project(user: User, project: Project, apparatus: dict[str, Any]) -> dict[str, Any]:
    ticked = kinds_in(project, Family.FIELD_TEST) + kinds_in(project, Family.CURVE)
    offered, anywhere = ever_offered(project), FieldTest(project=project)
    blanks = [new_record(user, kind, project) for kind in offered if kind.model.FAMILY == Family.FIELD_TEST]
    forms = {each.kind: field_form(each, apparatus) | {"unticked": each.registered not in ticked} for each in blanks}
    other_forms = {
        kind.key: curve_form(user, kind, project) | {"unticked": kind not in ticked}
        for kind in offered
        if kind.model.FAMILY == Family.CURVE
    }
    bench = [kind for kind in kinds_in(project, Family.CURVE) if not kind.model.STARTED_ELSEWHERE]
    areas, places = area_options(anywhere), anywhere.entry_extras()
    return {
        "id": project.pk,
        "number": project.number,
        "name": project.name,
        "units": project.units,
        "rounding": project.rounding,
        "readings": project_limits(project),
        "needs_correlation": project.needs_correlation,
        "areas": areas,
        "samples": [
            {"key": str(each.pk), "uid": str(each.uid), "label": str(each)} for each in anywhere.samples_offered()
        ],
        "presets": blanks[0].presets().get("area", {}) if blanks else {},
        **places,
        "coverage": coverage_data(project, {plan["area"] for plan in places["plans"]}) if areas else None,
        "forms": forms,
        "other_forms": other_forms | {kind.key: captured_form(user, kind, project) for kind in captured_kinds()},
        "bench": [
            [kind.method.name, f"{reverse('record_new', args=[kind.key])}?project={project.pk}"] for kind in bench
        ],
    }


def _bench_draft(draft: Record) -> dict[str, str]:
    note = draft.returned_note or str(Stage(draft.stage).label)
    return {
        "label": draft.label,
        "subject": draft.subject,
        "note": note,
        "url": reverse("record_edit", args=[draft.uid]),
    }


def _today(mine: QuerySet[Record], lab: Lab) -> dict[str, Any]:
    """Which items the technician has checked today and which tests they have made, on whatever device.

    Each is named once, in the order of its latest sheet.
    """
    todays = mine.filter(tested_on=lab.today(), state__in=(State.DRAFT, State.SUBMITTED, State.APPROVED))
    latest_first = dict.fromkeys(todays.order_by("-pk").values_list("kind", "project", "calibration__item"))
    sheets = [
        {"kind": kind, "project": project, "item": str(item or "")} for kind, project, item in reversed(latest_first)
    ]
    return {"day": str(lab.today()), "sheets": sheets}


def _daily_checks(lab: Lab) -> list[dict[str, str]]:
    daily = daily_kinds()
    items = Item.objects.filter(type__in=[kind.model.ITEM[0] for kind in daily], retired_on=None)
    return [
        {
            "label": f"{status.kind.method.name}: {status.item.name}",
            "kind": status.kind.key,
            "item": str(status.item.pk),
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
    return sheet_state(test) | about | {"entry": start_of_retest(test), "corrections": test.corrections_taken}
