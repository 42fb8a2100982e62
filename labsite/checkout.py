import os
import sys
from typing import NoReturn

from django.conf import settings


def hand_over(module: str, arguments: list[str]) -> NoReturn:
    """Runs one of the tools that come with a checkout and not with a wheel."""
    if not (settings.ASSETS / "tests").is_dir():
        sys.exit("This command needs a checkout of Hardpan: use ./run there.")
    os.chdir(settings.ASSETS)
    del os.environ["DJANGO_SETTINGS_MODULE"]
    # Without it, each of the suite's hundreds of processes compiles all of Hardpan anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.execv(sys.executable, [sys.executable, "-m", module, *arguments])
