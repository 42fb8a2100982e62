from django.http import HttpResponse
from django.shortcuts import redirect

from labsite.accounts.access import Request, allow
from labsite.accounts.models import REVIEWERS
from labsite.projects.views import get_project


@allow(*REVIEWERS)
def earlier_records(request: Request, pk: int) -> HttpResponse:
    return redirect(get_project(request, pk))
