from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from labsite.accounts.access import public


@public
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Answers only if the database did: every request reads the lab's settings."""
    return HttpResponse("ok", content_type="text/plain")
