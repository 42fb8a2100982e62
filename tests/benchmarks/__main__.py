"""`./run bench [paper] [book] [import] [pages]` prints the table of docs/performance.md."""

import json
import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.benchmarks import serving  # noqa: E402
from tests.benchmarks.serving import inside  # noqa: E402
from tests.benchmarks.timing import row  # noqa: E402
from tests.sites import ROOT, Site  # noqa: E402

PARTS = ("paper", "book", "import", "pages")


def filled(site, *sizes):
    print(f"Filling a lab with {sum(sizes):,} tests…", file=sys.stderr)
    site.shell("from labsite import serving; serving.open_lab()")
    inside(site, "filling", f"fill(*{sizes})")


def books(site, folder, notes):
    small, large = (json.loads(inside(site, "inside", f"book('{number}')")) for number in ("B-1", "B-2"))
    row("Project book of 2,000 tests", "That of 200", large["seconds"], small["seconds"], 11)
    notes.append(f"The book of 2,000 tests took {large['megabytes']:.0f} MB at most; the target is under 400 MB.")
    # A copy of the site, so that the static file is not put into the checkout.
    for name in ("labsite", "templates", "static"):
        shutil.copytree(ROOT / name, folder / "copy" / name)
    site.environment["PYTHONPATH"] = str(folder / "copy")
    serving.download(site, small, folder / "copy/static")
    site.stop()


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()}. The parts are: {', '.join(PARTS)}.")
    notes = []
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print(
        "| Work | Beside | Its time | The other's | Ratio | Target | Met |\n|---|---|---|---|---|---|---|", flush=True
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Site(folder / "paper") as site:
            if set(parts) - {"pages"}:
                filled(site, 200, 2000)
            if "paper" in parts:
                print(inside(site, "paper", "measure()"), flush=True)
            if "book" in parts:
                books(site, folder, notes)
            if "import" in parts:
                few, many = (float(inside(site, "inside", f"importing({rows})")) for rows in (500, 5000))
                row("Importing 5,000 tests", "Importing 500", many, few, 11)
        if "pages" in parts:
            with Site(folder / "small") as small, Site(folder / "large") as large:
                for site, projects in ((small, 1), (large, 100)):
                    filled(site, *[2000] * projects)
                    site.start("serve")
                plan = serving.pages(small, large)
                notes += [serving.keystrokes(small), serving.crowd(large, plan)]
    print("", *(f"- {note}" for note in notes), sep="\n")


main(sys.argv[1:] or PARTS)
