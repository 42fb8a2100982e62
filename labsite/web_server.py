"""The processes of `serve`: waitress, which reads a whole request before it takes a thread, and the worker."""

import gc
import logging
import multiprocessing
import os
import resource
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.process import BaseProcess

import waitress
from django.conf import settings
from django.core.management import CommandError
from django.db import connections

from labsite import worker
from labsite.status.alerts import stand_in_for_worker

THREADS = 4
MOST_CONNECTIONS = 1000
"""To each process. One that has been silent for `SILENT_SECONDS` is closed."""
SILENT_SECONDS = 60
MOST_REQUEST_BYTES = 101 * 1024 * 1024
"""A tablet's file of unsent work is the largest that anything takes."""
log = logging.getLogger(__name__)


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as problem:
        raise CommandError(f"Cannot listen on {host} port {port}: {problem}. Try another --port.") from problem


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return settings.SITE_URL or f"http://{'127.0.0.1' if host in ('0.0.0.0', '::', '::1') else host}:{port}"


def serve(listener: socket.socket, *, processes: int = 2, with_worker: bool = True) -> None:
    """Until interrupted. A process that ends is started again."""
    # Loaded once, here, so that a new process answers at once, and the first curve is not fitted slowly under the lock.
    import scipy.interpolate  # noqa: F401

    from labsite.wsgi import application

    connections.close_all()
    gc.freeze()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    worker_command = [sys.executable, "-P", "-m", "labsite", "worker", f"--parent={os.getpid()}"]
    web: list[BaseProcess] = []
    background = None
    try:
        while True:
            web = [process for process in web if _lives("A web process", process.exitcode)]
            while len(web) < processes:
                arguments = (application, listener, os.getpid())
                web.append(multiprocessing.get_context("fork").Process(target=_answer, args=arguments))
                web[-1].start()
            if with_worker and not (background and _lives("The worker", background.poll())):
                background = subprocess.Popen(worker_command)
            time.sleep(0.2)
    except KeyboardInterrupt:
        pass
    finally:
        for child in filter(None, [*web, background]):
            child.terminate()  # type: ignore[attr-defined]
        for process in web:
            process.join()
        if background:
            background.wait()


def _lives(name: str, exit_code: int | None) -> bool:
    if exit_code is not None:
        log.warning("%s ended with status %s, and is started again.", name, exit_code)
    return exit_code is None


def _answer(application: object, listener: socket.socket, parent: int) -> None:
    def watch() -> None:
        worker.supervise([worker.Duty(stand_in_for_worker, 30)], lambda: os.getppid() == parent)
        os._exit(1)

    # Ctrl-C reaches every process. `serve` then ends this one, by the signal that waitress stops on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *caught: sys.exit())
    threading.Thread(target=watch, daemon=True).start()
    # A connection takes a descriptor, and so does each of its buffers that has overflowed to disk.
    with suppress(ValueError):
        hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(4 * MOST_CONNECTIONS, hard_limit), hard_limit))
    waitress.serve(
        application,  # type: ignore[arg-type]
        sockets=[listener],
        threads=THREADS,
        ident="Hardpan",
        connection_limit=MOST_CONNECTIONS,
        asyncore_use_poll=True,
        channel_timeout=SILENT_SECONDS,
        cleanup_interval=10,
        max_request_body_size=MOST_REQUEST_BYTES,
        inbuf_overflow=64 * 1024,
        recv_bytes=64 * 1024,
        # All of an answer is set aside, so that a slow reader holds no thread either.
        outbuf_high_watermark=2**40,
        trusted_proxy="127.0.0.1",
        trusted_proxy_headers="x-forwarded-proto",
        clear_untrusted_proxy_headers=False,
    )
