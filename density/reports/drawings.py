"""A report's plots, plans and photos."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from PIL import Image

from density import pictures
from density.models import FieldTest
from density.site_maps import WIDTH, maps_of
from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.pdf.render import data_uri
from labsite.pictures import as_jpeg
from labsite.projects.models import Project

PINS_TO_A_MAP, PHOTO_PIXELS = 60, 900
TALLEST = 1100
"""In a map's own units, at the page's full width."""


def plots(records: QuerySet, project: Project) -> list[str]:
    """A profile for each area that lies along stations, since two lines may have the same ones."""
    tests = FieldTest.objects.filter(pk__in=records.values("pk"))
    found = pictures.spots(tests, project.units)
    drawn = [pictures.timeline_svg(found, pictures.minimums(tests))]
    for area in tests.exclude(station=None).order_by("area").values_list("area", flat=True).distinct():
        along = pictures.spots(tests.filter(area=area), project.units)
        name = tests.filter(area=area).values_list("outcome__values__area", flat=True).last() if area else ""
        drawn += [pictures.profile_svg(along, project, by, of=name or "") for by in pictures.profile_levels(along)[:1]]
    return [data_uri(svg.encode(), "image/svg+xml") for svg in drawn if svg]


def maps(records: QuerySet, lab: Lab) -> Iterator[dict[str, Any]]:
    """For templates/paper/report/map.html."""
    placed = FieldTest.objects.filter(Q(plan__isnull=False) | Q(latitude__isnull=False), pk__in=records.values("pk"))
    tests = placed.select_related("project", "area", "plan__area").order_by("area", "plan", "number").iterator(200)
    while some := list(islice(tests, PINS_TO_A_MAP)):
        for test in some:
            if test.area:
                # As it was approved, though the area has been renamed since.
                test.area.name = test.values["area"]
        for drawn in maps_of(some):
            pins = render_to_string("density/site_map.svg", {"map": drawn, "on_paper": True})
            yield {
                "map": drawn,
                "width": f"{100 * min(TALLEST / drawn.height, 1):.1f}",
                "plan": drawn.plan and data_uri(read_stored(drawn.plan.file), "image/jpeg"),
                "pins": data_uri(pins.encode(), "image/svg+xml"),
                "links": [
                    (lab.link(pin.url), f"{100 * pin.x / WIDTH:.2f}", f"{100 * pin.y / drawn.height:.2f}")
                    for pin in drawn.pins
                ],
            }


def photos(listed: Sequence[dict[str, str]]) -> Iterator[list[dict[str, str]]]:
    """Two to a row, and no larger than paper can show."""
    for start in range(0, len(listed), 2):
        yield [each | {"picture": _small(read_stored(each["file"]))} for each in listed[start : start + 2]]


def _small(jpeg: bytes) -> str:
    return data_uri(as_jpeg(Image.open(BytesIO(jpeg)), PHOTO_PIXELS), "image/jpeg")
