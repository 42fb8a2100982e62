"""The maps on a project's overview."""

from django.db.models import Q, QuerySet
from django.http import QueryDict

from density import pictures
from density.site_maps import SiteMap, maps_of

MOST_PINS = 150
PLACED = Q(plan__isnull=False) | Q(latitude__isnull=False)


def overview_maps(tests: QuerySet, asked: QueryDict) -> list[SiteMap]:
    level = asked.get("level")
    placed = tests.filter(PLACED).defer("outcome").order_by("-number")
    found = placed.select_related("project", "area", "plan__area")[
        : MOST_PINS if level is None else pictures.MOST_SPOTS
    ]
    return maps_of([test for test in found if level in (None, test.level)][:MOST_PINS])
