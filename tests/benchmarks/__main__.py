"""`./run bench` prints the tables of docs/performance.md: on SQLite, and then on a PostgreSQL that it starts."""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.benchmarks import serving  # noqa: E402
from tests.benchmarks.serving import inside  # noqa: E402
from tests.benchmarks.timing import row  # noqa: E402
from tests.sites import CLUSTER, ROOT, Site  # noqa: E402

PARTS = ("paper", "book", "import", "pages", "writers", "saves", "desk", "pdfs")
RELEASES = {1: "af7c6f7", 2: "d269c12"}


@contextmanager
def lab(folder, *sizes, code=ROOT):
    """With a project of each size, run by the checkout at `code`."""
    with Site(folder, PYTHONPATH=str(code)) as site:
        print(f"Filling a lab with {sum(sizes):,} tests…", file=sys.stderr)
        site.shell("from labsite import serving; serving.open_lab()")
        inside(site, "filling", f"fill(*{sizes})")
        measured(site, "analyze()")
        yield site


def measured(site, call):
    path = ROOT / "tests/benchmarks/either_release.py"
    return json.loads(site.shell(f"import runpy; exec({call!r}, runpy.run_path({str(path)!r}))") or "{}")


def release(number, parent):
    folder = parent / f"release-{number}"
    folder.mkdir()
    archive = subprocess.run(["git", "archive", RELEASES[number]], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "x"], cwd=folder, input=archive, check=True)
    return folder


def long_work(folder, parts, notes):
    code = release(1, folder)
    with lab(folder / "now", 200, 2000) as site, lab(folder / "before", 200, 2000, code=code) as before:
        if "book" in parts:
            old, new = (measured(each, "book('B-2')") for each in (before, site))
            row("A book of 2,000 tests", "Release 1", new["seconds"], old["seconds"], 1 / 2)
            notes.append(f"The book's largest process took {new['megabytes']:.0f} MB; the target is under 400 MB.")
            notes.append(f"Issuing that book held the lock for {new['locked']:.2f} s.")
            # A copy of the site, so that the static file is not put into the checkout.
            for name in ("labsite", "templates", "static"):
                shutil.copytree(ROOT / name, folder / "copy" / name)
            site.environment["PYTHONPATH"] = str(folder / "copy")
            serving.download(site, measured(site, "book('B-1')"), folder / "copy/static")
            site.stop()
            site.environment["PYTHONPATH"] = str(ROOT)
        if "import" in parts:
            old, new = (measured(each, "importing(5000, 'B-2')") for each in (before, site))
            row("Importing 5,000 tests", "Release 1", new["seconds"], old["seconds"], 1 / 5)
            notes.append(
                f"That import held the lock for {new['locked']:.2f} s; release 1 held it for {old['locked']:.2f} s."
            )
            measured(site, "analyze()")
            void = json.loads(inside(site, "inside", "voiding_a_curve('B-2')"))
            notes.append(
                f"Voiding a curve under 2,000 approved tests and 5,000 drafts held it for {void['locked']:.2f} s. "
                f"The worker then took {void['worker']['seconds']:.0f} s, "
                f"and held it for at most {void['worker']['locked']:.2f} s at a time."
            )


def served(folder, parts, notes):
    with lab(folder / "small", 2000) as small:
        small.start("serve")
        if "pages" in parts:
            with lab(folder / "large", *[2000] * 100) as large:
                large.start("serve")
                notes.append(serving.crowd(large, serving.pages(small, large)))
            notes += [] if CLUSTER else [serving.keystrokes(small)]
        if "writers" in parts:
            notes.append(serving.writers(small))


def beside_release_2(folder, parts):
    with lab(folder / "saves", 2000) as site, lab(folder / "saves-before", 2000, code=release(2, folder)) as before:
        if "pdfs" in parts and not CLUSTER:
            rounds = [[measured(each, "pdfs()") for each in (site, before)] for _ in range(9)]
            # The sides run seconds apart, and a shared machine's speed can change by half in that time.
            for name in rounds[0][0]:
                row(name, "Release 2", *(min(each[side][name] for each in rounds) for side in (0, 1)), 1)
        site.start("serve"), before.start("serve")
        if "desk" in parts:
            serving.desk(site, before)
        for name, kind in (("Balloon test", "ATT-8"), ("Gauge test", "nuclear")) if "saves" in parts else ():
            serving.saves(name, *((each, measured(each, f"sheet({kind!r})")) for each in (site, before)))


def run(parts):
    notes = []
    print(f"{'PostgreSQL' if CLUSTER else 'SQLite'}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Beside | Its time | The other's | Ratio | Target | Met |", "|---" * 7 + "|", sep="\n", flush=True)
    with tempfile.TemporaryDirectory() as name:
        if "paper" in parts and not CLUSTER:
            with lab(Path(name, "paper"), 600) as site:
                print(inside(site, "paper", "measure()"), flush=True)
        if {"book", "import"} & set(parts):
            long_work(Path(name), parts, notes)
        if {"pages", "writers"} & set(parts):
            served(Path(name), parts, notes)
        if {"saves", "desk", "pdfs"} & set(parts):
            beside_release_2(Path(name), parts)
    print("", *(f"- {note}" for note in notes), "", sep="\n", flush=True)


def main():
    parser = argparse.ArgumentParser("./run bench")
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)}; all if none is named")
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()}. The parts are: {', '.join(PARTS)}.")
    if CLUSTER or asked.only != "postgresql":
        run(asked.parts or PARTS)
    if not CLUSTER and asked.only != "sqlite" and set(asked.parts or PARTS) - {"paper", "pdfs"}:
        command = [ROOT / ".ci/with-postgres", "--durable", sys.executable, "-m", "tests.benchmarks", *asked.parts]
        sys.exit(subprocess.run(command).returncode)


main()
