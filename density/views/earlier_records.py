"""The page on which a supervisor approves a project's imported tests under one statement."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from density.earlier_records import MOST_AT_ONCE, Batch, sort_out, who_approves
from density.methods.verdict import FAIL
from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.jobs.running import start_job
from labsite.pages import posted
from labsite.projects.views import get_project
from labsite.records.life.moves import LONGEST_REASON
from labsite.records.models import Record
from labsite.records.showing.repeats import named
from labsite.records.working.entry import clean_text
from labsite.regions import days_text

CHANGED = "These tests have changed since you opened this page, so nothing was approved. Check them again."


class StatementForm(forms.Form):
    statement = forms.CharField(
        label="Your statement",
        max_length=LONGEST_REASON,
        widget=forms.Textarea(attrs={"rows": 3}),
        error_messages={"required": "Say why these tests can be accepted without those records."},
        help_text="Say where the calibrations and standard counts are kept, and how you checked them. "
        "It prints once on each report, with your name, and cannot be changed afterwards.",
    )

    def __init__(self, data: Any, batch: Batch) -> None:
        super().__init__(data)
        self.batch = batch
        if not batch.covered:
            del self.fields["statement"]
        if batch.first:
            self.fields["first"] = forms.BooleanField(
                label=f"I have checked {named(each.label for each in batch.first.values())}, and approve that too",
                error_messages={"required": "A test cannot be approved before what it relies on."},
            )
            self.order_fields(["first"])

    def clean_statement(self) -> str:
        if not (statement := clean_text(self.cleaned_data["statement"])):
            raise forms.ValidationError(self.fields["statement"].error_messages["required"])
        return statement

    def clean(self) -> None:
        if self.data.get("shown") != self.batch.digest:
            raise forms.ValidationError(CHANGED)


@allow(*REVIEWERS)
def earlier_records(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    batch = sort_out(request.user, project, request.lab)
    form = StatementForm(posted(request), batch)
    if form.is_valid() and (batch.covered or batch.to_submit):
        asked = {"project": project.pk, "statement": form.cleaned_data.get("statement", ""), **batch.shown}
        return redirect(start_job(request.user, "earlier-records", "Approving earlier records", **asked))
    covered, days = batch.covered, [test.tested_on for test in batch.covered]
    context = {
        "project": project,
        "batch": batch,
        "form": form,
        "most": MOST_AT_ONCE,
        "who": who_approves(request.user, {request.user.pk}, request.lab) if batch.own else "",
        "covered": named(test.label for test in covered),
        "days": days_text(min(days), max(days)) if days else "",
        "failures": [test for test in covered if test.verdict == FAIL],
        "requirements": sorted({test.outcome["specification"] for test in covered}),
        "remarks": _by_sentence((test, [test.remarks]) for test in covered if test.remarks),
        "singly": _by_sentence(batch.singly),
        "held": _by_sentence(batch.held),
    }
    return render(request, "density/earlier_records.html", context)


def _by_sentence(said: Iterable[tuple[Record, list[str]]]) -> list[tuple[str, str, Record]]:
    """Each sentence once, with the tests that it is said of, by name, and the first of them."""
    tests = defaultdict(list)
    for test, sentences in said:
        for sentence in sentences:
            tests[sentence].append(test)
    return [(sentence, named(test.label for test in each), each[0]) for sentence, each in tests.items()]
