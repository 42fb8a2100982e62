"""Signing in through the lab's OpenID Connect provider. It only ever opens an account that an admin has made."""

import hashlib
import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount
from csp.decorators import csp_update
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from labsite.accounts.models import User

log = logging.getLogger(__name__)


def provider_name() -> str:
    """Empty where the lab has none."""
    return str(_provider()["name"]) if settings.SOCIALACCOUNT_PROVIDERS else ""


def _provider() -> Any:
    return settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"][0]


def may_lead_to_provider(view: Callable[..., Any]) -> Callable[..., Any]:
    """A browser holds a form to `form-action` through every redirect, and a provider may pass on to another."""

    @wraps(view)
    def wrapped(request: HttpRequest, **kwargs: Any) -> Any:
        if not provider_name():
            return view(request, **kwargs)
        own_host = "/".join(_provider()["settings"]["server_url"].split("/")[:3])
        return csp_update({"form-action": ["https:", own_host]})(view)(request, **kwargs)

    return wrapped


def told_if_unreachable(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def wrapped(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except (OSError, KeyError, ValueError) as problem:
            _not_confirmed(request, problem)

    return wrapped


def _not_confirmed(request: HttpRequest, cause: object) -> NoReturn:
    log.warning("Signing in through OpenID Connect failed: %s", cause)
    _refuse(request, f"Signing in with {provider_name()} did not finish. Try again, or use your password.")


def _refuse(request: HttpRequest, message: str) -> NoReturn:
    messages.error(request, message)
    raise ImmediateHttpResponse(redirect("mfa_index" if request.user.is_authenticated else "login"))


class ProviderAdapter(DefaultSocialAccountAdapter):
    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        """A subject names a person only together with its issuer, and a lab may change its provider."""
        subject = f"{_provider()['settings']['server_url']} {sociallogin.account.uid}"
        sociallogin.account.uid = hashlib.sha256(subject.encode()).hexdigest()
        return sociallogin.user  # type: ignore[no-any-return]

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.state.get("process") == "connect":
            return
        if not sociallogin.is_existing:
            sociallogin.connect(request, self._owner_of_address(request, sociallogin))
        if not sociallogin.user.is_active:
            _refuse(request, "Your account here is closed. Ask the lab's admin.")

    def _owner_of_address(self, request: HttpRequest, sociallogin: Any) -> User:
        """Only the first time. An address that passes to a newcomer does not hand them its last owner's account."""
        verified = next((each.email for each in sociallogin.email_addresses if each.verified), "")
        people = list(User.objects.filter(email__iexact=verified, is_active=True)) if verified else []
        if len(people) != 1 or SocialAccount.objects.filter(user=people[0]).exists():
            _refuse(
                request,
                "That account is not linked to anyone here. Sign in with your password, then link it under your name, "
                "Sign-in. If you have no password, ask the lab's admin.",
            )
        return people[0]

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: Any = None, exception: Any = None, extra_context: Any = None
    ) -> None:
        _not_confirmed(request, repr(exception or request.GET.get("error", error))[:300])

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("mfa_index")
