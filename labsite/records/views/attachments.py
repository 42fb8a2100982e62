from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.files import stored_download
from labsite.records.life.attaching import attach
from labsite.records.life.refusals import Refused
from labsite.records.models import Attachment, Record
from labsite.records.views.loading import get_record


@allow(*STAFF)
@require_POST
def add(request: Request, uid: UUID) -> HttpResponse:
    record = get_record(request, uid)
    try:
        made = attach(request.user, record, request.FILES.get("file"), request.POST.get("caption", ""))
        messages.success(request, f"{made} is attached.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(record)


@allow(*STAFF)
@require_safe
def download(request: Request, uid: UUID) -> HttpResponseBase:
    """A PDF came from outside as it is, so it is only ever saved, never shown on the lab's own address."""
    attachment = get_object_or_404(Attachment, uid=uid, record__in=Record.objects.visible_to(request.user))
    response = stored_download(attachment.file, attachment.name, inline=attachment.is_picture)
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response
