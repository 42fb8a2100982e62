"""A lab run by real processes, on loopback."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import suppress
from pathlib import Path

import psycopg

ROOT = Path(__file__).parent.parent
PASSWORD = "a-password-for-tests"
CLUSTER = os.environ.get("TEST_DATABASE_URL", "")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


class Site:
    def __init__(self, folder, *, postgres=bool(CLUSTER), database="", **environment):
        self.folder, self.port, self.process = folder, free_port(), None
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder.with_name(f"{folder.name}.log")
        self.database = (database or f"site_{uuid.uuid4().hex}") if postgres else ""
        self.environment = {
            **os.environ,
            "HARDPAN_DATA": str(folder),
            "HARDPAN_DEMO_PASSWORD": PASSWORD,
            "DATABASE_URL": f"{CLUSTER.rpartition('/')[0]}/{self.database}" if postgres else "",
            **environment,
        }
        self.program = [sys.executable, "-P", str(ROOT / "tests/quick_hardpan.py")]

    def __enter__(self):
        self._on_cluster("CREATE DATABASE {}")
        return self

    def __exit__(self, *problem):
        self.stop()
        self._on_cluster("DROP DATABASE {} WITH (FORCE)")

    def copy_of(self, other):
        """Of a lab that is not running. It is much quicker than a restore."""
        shutil.copytree(other.folder, self.folder)
        self._on_cluster("DROP DATABASE {}")
        self._on_cluster(f"CREATE DATABASE {{}} TEMPLATE {other.database}")
        return self

    def _on_cluster(self, statement):
        if self.database:
            with psycopg.connect(CLUSTER, autocommit=True) as cluster:
                cluster.execute(statement.format(self.database))

    def run(self, *arguments, check=True, timeout=3600, **more):
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=timeout, **more)
        assert not check or done.returncode == 0, done.stderr
        return done

    def shell(self, code, **more):
        return self.run("shell", "-v0", "-c", code, **more).stdout.strip()

    def start(self, *arguments):
        with self.log.open("a") as log:
            command = [*self.program, *arguments, "--port", str(self.port)]
            self.process = subprocess.Popen(
                command, env=self.environment, stdout=log, stderr=log, cwd=self.folder.parent, start_new_session=True
            )
        wait_for(self._answers)

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{self.url}/health/", timeout=60):
                return True
        except OSError:
            return False

    def processes(self):
        """The web processes, and the worker."""
        web, worker = [], []
        for child in Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split():
            with suppress(OSError):
                (worker if b"--parent" in Path(f"/proc/{child}/cmdline").read_bytes() else web).append(int(child))
        return web, worker

    def stop(self):
        """Kills the server and its workers outright, as a power cut would."""
        if self.process:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.process = None
            wait_for(self._port_is_closed)

    def _port_is_closed(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) != 0

    @property
    def setup_link(self):
        return re.findall(r"http://\S+/setup/\S+", self.log.read_text())[-1]
