import argparse
import contextlib
import os
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite import serving, worker


class Command(BaseCommand):
    help = "Renders reports, sends e-mail and makes the nightly backup. `serve` starts one by itself."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        with contextlib.suppress(KeyboardInterrupt):
            if not worker.work(lambda: options["parent"] in (None, os.getppid())):
                raise CommandError("The worker is stuck. Start it again.")
