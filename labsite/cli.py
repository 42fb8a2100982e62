"""The `hardpan` command."""

import gc
import os
import sys
from importlib.metadata import version

from labsite.data_folder import DATABASE, default_folder

READS_A_LAB = {"export", "backup", "verify"}


def choose_folder(command: str) -> None:
    if os.environ.get("HARDPAN_DATA") or (os.environ.get("DATABASE_URL") and command != "demo"):
        return
    demo = default_folder(demo=True)
    if command == "demo":
        os.environ["HARDPAN_DATA"] = str(demo)
    elif command in READS_A_LAB and (demo / DATABASE).exists() and not (default_folder() / DATABASE).exists():
        print("There is no real lab yet, so this reads the demo lab.", file=sys.stderr)
        os.environ["HARDPAN_DATA"] = str(demo)


def usage() -> str:
    from django import setup
    from django.core.management import get_commands, load_command_class

    setup()
    own = {name: app for name, app in sorted(get_commands().items()) if app in ("labsite", "density")}
    lines = [f"  {name:21} {load_command_class(app, name).help}" for name, app in own.items()]
    more = "`hardpan COMMAND --help` gives its options, and `hardpan help --commands` lists Django's commands too."
    return "\n".join(["Usage: hardpan COMMAND", "", *lines, "", more])


def main() -> None:
    choose_folder(sys.argv[1] if len(sys.argv) > 1 else "")
    os.environ["DJANGO_SETTINGS_MODULE"] = "labsite.settings"
    # The fit is tiny: a pool of maths threads in every process would only take memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At Python's own threshold, looking for cyclic garbage takes a tenth of a long job.
    gc.set_threshold(50_000, 20, 20)
    from django.core.management import execute_from_command_line

    if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        print(usage())
    elif sys.argv[1:] in (["version"], ["--version"]):
        print(version("hardpan"))
    else:
        execute_from_command_line(["hardpan", *sys.argv[1:]])
