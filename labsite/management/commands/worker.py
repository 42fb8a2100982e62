import argparse
import contextlib
import os
from typing import Any

from django.core.management import BaseCommand, CommandParser

from labsite import serving, worker


class Command(BaseCommand):
    help = "Renders reports and sends e-mail. `serve` starts one by itself."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        with contextlib.suppress(KeyboardInterrupt):
            worker.work(lambda: options["parent"] in (None, os.getppid()))
