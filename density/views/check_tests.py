from django.http import HttpResponse
from django.shortcuts import redirect

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.projects.views import get_project


@allow(*EVERYONE)
def check_list(request: Request, pk: int) -> HttpResponse:
    return redirect(get_project(request, pk))
