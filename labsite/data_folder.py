"""Where a lab keeps its database, files and secret key."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

AWAITS_SET_UP = "real-lab"
"""A file that marks the folder as a real lab's, before its database can say so."""
DATABASE = "hardpan.sqlite3"
SECRET_KEY = "secret-key"


def default_folder(*, demo: bool = False) -> Path:
    return user_data_path("hardpan-demo" if demo else "hardpan", appauthor=False)


def data_folder() -> Path:
    return Path(os.environ.get("HARDPAN_DATA") or default_folder()).expanduser().resolve()


def read_secret_key(folder: Path) -> str:
    """Reading settings writes nothing: until `prepare` stores a key, each process has a random one."""
    if given := os.environ.get("HARDPAN_SECRET_KEY"):
        return given
    try:
        return (folder / SECRET_KEY).read_text().strip()
    except OSError:
        return secrets.token_urlsafe(50)


def prepare(folder: Path, secret_key: str) -> None:
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if not os.environ.get("HARDPAN_SECRET_KEY") and not (folder / SECRET_KEY).exists():
        unfinished = folder / f"{SECRET_KEY}.new"
        unfinished.touch(mode=0o600)
        unfinished.write_text(secret_key)
        unfinished.replace(folder / SECRET_KEY)
