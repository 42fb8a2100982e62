from django import template

from labsite.projects.models import Project
from labsite.records.models import Family, Record
from labsite.records.working.registry import Kind, kinds_of

register = template.Library()


@register.simple_tag
def other_methods(test: Record, project: Project) -> list[Kind]:
    return [kind for kind in kinds_of(Family.FIELD_TEST, project.units) if kind.key != test.kind]
