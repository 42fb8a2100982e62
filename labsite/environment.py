"""The environment variables that can be mistyped. A bad one stops any command with a message that names it."""

import json
import os
import re
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import urlsplit

import dj_database_url


def _refuse(name: str, expected: str) -> NoReturn:
    raise SystemExit(f"{name} is not {expected}.")


def site_url() -> str:
    url = os.environ.get("HARDPAN_URL", "").strip().rstrip("/")
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if url and not (parts.scheme in ("http", "https") and parts.hostname and not parts.path):
        _refuse("HARDPAN_URL", "an address such as https://lab.example.com, with nothing after the host and port")
    return url and f"{parts.scheme}://{parts.netloc.lower()}"


def database() -> dict[str, Any]:
    """Empty for the default, SQLite in the data folder."""
    url = os.environ.get("DATABASE_URL", "")
    try:
        return dict(dj_database_url.parse(url)) if url else {}
    except ValueError:
        _refuse("DATABASE_URL", "an address such as postgres://user:password@host/name")


def _json_object(name: str, example: str, default: str = "{}") -> dict[str, Any]:
    try:
        chosen = json.loads(os.environ.get(name, "").strip() or default)
    except ValueError:
        chosen = None
    if not isinstance(chosen, dict):
        _refuse(name, f"JSON such as {example}")
    return chosen


def storage(name: str = "HARDPAN_STORAGE") -> dict[str, Any]:
    example = '{"BACKEND": "…", "OPTIONS": {…}}'
    chosen = _json_object(name, example, '{"BACKEND": "labsite.files.DurableStorage"}')
    if "BACKEND" not in chosen:
        _refuse(name, f"JSON such as {example}")
    return chosen


def backup_folder(data: Path) -> Path | None:
    """None where nightly backups are switched off."""
    chosen = os.environ.get("HARDPAN_BACKUPS", "").strip()
    if chosen.lower() == "off":
        return None
    if chosen and not Path(chosen).expanduser().is_absolute():
        _refuse("HARDPAN_BACKUPS", "a folder's full path, or the word off")
    return Path(chosen).expanduser() if chosen else data / "backups"


def backup_copy() -> Path | dict[str, Any] | None:
    """The second place: a folder, or a Django storage."""
    chosen = os.environ.get("HARDPAN_BACKUP_COPY", "").strip()
    if chosen.startswith("{"):
        return storage("HARDPAN_BACKUP_COPY")
    if chosen and not Path(chosen).expanduser().is_absolute():
        _refuse("HARDPAN_BACKUP_COPY", "a folder's full path, or the JSON of a Django storage")
    return Path(chosen).expanduser() if chosen else None


def mail_backend() -> str:
    """Empty for SMTP. It is not imported here, since most backends read the settings as they load."""
    path = os.environ.get("HARDPAN_MAIL_BACKEND", "").strip()
    if path and not (re.fullmatch(r"\w+(\.\w+)+", path) and find_spec(path.partition(".")[0])):
        _refuse("HARDPAN_MAIL_BACKEND", "the dotted path of a Django mail backend that is installed")
    return path


def mail_settings(taken: Collection[str]) -> dict[str, Any]:
    """The Django settings that a mail backend reads."""
    chosen = _json_object("HARDPAN_MAIL_SETTINGS", '{"EMAIL_FILE_PATH": "/tmp/mail"}')
    for name in chosen:
        if not name.isupper() or (name in taken and not name.startswith("EMAIL_")):
            _refuse("HARDPAN_MAIL_SETTINGS", f"the place for {name}: it takes a mail backend's settings, in capitals")
    return chosen


def identity_provider() -> dict[str, Any]:
    """As django-allauth takes it. Empty for none."""
    issuer, client, secret, name = (
        os.environ.get(f"HARDPAN_OIDC_{part}", "").strip() for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "NAME")
    )
    if not (issuer or client or secret):
        return {}
    # The provider's answers are trusted because of TLS (OpenID Connect Core 3.1.3.7).
    if not re.match(r"https://[^/\s]|http://(127\.0\.0\.1|localhost)(:\d+)?(/|$)", issuer):
        _refuse("HARDPAN_OIDC_ISSUER", "an https:// address, such as https://accounts.google.com")
    if not client:
        _refuse("HARDPAN_OIDC_CLIENT_ID", "set")
    app = {"provider_id": "work", "name": name or "your work account", "client_id": client, "secret": secret}
    return {
        "openid_connect": {"APPS": [app | {"settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True}}]}
    }


def smtp_port() -> int:
    port = os.environ.get("HARDPAN_SMTP_PORT", "").strip() or "587"
    if not (port.isascii() and port.isdigit() and 0 < int(port) < 2**16):
        _refuse("HARDPAN_SMTP_PORT", "a port number, such as 587")
    return int(port)


def smtp_security(port: int) -> str:
    """A word that is not known must never mean no encryption."""
    chosen = os.environ.get("HARDPAN_SMTP_SECURITY", "").strip().lower() or {587: "starttls", 465: "tls"}.get(
        port, "none"
    )
    if chosen not in ("starttls", "tls", "none"):
        _refuse("HARDPAN_SMTP_SECURITY", "one of starttls, tls and none")
    return chosen
