"""Earlier releases had one longest stretch for a whole project. It becomes a rule of that project's areas."""

from decimal import Decimal
from itertools import count
from typing import Any

from density.models import Area, FieldTest
from labsite.projects.models import Project

REASON = "The project's longest stretch became a rule of its areas."


def carry_over_spacing(**signal: Any) -> None:
    for project in Project.objects.filter(test_spacing__gt=0):
        tests = FieldTest.objects.filter(project=project)
        tested, along_stations = (
            set(each.values_list("area", flat=True)) for each in (tests, tests.exclude(station=None))
        )
        areas = [area for area in project.areas.all() if area.pk in along_stations or area.pk not in tested]
        if (None in along_stations or not areas) and not project.areas.filter(takes_unassigned=True).exists():
            areas.append(_road(project))
        for area in areas:
            area.longest_gap = area.longest_gap or Decimal(project.longest_gap)
        project.test_spacing = None
        for changed in (*areas, project):
            vars(changed)["_change_reason"] = REASON
            changed.save()


def _road(project: Project) -> Area:
    """It counts the tests that name no area. It is marked finished, so that no form starts to ask for an area."""
    taken = {name.casefold() for name in project.areas.values_list("name", flat=True)}
    name = next(name for number in count(1) if (name := f"Road {number}".removesuffix(" 1")).casefold() not in taken)
    return Area(project=project, name=name, finished=True, takes_unassigned=True)
