"""Saving and copying specifications."""

from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from density.models import FieldTest, Specification
from density.specification_form import SpecificationForm as SpecificationForm
from labsite.accounts.models import User
from labsite.history import chain
from labsite.history.columns import columns_of
from labsite.projects.models import Project
from labsite.records.life import marking, moves
from labsite.records.life.refusals import Refused
from labsite.records.models import OPEN


def save_specification(user: User, project: Project, typed: dict[str, Any], old: Specification | None = None) -> None:
    """Unapproved tests follow the new revision. Approved ones keep theirs, and are in doubt if it `corrects` them."""
    with moves.locked():
        latest = project.specifications.filter(latest=True)
        if old and not latest.filter(pk=old.pk).update(latest=False):
            raise Refused("Someone else changed this specification meanwhile. Open it again.")
        if any(name.casefold() == typed["name"].casefold() for name in latest.values_list("name", flat=True)):
            raise Refused(f"This project already has a specification named {typed['name']}.")
        follows = {"lineage": old.lineage, "revision": old.revision + 1} if old else {}
        Specification.objects.create(project=project, made_by=user, **typed, **follows)


def copy_specification(user: User, source: Specification, project: Project) -> None:
    save_specification(user, project, {name: getattr(source, name) for name in ("name", *Specification.LIMITS)})


def in_use() -> QuerySet:
    return Specification.objects.filter(latest=True, retired=False)


SEALS = chain.register(
    chain.Sort(
        "specification",
        lambda: Specification.objects.select_related("project"),
        lambda each: f"{each.project.number} specification {each}",
        lambda each: columns_of(each, but=("latest",)),
    )
)


@receiver(post_save, sender=Specification)
def seal_revision(instance: Specification, created: bool, **signal: Any) -> None:
    if created:
        with moves.locked():
            chain.seal(SEALS, [instance])
            tests = FieldTest.objects.filter(project=instance.project)
            marking.mark(tests.filter(Q(state__in=OPEN) | instance.bears_on()))
