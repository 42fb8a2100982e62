"""Signing in. Every way ends in django-allauth's `perform_login`, which asks for the second factor."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.utils import perform_login
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.urls import reverse, reverse_lazy

from labsite.accounts.lockout import client_address
from labsite.accounts.models import Role, User
from labsite.accounts.single_sign_on import provider_name


def home_of(user: User) -> str:
    return reverse("field" if user.role == Role.TECHNICIAN else "home")


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_login_redirect_url(self, request: Any) -> str:
        return home_of(request.user)

    def get_client_ip(self, request: HttpRequest) -> str:
        return client_address(request) or "0.0.0.0"

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *more: Any, **named: Any
    ) -> None:
        """The page that follows shows what was done."""
        if message_template.endswith("connected_other.txt"):
            super().add_message(request, level, message="That account already signs another person in here.")


class SignIn(LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(provider=provider_name(), **kwargs)
        return context | {"beyond_home": "" if context["next"] == reverse("home") else context["next"]}

    def form_valid(self, form: Any) -> HttpResponse:
        """Asking for the site's front page is asking for one's own home."""
        user, asked = form.get_user(), self.get_redirect_url()
        return perform_login(self.request, user, redirect_url=home_of(user) if asked in ("", "/") else asked)  # type: ignore[no-any-return]


class SetPassword(PasswordResetConfirmView):
    template_name = "accounts/password_set.html"
    success_url = reverse_lazy("home")

    def form_valid(self, form: Any) -> HttpResponse:
        super().form_valid(form)
        return perform_login(self.request, form.user, redirect_url=reverse("home"))  # type: ignore[no-any-return]

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None
