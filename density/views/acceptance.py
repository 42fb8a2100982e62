"""Specifications, and accepting a failure."""

from uuid import UUID

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from density import failures
from density.models import FieldTest
from density.specification_form import SpecificationForm
from density.specifications import copy_specification, in_use, save_specification
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.pages import onward, paged, posted
from labsite.projects.views import get_project
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.records.views.loading import get_record, whole_number
from labsite.records.views.reviewing import review_page


@allow(*EVERYONE)
@require_safe
def specification_list(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    elsewhere = in_use().exclude(project=project).select_related("project").order_by("project", "name")
    context = {
        "project": project,
        "specifications": project.specifications.select_related("made_by"),
        "elsewhere": elsewhere if request.user.reviews else [],
    }
    return render(request, "density/specifications.html", context)


@allow(*REVIEWERS)
def specification_edit(request: Request, pk: int, specification: int | None = None) -> HttpResponse:
    project = get_project(request, pk)
    old = get_object_or_404(project.specifications, pk=specification) if specification else None
    has_judged = bool(old and FieldTest.objects.filter(old.bears_on(), state=State.APPROVED).exists())
    form = SpecificationForm(posted(request), initial=model_to_dict(old) if old else {}, has_judged=has_judged)
    if request.POST.get("action") == "preview":
        return JsonResponse({"sentence": form.sentence})
    if form.is_valid():
        try:
            if form.has_changed():
                save_specification(request.user, project, form.cleaned_data, old)
            return redirect(onward(request, reverse("specification_list", args=[pk])))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    intro = "Enter it as the contract gives it." if not old else "Tests that are not yet approved follow the change."
    title = f"Change {old.name}" if old else "New specification"
    return render(request, "density/specification.html", {"form": form, "title": title, "intro": intro, "old": old})


@allow(*REVIEWERS)
@require_POST
def specification_copy(request: Request, pk: int) -> HttpResponse:
    project, source = get_project(request, pk), in_use().filter(pk=whole_number(request.POST.get("source"))).first()
    try:
        if source is None:
            raise Refused("Choose the specification to copy.")
        copy_specification(request.user, source, project)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("specification_list", pk)


@allow(*EVERYONE)
@require_safe
def failure_list(request: Request) -> HttpResponse:
    approved, unapproved = failures.open_and_unapproved(request.user)
    page = paged(request, approved)
    return render(request, "density/failure_list.html", {"page": page, "unapproved": unapproved})


@allow(*REVIEWERS)
@require_POST
def failure_accept(request: Request, uid: UUID) -> HttpResponse:
    test = get_record(request, uid)
    try:
        failures.accept(request.user, test, whole_number(request.POST.get("version")), request.POST.get("reason", ""))
    except Refused as refusal:
        return review_page(request, test, refusal=refusal, typed=request.POST, status=409)
    messages.success(request, f"The failure of {test.label} is accepted.")
    return redirect(test)
