"""Who may open which page. A view that does not say is closed to everyone."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.cache import patch_cache_control

from labsite.accounts.models import Lab, User

View = TypeVar("View", bound=Callable[..., Any])
ANYONE = "anyone"
DEVICE_COOKIE, SIGNED_OUT = "hardpan_user", "out"
"""Tells a tablet whose entries to show. It opens nothing on the server. See static/js/device.js."""
YEAR = timedelta(days=365)


class Request(HttpRequest):
    """A request that has passed `AccessMiddleware`."""

    user: User
    lab: Lab


def allow(*roles: str) -> Callable[[View], View]:
    def mark(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    return allow(ANYONE)(view)


def open_without_second_factor(view: View) -> View:
    """For the pages that set one up."""
    view.sets_up_second_factor = True  # type: ignore[attr-defined]
    return view


def lacks_second_factor(request: Request) -> bool:
    """Where the lab asks for one. A person with no password comes only through the provider, which asks for its own."""
    user = request.user
    is_asked = request.lab.needs_second_factor and user.reviews and user.has_usable_password()
    return is_asked and not Authenticator.objects.filter(user=user).exists()


class AccessMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponseBase:
        request.lab = Lab.current()
        on_device = request.COOKIES.get(DEVICE_COOKIE, "")
        if on_device == SIGNED_OUT and request.user.is_authenticated:
            logout(request)
        was_signed_in = request.user.is_authenticated
        with request.lab.localized():
            response = self.get_response(request)
        # A sign-in that only ran out leaves the cookie, so that its user can go on working with no signal.
        now = str(request.user.uid) if request.user.is_authenticated else SIGNED_OUT if was_signed_in else on_device
        if now != on_device and not request.path.startswith("/api/"):
            response.set_cookie(DEVICE_COOKIE, now, max_age=YEAR, secure=settings.BEHIND_HTTPS, samesite="Lax")
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    def process_view(self, request: Request, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("The address holds a null character.")
        roles = getattr(view, "roles", ())
        if ANYONE in roles:
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if request.user.role not in roles:
            raise PermissionDenied
        if lacks_second_factor(request) and not hasattr(view, "sets_up_second_factor"):
            return redirect("mfa_index")
        return None
