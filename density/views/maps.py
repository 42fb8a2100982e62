"""The maps on a project's overview."""

from dataclasses import dataclass, replace

from django.db.models import QuerySet
from django.http import QueryDict

from density import pictures
from density.atlas import PLACED as PLACED
from density.atlas import Atlas, Sheet
from density.models import Lot
from density.site_maps import SiteMap

FEW = 20
"""A map with more tests than this takes the page's whole width, and smaller figures."""
SIZE, WIDE_SIZE = 22, 15


@dataclass(frozen=True)
class ShownMap:
    sheet: Sheet
    drawn: SiteMap
    choices: list[Sheet]
    """Every map of its plan, where that is crowded."""
    is_wide: bool


def overview_maps(tests: QuerySet, asked: QueryDict) -> list[ShownMap]:
    """One for each plan. Of a crowded plan's maps it is the one that is asked for, or the one with the latest test."""
    level, found = asked.get("level"), []
    for sheets in Atlas(tests, limit=pictures.MOST_SPOTS).sheets:
        latest_first = sorted(sheets, key=lambda sheet: -max(test.number for test in sheet.tests))
        sheet = next((each for each in sheets if each.layers == asked.get("lifts")), latest_first[0])
        if level is not None:
            sheet = next((own for each in latest_first if (own := _at(each, level, sheets)).tests), sheet)
        is_wide = len(sheets) > 1 or len(sheet.tests) > FEW
        lots = list(Lot.objects.filter(plan=sheet.plan).order_by("pk")) if sheet.plan else []
        drawn = sheet.drawn(lots, WIDE_SIZE if is_wide else SIZE)
        found.append(ShownMap(sheet, drawn, sheets if len(sheets) > 1 else [], is_wide))
    return found


def _at(sheet: Sheet, level: str, sheets: list[Sheet]) -> Sheet:
    """With only its tests of this lift, or of this very level."""
    own = [test for test in sheet.tests if level in (test.layer, test.level)]
    matches = [level in (test.layer, test.level) for each in sheets for test in each.tests]
    others, same = matches.count(False), matches.count(True) - len(own)
    return replace(sheet, tests=own, layers=level or "no level", on_other_lifts=others, on_same_lift=same)
