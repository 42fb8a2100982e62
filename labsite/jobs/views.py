from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.files import stored_download
from labsite.jobs.models import Job


@allow(*EVERYONE)
@require_safe
def job_page(request: Request, uid: UUID) -> HttpResponse:
    job = get_object_or_404(Job, uid=uid, user=request.user)
    if not job.next_url:
        return render(request, "jobs/job.html", {"job": job})
    if job.message:
        messages.success(request, job.message)
    return redirect(job.next_url)


@allow(*EVERYONE)
@require_safe
def job_file(request: Request, uid: UUID) -> HttpResponseBase:
    job = get_object_or_404(Job, uid=uid, user=request.user)
    if not job.file:
        raise Http404
    return stored_download(job.file, job.file_name, inline=job.file_name.endswith(".pdf"))
