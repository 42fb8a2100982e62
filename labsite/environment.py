"""The environment variables that can be mistyped. A bad one stops any command with a message that names it."""

import json
import os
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


def storage() -> dict[str, Any]:
    try:
        chosen = json.loads(os.environ.get("HARDPAN_STORAGE") or '{"BACKEND": "labsite.files.DurableStorage"}')
    except ValueError:
        chosen = None
    if not isinstance(chosen, dict) or "BACKEND" not in chosen:
        _refuse("HARDPAN_STORAGE", 'JSON such as {"BACKEND": "…", "OPTIONS": {…}}')
    return chosen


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
