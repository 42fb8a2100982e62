from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict

from density.coverage.counting import ProjectCoverage
from density.methods.verdict import FAIL, PASS
from density.models import FieldTest, Lot
from density.models.failure import FAILED_UNAPPROVED
from density.models.lot import in_order
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.models import Record, State
from labsite.records.showing.lists import RecordFilter
from labsite.search import Term
from proctor.models import Curve

NO_LOT = "none"
VERDICTS = {
    PASS: ("Pass", Q(verdict=PASS)),
    FAIL: ("Fail", Q(verdict=FAIL)),
    "open": ("Open failure", Q(failure__is_open=True) | FAILED_UNAPPROVED),
    "closed": ("Closed failure", Q(failure__is_open=False)),
    "none": ("No result", Q(verdict="")),
}


def _at_depth(number: Decimal) -> Q:
    """A depth is text, in which 0.3 may have been typed as 0.30."""
    spellings = (f"{number:.{places}f}" for places in range(4) if round(number, places) == number)
    return reduce(or_, (Term(each).found_in(FieldTest, ["depth"]) for each in spellings))


LEVELS: dict[str, Callable[[Decimal], Q]] = {
    "lift": lambda number: Q(lift=number),
    "depth": _at_depth,
    **dict.fromkeys(("el", "elev", "elevation"), lambda number: Q(elevation=number)),
}
"""By the word that a list shows before a level's number."""


class FieldTestFilter(RecordFilter):
    verdict = django_filters.ChoiceFilter(
        method="by_verdict",
        label="Result",
        empty_label="Any",
        choices=[(key, each[0]) for key, each in VERDICTS.items()],
    )

    area = django_filters.ChoiceFilter(method="by_area", label="Area", empty_label="Any")
    lot = django_filters.ChoiceFilter(method="by_lot", label="Lot", empty_label="Any")
    lift = django_filters.NumberFilter(label="Lift", widget=forms.HiddenInput, min_value=0, max_value=10**5)

    curve = django_filters.NumberFilter(widget=forms.HiddenInput, min_value=0, max_value=2**62)

    SEARCHED = (*RecordFilter.SEARCHED, "field_number", "depth", "lift_word", "specification__name")
    SORTS = RecordFilter.SORTS | {
        "station": "station",
        "lift": "lift",
        "elevation": "elevation",
        "moisture": "moisture_pct",
        "density": "dry_density",
        "compaction": "compaction_pct",
        "verdict": "verdict",
    }

    def __init__(self, data: Any, queryset: QuerySet, *, project: Project | None = None) -> None:
        super().__init__(data, queryset, project=project)
        if areas := list(project.areas.values_list("pk", "name") if project else []):
            self.filters["area"].extra["choices"] = areas
        else:
            del self.filters["area"]
        self.project = project
        if lots := in_order(Lot.objects.filter(area__project=project).select_related("area") if areas else []):
            has_one_area = lots[0].area == lots[-1].area
            choices = [(lot.pk, str(lot) if has_one_area else f"{lot.area}, {lot}") for lot in lots]
            self.filters["lot"].extra["choices"] = [*choices, (NO_LOT, "In no lot")]
            self.filters["lift"].extra["widget"] = forms.NumberInput
        else:
            del self.filters["lot"]

    def found_by(self, term: Term) -> Q:
        """Test 12 has that number, here or in an earlier log. A number alone may be an elevation, or a station."""
        if (halves := term.name_and_number) and halves[0] == "test" and halves[1].text.isdigit():
            return Q(number=halves[1].text) | halves[1].found_in(FieldTest, ["reference"])
        found = super().found_by(term)
        if halves and halves[0] in LEVELS and (level := halves[1].number) is not None:
            found |= LEVELS[halves[0]](level)
        if term.text.lower() == "lift":
            found |= Q(lift__isnull=False) | ~Q(lift_word="")
        if term.number is not None:
            found |= Q(station=term.number) | Q(elevation__in=[term.number, -term.number])
        return found

    def by_area(self, tests: QuerySet, name: str, key: str) -> QuerySet:
        assert self.project
        takes_unassigned = self.project.areas.filter(pk=key, takes_unassigned=True).exists()
        return tests.filter(Q(area=key) | Q(area=None) if takes_unassigned else Q(area=key))

    def by_lot(self, tests: QuerySet, name: str, key: str) -> QuerySet:
        """Those that count for it, whether they name it, lie in it or retest a failure there."""
        assert self.project
        job = ProjectCoverage(self.project)
        if key == NO_LOT:
            return tests.filter(lineage__in=job.lineages_in([(None, None), *((area, None) for area in job.divided)]))
        return tests.filter(Q(lot=key) | Q(lineage__in=job.lineages_in((area, int(key)) for area in job.divided)))

    def by_verdict(self, tests: QuerySet, name: str, key: str) -> QuerySet:
        return tests.filter(VERDICTS[key][1])


class AnyProjectFilter(FieldTestFilter):
    SEARCHED = (*FieldTestFilter.SEARCHED, "project__number")


LISTS: dict[str, tuple[Any, type[RecordFilter]]] = {
    "tests": (FieldTest, FieldTestFilter),
    "curves": (Curve, RecordFilter),
}


def list_filter(user: User, project: Project, what: str, query: QueryDict) -> RecordFilter:
    model, chooser = LISTS[what]
    records = model.objects.visible_to(user).listed().filter(project=project, family=model.FAMILY)
    return chooser(query, records, project=project)


def listed_records(user: User, project: Project, what: str, query: QueryDict) -> QuerySet:
    """Those of a filtered list; for `all`, the project's approved records."""
    if what == "all":
        return Record.objects.visible_to(user).filter(project=project, state=State.APPROVED).order_by("number")
    return list_filter(user, project, what, query).qs  # type: ignore[no-any-return]
