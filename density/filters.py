import re
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict

from density.methods.verdict import FAIL, PASS
from density.models import FieldTest
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.models import Record, State
from labsite.records.showing.lists import RecordFilter
from proctor.models import Curve

VERDICTS = {
    PASS: ("Pass", Q(verdict=PASS)),
    FAIL: ("Fail", Q(verdict=FAIL)),
    "open": ("Open failure", Q(failure__is_open=True) | Q(state=State.SUBMITTED, verdict=FAIL)),
    "none": ("No verdict", Q(verdict="")),
}


class FieldTestFilter(RecordFilter):
    verdict = django_filters.ChoiceFilter(
        method="by_verdict",
        label="Verdict",
        empty_label="Any",
        choices=[(key, each[0]) for key, each in VERDICTS.items()],
    )

    area = django_filters.ChoiceFilter(label="Area", empty_label="Any")

    curve = django_filters.NumberFilter(widget=forms.HiddenInput, min_value=0, max_value=2**62)

    SEARCHED = (*RecordFilter.SEARCHED, "field_number", "depth", "elevation", "lift_word", "specification__name")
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

    def search(self, tests: QuerySet, name: str, text: str) -> QuerySet:
        """A station may be typed without its +, and a number with the word before it."""
        if named := re.fullmatch(r"\s*test\s*([0-9]{1,9})\s*", text, re.IGNORECASE):
            return tests.filter(number=named[1])
        found = super().search(tests, name, text)
        return found | tests.filter(station=text.strip()) if re.fullmatch(r"\s*[0-9]{1,7}\s*", text) else found

    def by_verdict(self, tests: QuerySet, name: str, key: str) -> QuerySet:
        return tests.filter(VERDICTS[key][1])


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
