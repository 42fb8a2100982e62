"""What each choice on a sheet brings with it, worked out ahead for a tablet."""

from collections.abc import Iterable
from copy import copy
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.db.models import Q

from density.field.soil_photos import soil_photo_url
from density.methods.drying import MICROWAVE
from density.models import Specification
from density.models.checked import dry_side
from density.models.field_test import WithRock
from equipment.models import Calibration, Item
from equipment.models.using import BENCH_CHECKS, take_calibration
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.life.affected import open_doubts
from labsite.records.models import IN_FORCE, Family, Record
from labsite.records.working.evaluation import doubt_finding, in_doubt_among
from labsite.regions import with_regional_dates
from labsite.worksheet.findings import Finding
from labsite.worksheet.numbers import plain_text
from proctor.models.proctor import Compacted


def item_option(blank: Any, name: str, item: Any, checks: Iterable[Any]) -> dict[str, Any]:
    """`without` has what it brings apart from each of the `checks`, which a tablet may have a newer one of."""
    sheet = copy(blank)
    setattr(sheet, name, item)

    def taken(without: str = "") -> dict[str, Any]:
        basis = Basis(whole=True, without=without)
        if name in BENCH_CHECKS:
            take_calibration(sheet, basis, item, BENCH_CHECKS[name].key)
        elif any(line.name == name for line in sheet.EQUIPMENT):
            sheet.take_apparatus(basis)
        return _carried(basis, name)

    own = [kind.key for kind in checks if kind.model.ITEM[0] == name and isinstance(item, Item)]
    return _named(item) | taken() | {"without": {key: taken(key) for key in own}}


def bench_option(blank: Any, name: str, item: Item) -> dict[str, Any]:
    """An item on a Proctor or a calibration."""
    sheet = copy(blank)
    setattr(sheet, name, item)
    return _named(item) | _carried(Compacted.gather(sheet) if isinstance(sheet, Compacted) else sheet.gather(), name)


def curve_option(test: Any, curve: Any) -> dict[str, Any]:
    """`with_rock` stands for its readings on a sheet that has its own rock."""
    sheet = copy(test)
    sheet.curve, sheet.specification = curve.current(), None

    def taken(oversize_pct: Decimal | None) -> Basis:
        sheet.oversize_pct, basis = oversize_pct, Basis(whole=True)
        sheet.take_curve(basis)
        return basis

    option = _named(curve) | _carried(taken(None), "curve") | {"effort": curve.effort or "", "soil": str(curve.lineage)}
    option["rock_pct"] = sheet.curve.rock_pct.text(1)
    option |= {"line": dry_side(sheet.curve), "name": curve.label, "photo": soil_photo_url(sheet.curve)}
    option["sample"] = sheet.curve.logged_sample and str(sheet.curve.logged_sample.current().uid)
    return option | ({"with_rock": taken(Decimal(0)).readings} if isinstance(sheet, WithRock) else {})


def specification_option(specification: Specification) -> dict[str, Any]:
    limits = {name: getattr(specification, name) for name in Specification.FIGURES}
    return _named(specification) | {
        "requirement": specification.limits.requirement,
        "effort": specification.effort,
        "whole_percent": specification.whole_percent,
        "limits": {name: plain_text(value) for name, value in limits.items() if value is not None},
    }


def area_options(blank: Any) -> list[dict[str, Any]]:
    """Finished ones too: a retest goes back to them."""
    return [
        _named(area)
        | {
            "finished": area.finished,
            "usual": area.specification and specification_option(area.specification.current()),
        }
        for area in blank.linkable("area").select_related("specification")
    ]


def correlations(blank: Any, curves: Iterable[Any]) -> dict[str, Any] | None:
    """The line that names the item, when it counts, and what holds for each item and soil."""
    sheet, by_drying = copy(blank), "drying" in blank.method.lines
    if by_drying:
        sheet.drying = MICROWAVE
    if not (correlated := sheet.correlated()):
        return None
    (line, model), held = correlated, {}
    soils: dict[Any, list[Any]] = {}
    for curve in curves:
        soils.setdefault(curve.soil_lineage, []).append(curve)
    made = model.objects.filter(
        IN_FORCE, Q(soil__lineage__in=soils) | Q(soil__suppliedcurve__origin__lineage__in=soils)
    )
    for each in made.select_related("item", "soil"):
        for curve in soils[each.soil.soil_lineage]:
            key, basis = f"{each.item_id} {curve.lineage}", Basis(whole=True)
            if key not in held and model.take(sheet, basis, each.item, curve):
                held[key] = _carried(basis, line)
    return {"line": line, "when": ["drying", MICROWAVE] if by_drying else None, "held": held}


def _named(chosen: Any) -> dict[str, Any]:
    return {"key": str(chosen.pk), "label": str(chosen)} | (
        {"uid": str(chosen.uid)} if isinstance(chosen, Record) else {}
    )


@read_once
def _in_doubt() -> set[int]:
    bases = open_doubts().exclude(record__family=Family.FIELD_TEST)
    return in_doubt_among(*bases.values_list("record", flat=True))


def finding_data(found: Finding) -> dict[str, Any]:
    return asdict(found) | {"message": with_regional_dates(found.message)}


def _carried(basis: Basis, line: str) -> dict[str, Any]:
    """Into a sheet of today, and the days for which that holds."""
    calibrations = [used for used, _ in basis.uses.values() if isinstance(used, Calibration)]
    doubts = [doubt_finding(role, line) for role, (used, _) in basis.uses.items() if used.pk in _in_doubt()]
    return {
        "readings": basis.readings,
        "findings": [finding_data(found) for found in (*basis.findings, *doubts) if found.line == line],
        "since": max((str(each.tested_on) for each in calibrations), default=""),
        "until": min((str(each.valid_until) for each in calibrations), default=""),
    }
