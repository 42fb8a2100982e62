from django import template

from labsite.status.models import Alert

register = template.Library()


@register.simple_tag
def parts_in_trouble() -> list[Alert]:
    return list(Alert.objects.order_by("part"))
