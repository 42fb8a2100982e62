"""Signing in, and what the lock-out counts by."""

from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from labsite.accounts.models import User


class PasswordBackend(ModelBackend):
    """Django's own check of a password. Roles take the place of its permissions."""

    def get_all_permissions(self, user_obj: Any, obj: Any = None) -> set[str]:
        return set()


def attempted_username(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return User.normalize_username(typed).replace("\0", "")[:150]


def client_address(request: HttpRequest) -> str | None:
    """Behind the HTTPS proxy, the address that the proxy itself added last."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_HTTPS else ""
    try:
        return str(ip_address(forwarded.rpartition(",")[2].strip() or request.META.get("REMOTE_ADDR", "")))
    except ValueError:
        return None
