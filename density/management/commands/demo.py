import os
import secrets
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from density.demo.lab import USERNAMES, load_demo, set_passwords
from labsite import serving, web_server
from labsite.accounts.models import Lab
from labsite.data_folder import AWAITS_SET_UP
from labsite.progress import progress_shown


class Command(BaseCommand):
    help = "Loads a made-up lab once, and serves it on this machine."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--no-serve", action="store_true", help="load it and stop")

    def handle(self, *args: Any, **options: Any) -> None:
        marked = (settings.DATA_FOLDER / AWAITS_SET_UP).exists()
        is_real = Lab.objects.filter(is_demo=False).exists() if serving.holds_a_lab() else marked
        if is_real:
            raise CommandError(f"{settings.DATA_FOLDER} holds a real lab. Point HARDPAN_DATA at an empty folder.")
        listener = None if options["no_serve"] else web_server.listen("127.0.0.1", options["port"])
        address = web_server.address_of(listener) if listener else f"http://127.0.0.1:{options['port']}"
        serving.open_lab()
        if not Lab.objects.exists():
            self.stderr.write("Loading the demo lab…", str)
            with progress_shown("Loading") as progress:
                load_demo(address, progress)
        lab = Lab.current()
        lab.site_url = address
        lab.save()
        kept = settings.DATA_FOLDER / "demo-password"
        password = os.environ.get("HARDPAN_DEMO_PASSWORD") or (kept.read_text() if kept.exists() else "")
        password = password or secrets.token_hex(5)
        kept.write_text(password)
        set_passwords(password)
        self.stdout.write(f"The demo lab is {f'at {address}/ and keeps its data ' if listener else ''}in {kept.parent}")
        self.stdout.write(f"Users: {', '.join(USERNAMES)}\nPassword: {password}")
        self.stdout.flush()
        if listener:
            web_server.serve(listener)
