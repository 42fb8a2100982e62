"""Saving and copying specifications."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from density.models import FieldTest, Specification
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records import moves, storing
from labsite.records.models import OPEN
from labsite.records.refusals import Refused
from labsite.worksheet.exact import Exact


class SpecificationForm(forms.ModelForm):
    class Meta:
        model = Specification
        fields = ["name", "least_pct", "most_pct", "most_dry_pct", "most_wet_pct", "whole_percent", "retired"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["least_pct"].required = True
        if not self.initial.get("name"):
            del self.fields["retired"]

    def clean(self) -> None:
        super().clean()
        least, most, dry, wet = figures = [Exact(self.cleaned_data.get(name)) for name in Specification.LIMITS[:4]]
        for name, figure in zip(Specification.LIMITS, figures, strict=False):
            if figure.known and figure.rounded(1) != figure:
                self.add_error(name, "Results print to 0.1 %, so a limit has one decimal at most.")
        if least < 50 or least > 120:
            self.add_error("least_pct", "This is a percentage of the maximum dry density, such as 95.")
        if most < least:
            self.add_error("most_pct", "This is under the least, so nothing could pass.")
        if dry + wet < 0:
            self.add_error("most_wet_pct", "These two limits leave no moisture that could pass.")


def save_specification(user: User, project: Project, typed: dict[str, Any], old: Specification | None = None) -> None:
    """Unapproved tests follow the new revision. Approved ones keep theirs."""
    with moves.locked():
        latest = project.specifications.filter(latest=True)
        if old and not latest.filter(pk=old.pk).update(latest=False):
            raise Refused("Someone else changed this specification meanwhile. Open it again.")
        if any(name.casefold() == typed["name"].casefold() for name in latest.values_list("name", flat=True)):
            raise Refused(f"This project already has a specification named {typed['name']}.")
        follows = {"lineage": old.lineage, "revision": old.revision + 1} if old else {}
        Specification.objects.create(project=project, made_by=user, **typed, **follows)
        for test in FieldTest.objects.filter(project=project, state__in=OPEN, specification=old).only("kind"):
            storing.rework(test.whole())


def copy_specification(user: User, source: Specification, project: Project) -> None:
    save_specification(user, project, {name: getattr(source, name) for name in ("name", *Specification.LIMITS)})


def in_use() -> QuerySet:
    return Specification.objects.filter(latest=True, retired=False)
