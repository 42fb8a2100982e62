"""Rendering the parts of a long PDF side by side. Layout holds Python's lock, so each press is a process.

A press reads pickled HTML from its standard input and writes the PDF back. It ends with that input, and so with the
process that started it.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

MOST_PRESSES = 4


class Presses:
    def __init__(self) -> None:
        self.count = min(len(os.sched_getaffinity(0)), MOST_PRESSES)
        self._threads = ThreadPoolExecutor(self.count)
        self._processes: dict[int, Any] = {}

    def render(self, html: str, *, reuse: bool) -> Future[bytes]:
        return self._threads.submit(self._render, html, reuse)

    def _render(self, html: str, reuse: bool) -> bytes:
        press: Any = self._processes.get(threading.get_ident())
        if press is None:
            command = [sys.executable, "-P", "-m", __name__]
            environment = os.environ | {"DJANGO_SETTINGS_MODULE": "labsite.settings"}
            press = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self._processes[threading.get_ident()] = press
        pickle.dump((html, reuse), press.stdin)
        press.stdin.flush()
        return pickle.load(press.stdout)  # type: ignore[no-any-return]

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for press in self._processes.values():
            with suppress(OSError), press:
                press.kill()


def main() -> None:
    from labsite.pdf.converting import html_to_pdf

    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    gc.freeze()
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            html, reuse = pickle.load(sys.stdin.buffer)
            pickle.dump(html_to_pdf(html, reuse=reuse), answers)
            answers.flush()


if __name__ == "__main__":
    main()
