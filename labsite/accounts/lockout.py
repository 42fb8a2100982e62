"""What the sign-in lock-out counts by."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest

from labsite.accounts.models import User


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
