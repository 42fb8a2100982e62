from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite import serving
from labsite.backups.writing import write_backup
from labsite.progress import progress_shown


class Command(BaseCommand):
    help = "Writes the whole lab to one file, while it is in use."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        if options["file"].is_dir():
            raise CommandError(f"{options['file']} is a folder. Name a file, such as lab.zip.")
        try:
            with progress_shown("Backing up") as progress:
                missing = write_backup(options["file"], progress)
        except OSError as problem:
            raise CommandError(f"Cannot write {options['file']}: {problem.strerror}.") from problem
        if missing:
            raise CommandError(f"Wrote {options['file']}, but these stored files are missing: {', '.join(missing)}")
        self.stdout.write(f"Wrote {options['file']}")
