from django import template

from labsite.projects.models import Project
from labsite.records.models import Family, Record
from labsite.records.working.registry import Kind, kinds_in

register = template.Library()


@register.simple_tag
def other_methods(test: Record, project: Project) -> list[Kind]:
    return [kind for kind in kinds_in(project, Family.FIELD_TEST) if kind.key != test.kind]
