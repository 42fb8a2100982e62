"""How far long work has got. It reports a share from 0 to 1, to a job's page or to the command line."""

import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

Progress = Callable[[float], None]
Item = TypeVar("Item")
SECONDS_BETWEEN_LINES = 3


def unwatched(share: float) -> None:
    """For work that nobody waits on."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


def counted(items: Collection[Item], progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items, 1):
        yield item
        progress(done / len(items))


@contextmanager
def progress_shown(doing: str) -> Iterator[Progress]:
    """On standard error: a bar at a terminal, and a line every few seconds in a log."""
    if not sys.stderr.isatty():
        yield _in_lines(doing)
        return
    from rich.console import Console
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        bar = bars.add_task(doing, total=1)
        yield lambda share: bars.update(bar, completed=share)


def _in_lines(doing: str) -> Progress:
    last = time.monotonic()

    def tell(share: float) -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            print(f"{doing}: {100 * share:.0f} %", file=sys.stderr, flush=True)

    return tell
