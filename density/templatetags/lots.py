from django import template

from density.models import Lot
from labsite.projects.models import Project

register = template.Library()


@register.simple_tag
def lots_exist(project: Project) -> bool:
    return Lot.objects.filter(area__project=project).exists()
