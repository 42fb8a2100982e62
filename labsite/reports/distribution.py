"""A project's distribution list, and inviting its contractors."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.contrib.auth.hashers import make_password
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, Role, User
from labsite.accounts.views import show_password_link
from labsite.history.versions import StaleForm, VersionedForm
from labsite.pages import posted
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.views.loading import whole_number
from labsite.reports.forms import PersonForm


class DistributionForm(VersionedForm, PersonForm):
    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = project

    def reopened(self, **kwargs: Any) -> VersionedForm:
        return super().reopened(project=self.project)

    def beside_fields(self) -> dict[str, str]:
        listed = (f"{each.name} ({each.email})" for each in self.project.recipients.order_by("name", "email"))
        return {"Distribution list": ", ".join(listed), "Can sign in": ", ".join(map(str, _contractors(self.project)))}


@allow(*REVIEWERS)
def distribution(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    form = DistributionForm(posted(request), project=project)
    if "remove" in request.POST:
        # A removal leaves the fields for a new person empty, which is no error.
        form.empty_permitted = True
        with suppress(StaleForm), moves.locked():
            form.check_version()
            project.recipients.filter(pk=whole_number(request.POST["remove"])).delete()
            return redirect("distribution", pk)
    elif form.is_valid():
        name, email = form.cleaned_data["name"], form.cleaned_data["email"]
        try:
            with moves.locked():
                form.check_version()
                invited = _contractor(project, name, email) if form.cleaned_data["invite"] else None
                project.recipients.update_or_create(email=email, defaults={"name": name})
        except StaleForm:
            pass
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            # Only an admin may reset the password of someone who has one.
            if invited and not invited.has_usable_password():
                return show_password_link(request, invited, back=request.path)
            messages.success(request, f"{name} is on the list" + (", and can sign in as before." if invited else "."))
            return redirect("distribution", pk)
    context = {
        "project": project,
        "form": form,
        "listed": form.reopened().version,
        "contractors": _contractors(project),
        "mailed": project.recipients.mailed(),
    }
    return render(request, "reports/distribution.html", context, status=form.status)


def _contractors(project: Project) -> QuerySet:
    return project.members.filter(role=Role.CONTRACTOR, is_active=True)


def _contractor(project: Project, name: str, email: str) -> User:
    person = User.objects.filter(Q(email__iexact=email) | Q(username=email)).first()
    if person and (person.role != Role.CONTRACTOR or not person.is_active):
        raise Refused("This address belongs to one of the lab's own people, or to a closed account. Ask an admin.")
    details = {"username": email, "email": email, "name": name, "role": Role.CONTRACTOR}
    person = person or User.objects.create(**details, password=make_password(None))
    project.members.add(person)
    return person
