"""Each sheet's form as data: its lines with their limits, what it starts as, and what it may choose from."""

from dataclasses import asdict
from functools import cache
from typing import Any

from django.urls import reverse
from django.utils import timezone

from density.field.options import (
    bench_option,
    correlations,
    curve_option,
    finding_data,
    item_option,
    specification_option,
)
from density.models.nuclear import StandardCount
from equipment.models import Item
from equipment.models.certification import certification_findings
from equipment.models.items import lab_limits
from equipment.models.using import UsesEquipment
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import Family
from labsite.records.showing.layout import asking_rules
from labsite.records.working.entry import entry_of, typed_lines
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS, Kind, kinds_in, kinds_of
from labsite.worksheet.findings import INCOMPLETE
from labsite.worksheet.lines import Line, Shape
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import SI
from proctor.methods import aashto
from proctor.models import OnePoint
from proctor.models.proctor import Compacted

OF_THE_PROJECT = ("area", "lot", "plan", "curve", "specification", "logged_sample")
"""The links that name no apparatus."""


def on_site_kinds() -> list[Any]:
    return [kind for kind in kinds_of(Family.CALIBRATION) if kind.model.ON_SITE]  # type: ignore[attr-defined]


def captured_kinds() -> list[Kind]:
    """Those with nothing to work out."""
    return [*kinds_of(Family.VISIT), *kinds_of(Family.SAMPLE)]


def tablet_kinds() -> list[Kind]:
    compacted = [kind for kind in kinds_of(Family.CURVE) if issubclass(kind.model, Compacted)]
    return [*kinds_of(Family.FIELD_TEST), *compacted, *captured_kinds(), *on_site_kinds()]


def ever_offered(project: Project) -> list[Kind]:
    """A tablet may hold an unsent sheet of a method that has been unticked since."""
    ticks = set(map(tuple, [project.methods, *project.history.values_list("methods", flat=True)]))
    once = [Project(units=project.units, methods=methods) for methods in ticks]
    keys = {
        kind.key for each in once for family in (Family.FIELD_TEST, Family.CURVE) for kind in kinds_in(each, family)
    }
    return [kind for kind in tablet_kinds() if kind.key in keys]


def field_form(blank: Any, apparatus: dict[str, Any]) -> dict[str, Any]:
    """Fills `apparatus` with the method's equipment, which is the same in every project."""
    carry_over(blank)
    kind, curves = blank.registered, list(blank.curve_choices().defer(None))
    if kind.key not in apparatus:
        items = [name for name in _links(blank) if name not in OF_THE_PROJECT]
        checks = on_site_kinds()
        apparatus[kind.key] = {
            name: [item_option(blank, name, each, checks) for each in blank.offered(name)] for name in items
        }
    form = _form(blank)
    # Apart from the rest, since they hold only while the tablet's next test has this gauge, curve and area.
    carried = [name for each in kind.method.corrections if each.carried for name in kind.method.columns_of(each)]
    last_corrections = {name: form["starts_as"][name] for name in carried}
    form["starts_as"] |= dict.fromkeys(carried, "")
    return form | {
        "last_corrections": last_corrections,
        "table": reverse("table_entry", args=[blank.project_id, kind.key]) if blank.TABLE_COLUMNS else "",
        "table_columns": blank.TABLE_COLUMNS,
        "table_shares": blank.TABLE_SHARES,
        "retest_also_takes": blank.RETEST_ALSO_TAKES,
        "correlations": correlations(blank, curves),
        "options": {
            # The lots are the project's. An app of an earlier release that is still open looks for a list here.
            "lot": [],
            "curve": [curve_option(blank, curve) for curve in curves],
            "specification": [specification_option(each) for each in blank.offered("specification")],
        },
    }


def curve_form(user: User, kind: Kind, project: Project) -> dict[str, Any]:
    if is_one_point := issubclass(kind.model, OnePoint):
        blank: Any = kind.model(kind=kind.key, project=project, technician=user, tested_on=timezone.localdate())
        molds = {}
    else:
        carry_over(blank := new_record(user, kind, project))
        procedures = aashto.FACTS[kind.key][1] if kind.key in aashto.FACTS else {"": (blank.needed_mold_mm(),)}
        molds = {letter: facts[0] for letter, facts in procedures.items()}
    return _bench_form(blank) | {"one_point": is_one_point, "effort": blank.method_effort, "molds_mm": molds}


def captured_form(user: User, kind: Kind, project: Project) -> dict[str, Any]:
    carry_over(blank := new_record(user, kind, project))
    evaluate(blank)
    return _bench_form(blank) | {"needs": [found.line for found in blank.worked.findings() if found.code == INCOMPLETE]}


def check_form(user: User, kind: Any) -> dict[str, Any] | None:
    """None in a lab that has no such item."""
    items = Item.objects.filter(type=kind.model.ITEM[0], retired_on=None)
    blanks: list[Any] = [new_record(user, kind, None, {"item": str(item.pk)}) for item in items]
    if not blanks:
        return None
    carry_over(blanks[0])
    return _bench_form(blanks[0]) | {
        "item_type": kind.model.ITEM[0],
        "is_choice": bool(kind.model.PARTNER),
        "daily": kind.model.ROUTINE,
        "items": [_checked_item(each) for each in blanks],
    }


def _checked_item(blank: Any) -> dict[str, Any]:
    """A gauge's counts come with their days, since the tablet may still be using this kit tomorrow."""
    item = {"key": str(blank.item_id), "label": blank.item.name, "readings": blank.gather().readings}
    if isinstance(blank, StandardCount):
        item["daily_counts"] = [
            {"day": str(each.tested_on)} | {name: plain_text(getattr(each, name)) for name in each.CITED_FIGURES}
            for each in blank.daily_counts()
        ]
    return item


def _links(blank: Any) -> list[str]:
    return [line.name for line in typed_lines(blank) if line.shape == Shape.LINK]


def _bench_form(blank: Any) -> dict[str, Any]:
    def in_use(name: str) -> list[Item]:
        """Not narrowed by what the blank says, such as its size of mold, which the technician may change."""
        return UsesEquipment.offered(blank, name) if isinstance(blank, UsesEquipment) else blank.offered(name)

    items = [name for name in _links(blank) if name not in OF_THE_PROJECT]
    options = {name: [bench_option(blank, name, item) for item in in_use(name)] for name in items}
    return _form(blank) | {"options": options, "rows": blank.method.rows and asdict(blank.method.rows)}


def _form(blank: Any) -> dict[str, Any]:
    kind = KINDS[blank.kind]
    return {
        "name": kind.method.name,
        "family": kind.model.FAMILY,
        "units": blank.units["units"],
        "sections": _sections(kind, blank.project.units if blank.project else SI),
        **asking_rules(blank),
        "starts_as": entry_of(blank),
        "readings": lab_limits(kind.method),
        "findings": [finding_data(found) for found in certification_findings(blank)],
    }


@cache
def _sections(kind: Any, units: str) -> list[dict[str, Any]]:
    def describe(line: Line) -> dict[str, Any]:
        fixed = {"column": line.column, "own_unit": line.own_unit.key if line.own_unit else "", "title": line.title}
        if line.typed and (line.words_in or line.shape in (Shape.TEXT, Shape.NOTES)):
            model = kind.model.row_set.field.model if line.per_row else kind.model
            fixed["longest"] = model._meta.get_field(line.words_in or line.column).max_length
        return {key: value for key, value in (asdict(line) | fixed).items() if value or key == "places"}

    return [
        {"title": section.title, "folded": section.folded, "lines": [describe(line) for line in section.lines]}
        for section in kind.sections(kind.units_in(units))
    ]
