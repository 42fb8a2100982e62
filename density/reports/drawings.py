"""A report's plots, plans and photos."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from io import BytesIO
from itertools import groupby
from typing import Any

from django.db.models import Max, QuerySet
from django.template.loader import render_to_string
from PIL import Image

from density import pictures
from density.atlas import Atlas, Sheet
from density.models import Area, FieldTest, Lot, Plan
from density.site_maps import WIDTH
from labsite import clock
from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.pdf.render import data_uri
from labsite.pictures import as_jpeg
from labsite.projects.models import Project
from labsite.records.models import Family

PHOTO_PIXELS = 900
TALLEST = 1100
"""In a map's own units, at the page's full width."""
WIDE = 1.2
"""A plan that is this much wider than it is tall prints larger on a turned page."""
ROOM_PT = {"Letter": (544, 724), "A4": (527, 774)}
"""Across and down an upright page. Its margins come to 24 mm both ways, so a turned page has them the other way."""
WORDS_PT, LINE_PT, LETTER_PT = 72, 10, 4
"""The height of a map's heading and key, and of each line of its list; and the width of a letter there."""
LABEL_PT = 8.5


def plots(records: QuerySet, project: Project) -> list[str]:
    """A profile for each area that lies along stations, since two lines may have the same ones."""
    tests = FieldTest.objects.filter(pk__in=records.values("pk"))
    found = pictures.spots(tests, project.units)
    drawn = [pictures.timeline_svg(found, pictures.minimums(tests))]
    for area in tests.exclude(station=None).order_by("area").values_list("area", flat=True).distinct():
        along = pictures.spots(tests.filter(area=area), project.units)
        name = tests.filter(area=area).values_list("outcome__values__area", flat=True).last() if area else ""
        for by in pictures.profile_levels(along)[:1]:
            drawn.append(pictures.profile_svg(along, project, by, of=name or "", area=area))
    return [data_uri(svg.encode(), "image/svg+xml") for svg in drawn if svg]


def maps(
    records: QuerySet, lab: Lab, *, as_of: datetime | None = None, even_unpinned: bool = False
) -> Iterator[dict[str, Any]]:
    """For templates/paper/report/map.html.

    Lots are outlined as they were `as_of` the report's issue, and not at all without it. Where no test has a pin,
    `even_unpinned` gives the plan that their areas had then.
    """
    tests = FieldTest.objects.filter(pk__in=records.values("pk"), family=Family.FIELD_TEST)
    # An area is named as it was approved, though it has been renamed since.
    atlas = Atlas(tests, area_name="outcome__values__area")
    sheets = [sheet for each in atlas.sheets for sheet in each]
    if even_unpinned and not any(sheet.plan for sheet in sheets):
        sheets = [atlas.bare_sheet(plan) for plan in _plans_then(tests, as_of or clock.now())] + sheets
    for plan, own in groupby(sheets, lambda sheet: sheet.plan):
        picture = plan and data_uri(read_stored(plan.file), "image/jpeg")
        lots = _lots_then(plan, as_of) if plan and as_of else []
        for sheet in own:
            yield _page(sheet, lots, lab) | {"plan": picture}


def _page(sheet: Sheet, lots: list[Lot], lab: Lab) -> dict[str, Any]:
    is_turned = bool(sheet.plan) and (sheet.is_crowded or not sheet.tests) and WIDTH / sheet.height >= WIDE
    across, down = ROOM_PT[lab.paper][:: -1 if is_turned else 1]
    listed = sum(len(name) + 6 * len(tests) for name, tests in sheet.by_layer)
    down -= WORDS_PT + LINE_PT * (listed * LETTER_PT // across)
    width_pt = min(across, down * WIDTH / sheet.height, across * TALLEST / sheet.height)
    drawn = sheet.drawn(lots, size=WIDTH * LABEL_PT / width_pt)
    return {
        "sheet": sheet,
        "map": drawn,
        "turned": f"turned-{lab.paper.lower()}" if is_turned else "",
        "width": f"{100 * width_pt / across:.1f}",
        "pins": _svg("site_map", map=drawn),
        "key": [(_svg("site_key", shape=shape), words) for shape, words in drawn.shapes],
        "links": [
            (lab.link(pin.test.url), f"{100 * pin.label.x / WIDTH:.2f}", f"{100 * pin.label.y / drawn.height:.2f}")
            for pin in drawn.pins
        ],
    }


def _svg(name: str, **context: Any) -> str:
    return data_uri(render_to_string(f"density/{name}.svg", context | {"on_paper": True}).encode(), "image/svg+xml")


def _lines_then(history: QuerySet, moment: datetime) -> QuerySet:
    """The last line of each row that existed then."""
    last = history.filter(history_date__lte=moment).order_by().values("id").annotate(last=Max("history_id"))
    return history.filter(history_id__in=last.values("last")).exclude(history_type="-")


def _lots_then(plan: Plan, moment: datetime) -> list[Lot]:
    lines = _lines_then(Lot.history.filter(area__project=plan.area.project_id), moment).filter(plan=plan)
    return [Lot(name=line.name, outline=line.outline) for line in lines.order_by("id")]


def _plans_then(tests: QuerySet, moment: datetime) -> list[Plan]:
    areas = set(tests.order_by().values_list("area", flat=True).distinct())
    lines = list(_lines_then(Area.history.filter(project__in=tests.values("project")), moment))
    areas |= {line.id for line in lines if line.takes_unassigned and None in areas}
    own = Plan.objects.filter(area__in=areas - {None}, added_at__lte=moment).order_by("pk")
    used = dict(own.values_list("area", "pk"))
    used |= {line.id: line.shared_plan_id for line in lines if line.id in areas and line.shared_plan_id}
    return list(Plan.objects.filter(pk__in=used.values()).order_by("pk"))


def photos(listed: Sequence[dict[str, str]]) -> Iterator[list[dict[str, str]]]:
    """Two to a row, and no larger than paper can show."""
    for start in range(0, len(listed), 2):
        yield [each | {"picture": _small(read_stored(each["file"]))} for each in listed[start : start + 2]]


def _small(jpeg: bytes) -> str:
    return data_uri(as_jpeg(Image.open(BytesIO(jpeg)), PHOTO_PIXELS), "image/jpeg")
