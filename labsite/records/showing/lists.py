"""Filtering, searching and sorting a list of records, all in the URL."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from labsite.projects.models import Project
from labsite.records.models import State
from labsite.records.working.registry import KINDS, kinds_in

DATE = forms.DateInput(attrs={"type": "date"})
STATES = [(state.value, state.label) for state in (State.DRAFT, State.SUBMITTED, State.APPROVED, State.VOID)]


class RecordFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label="Search", max_length=100)
    state = django_filters.ChoiceFilter(choices=STATES, label="State", empty_label="Any")
    method = django_filters.ChoiceFilter("kind", label="Method", empty_label="Any")
    since = django_filters.DateFilter("tested_on", "gte", label="From", widget=DATE)
    until = django_filters.DateFilter("tested_on", "lte", label="To", widget=DATE)

    SEARCHED: tuple[str, ...] = ("subject", "reference", "remarks", "technician__name")
    SORTS = {"number": "number", "date": "tested_on", "state": "state"}

    def __init__(self, data: Any, queryset: QuerySet, *, project: Project | None = None) -> None:
        super().__init__(data, queryset)
        family = getattr(queryset.model, "FAMILY", None)
        kinds = kinds_in(project, family) if family and project else KINDS.values()
        self.filters["method"].extra["choices"] = [(kind.key, kind.method.name) for kind in kinds]

    def search(self, records: QuerySet, name: str, text: str) -> QuerySet:
        for word in text.split():
            found = Q(number=word) if word.isascii() and word.isdigit() and len(word) < 10 else Q()
            for column in self.SEARCHED:
                found |= Q(**{f"{column}__icontains": word})
            records = records.filter(found)
        return records

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        sort = self.data.get("sort", "")
        column = self.SORTS.get(sort.removeprefix("-"))
        order = [("-" if sort.startswith("-") else "") + column] if column else queryset.query.order_by
        return super().filter_queryset(queryset).order_by(*order, "-number", "-revision")  # type: ignore[no-any-return]


class QueueFilter(RecordFilter):
    state = None
    SEARCHED = (*RecordFilter.SEARCHED, "project__number")
