"""Finding the machine's own Chromium, for the browser tests and the benchmark."""

import os
import shutil
from typing import Any

LIGHTEST = "chromium-headless-shell"
"""The same engine, without the rest of the browser."""
NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"]


def launch_options(*, whole_browser: bool = False) -> dict[str, Any]:
    names = [os.environ.get("HARDPAN_CHROMIUM", ""), "" if whole_browser else LIGHTEST, *NAMES]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise RuntimeError("Chromium was not found. Install it, or set HARDPAN_CHROMIUM to its path.")
    return {"executable_path": path, "args": QUIET if whole_browser else [*QUIET, "--disable-gpu"]}
