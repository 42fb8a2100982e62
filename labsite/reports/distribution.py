"""A project's distribution list, and inviting its contractors."""

from django.contrib import messages
from django.contrib.auth.hashers import make_password
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS, Role, User
from labsite.accounts.views import show_password_link
from labsite.pages import posted
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.views.loading import whole_number
from labsite.reports.forms import PersonForm


@allow(*REVIEWERS)
def distribution(request: Request, pk: int) -> HttpResponse:
    project = get_project(request, pk)
    if "remove" in request.POST:
        project.recipients.filter(pk=whole_number(request.POST["remove"])).delete()
        return redirect("distribution", pk)
    form = PersonForm(posted(request))
    if form.is_valid():
        name, email = form.cleaned_data["name"], form.cleaned_data["email"]
        try:
            with moves.locked():
                invited = _contractor(project, name, email) if form.cleaned_data["invite"] else None
                project.recipients.update_or_create(email=email, defaults={"name": name})
        except Refused as refusal:
            form.add_error("email", str(refusal))
        else:
            # Only an admin may reset the password of someone who has one.
            if invited and not invited.has_usable_password():
                return show_password_link(request, invited, back=request.path)
            messages.success(request, f"{name} is on the list" + (", and can sign in as before." if invited else "."))
            return redirect("distribution", pk)
    contractors = project.members.filter(role=Role.CONTRACTOR, is_active=True)
    context = {"project": project, "form": form, "contractors": contractors, "mailed": project.recipients.mailed()}
    return render(request, "reports/distribution.html", context)


def _contractor(project: Project, name: str, email: str) -> User:
    person = User.objects.filter(Q(email__iexact=email) | Q(username=email)).first()
    if person and (person.role != Role.CONTRACTOR or not person.is_active):
        raise Refused("This address belongs to one of the lab's own people, or to a closed account. Ask an admin.")
    details = {"username": email, "email": email, "name": name, "role": Role.CONTRACTOR}
    person = person or User.objects.create(**details, password=make_password(None))
    project.members.add(person)
    return person
