from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow, public
from labsite.accounts.models import Role
from labsite.mail.models import Mail
from labsite.mail.outbox import UNSENT, queue_mail, sends_mail, try_again
from labsite.status import alerts, nightly
from labsite.status.conditions import conditions
from labsite.status.pulse import worker_is_silent


@public
@require_safe
def web_health(request: HttpRequest) -> HttpResponse:
    """Answers only if the database did: every request reads the lab's settings."""
    return HttpResponse("ok", content_type="text/plain")


@public
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    if worker_is_silent():
        return HttpResponse("The worker is not working.", content_type="text/plain", status=503)
    return web_health(request)


@allow(Role.ADMIN)
def status(request: Request) -> HttpResponse:
    if request.method == "POST":
        _carry_out(request, request.POST.get("do", ""))
        return redirect("status")
    found = conditions()
    alerts.take_note(found, request.lab)
    context = {
        "conditions": found,
        "backs_up": settings.BACKUP_FOLDER is not None,
        "has_mail": sends_mail(),
        "told": alerts.admins_with_mail(),
        "unsent": Mail.objects.filter(state__in=UNSENT).order_by("-pk")[:10],
    }
    return render(request, "status/status.html", context)


def _carry_out(request: Request, asked: str) -> None:
    if asked == "backup":
        nightly.ask_for_one_now()
        messages.success(request, "A backup starts now. Reload this page in a minute.")
    elif asked == "retry":
        try_again(Mail.objects.filter(state=Mail.State.WAITING))
        messages.success(request, "Each waiting message is tried again now.")
    elif asked == "test" and sends_mail() and request.user.email:
        queue_mail(request.user.email, f"{request.lab.name}: a test message", "The lab's e-mail works.\n")
        messages.success(request, f"A test message is on its way to {request.user.email}.")
