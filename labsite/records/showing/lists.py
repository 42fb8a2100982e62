"""Filtering, searching and sorting a list of records, all in the URL."""

import re
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.models import Family, State, Use
from labsite.records.working.registry import KINDS, kinds_in
from labsite.search import Term, search

DATE = forms.DateInput(attrs={"type": "date"})
STATES = [(state.value, state.label) for state in (State.DRAFT, State.SUBMITTED, State.APPROVED, State.VOID)]
FAMILIES = {family.label.lower(): family for family in Family}


class RecordFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label="Search", max_length=100)
    state = django_filters.ChoiceFilter(choices=STATES, label="Status", empty_label="Any")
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
        return search(records, text, self.found_by)

    def found_by(self, term: Term) -> Q:
        """A word before a number may also name the kind of record, as in Curve 3, or its technician."""
        found = term.found_in(self.queryset.model, self.SEARCHED)
        if term.number is not None and term.parts[0].isdigit():
            found |= Q(number=term.parts[0])
        if halves := term.name_and_number:
            name, number = halves
            found |= Term(name).found_in(self.queryset.model, ["technician__name"]) & self.found_by(number)
            if name in FAMILIES and number.text.isdigit():
                found |= Q(family=FAMILIES[name], number=number.text)
        return found

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        sort = self.data.get("sort", "")
        column = self.SORTS.get(sort.removeprefix("-"))
        order = [("-" if sort.startswith("-") else "") + column] if column else queryset.query.order_by
        return super().filter_queryset(queryset).order_by(*order, "-number", "-revision")  # type: ignore[no-any-return]


class QueueFilter(RecordFilter):
    state = None
    project = django_filters.ChoiceFilter(method="of_project", label="Project", empty_label="Any")
    technician = django_filters.ChoiceFilter(label="Technician", empty_label="Any")

    SEARCHED = (*RecordFilter.SEARCHED, "project__number")
    CHOSEN: dict[str, Any] = {
        "project": Project.objects.only("number", "name"),
        "technician": User.objects.only("name"),
    }

    def __init__(self, data: Any, queryset: QuerySet, *, project: Project | None = None) -> None:
        """It offers those with something waiting. The one already chosen stays shown once its last is approved."""
        super().__init__(data, queryset, project=project)
        waiting = list(queryset.order_by().values("kind", *self.CHOSEN).distinct())
        kinds = {self.data.get("method"), *(each["kind"] for each in waiting)}
        self.filters["method"].extra["choices"] = [(key, KINDS[key].method.name) for key in KINDS if key in kinds]
        for name, rows in self.CHOSEN.items():
            keys = {each[name] for each in waiting} | set(re.findall(r"\A[0-9]{1,9}\Z", str(self.data.get(name, ""))))
            self.filters[name].extra["choices"] = [(each.pk, str(each)) for each in rows.filter(pk__in=keys)]

    def of_project(self, records: QuerySet, name: str, key: str) -> QuerySet:
        """With the calibrations that they wait for, which belong to no project."""
        used = Use.objects.filter(record__project=int(key), record__state=State.SUBMITTED).values("used")
        return records.filter(Q(project=key) | Q(project=None, pk__in=used))

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        """django-filter ignores a choice that it does not know, which would offer everything for approval."""
        return super().filter_queryset(queryset.none() if self.errors.keys() & self.CHOSEN else queryset)
