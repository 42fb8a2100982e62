from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser

from labsite import serving, web_server
from labsite.accounts.links import setup_path
from labsite.accounts.models import User
from labsite.data_folder import AWAITS_SET_UP


class Command(BaseCommand):
    help = "Migrates and serves a real lab, with its background worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other machines connect")
        parser.add_argument("--processes", type=int, default=2, help="how many web processes to run")
        parser.add_argument("--no-worker", action="store_true", help="the worker runs elsewhere")

    def handle(self, *args: Any, **options: Any) -> None:
        listener = web_server.listen(options["host"], options["port"])
        serving.open_lab()
        address = web_server.address_of(listener)
        self.stdout.write(f"Hardpan is at {address}/ with its data in {settings.DATA_FOLDER}")
        if not User.objects.exists():
            (settings.DATA_FOLDER / AWAITS_SET_UP).touch()
            self.stdout.write(f"Set up the lab with this one-time link: {address}{setup_path()}")
        self.stdout.flush()
        web_server.serve(listener, processes=max(1, options["processes"]), with_worker=not options["no_worker"])
