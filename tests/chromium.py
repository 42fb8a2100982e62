"""Finding the machine's own Chromium, for the browser tests and the benchmark."""

import os
import shutil
from typing import Any

NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"]


def launch_options() -> dict[str, Any]:
    path = next(filter(None, map(shutil.which, [os.environ.get("HARDPAN_CHROMIUM", ""), *NAMES])), None)
    if path is None:
        raise RuntimeError("Chromium was not found. Install it, or set HARDPAN_CHROMIUM to its path.")
    return {"executable_path": path, "args": QUIET}
