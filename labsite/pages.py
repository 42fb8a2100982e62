"""What most pages share: a plain form, a paged list, a download."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header

PAGE_SIZE = 50


def form_page(request: HttpRequest, form: BaseForm, title: str, *, button: str = "Save", **more: Any) -> HttpResponse:
    context = {"form": form, "title": title, "button": button, **more}
    return render(request, "form.html", context, status=getattr(form, "status", 200))


def onward(request: HttpRequest, usual: str) -> str:
    """Where a saved form leads: to the next of a new lab's first steps, if it was opened as one."""
    return reverse("next_step") if "step" in request.GET else usual


def posted(request: HttpRequest) -> Any:
    """A form's data: none unless this is a POST, even an empty one."""
    return request.POST if request.method == "POST" else None


def paged(request: HttpRequest, rows: QuerySet) -> Page:
    """A first page that is not full holds every row, so the database is not asked to count them."""
    if "page" in request.GET:
        return Paginator(rows, PAGE_SIZE).get_page(request.GET["page"])
    first = list(rows[:PAGE_SIZE])
    return Page(first, 1, Paginator(rows if len(first) == PAGE_SIZE else first, PAGE_SIZE))


def file_name(stem: str, extension: str) -> str:
    return re.sub(r"[^\w.-]+", "-", stem).strip("-.")[:100] + f".{extension}"


def download(content: bytes, name: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(not inline, name)}
    return HttpResponse(content, content_type=content_type, headers=headers)


def pdf_response(content: bytes, stem: str) -> HttpResponse:
    return download(content, file_name(stem, "pdf"), "application/pdf", inline=True)
