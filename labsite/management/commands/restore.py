from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite.backups.archive import BackupError
from labsite.backups.restoring import check_backup, restore_backup
from labsite.progress import progress_shown


class Command(BaseCommand):
    help = "Checks a backup, then restores it into an empty lab."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--check", action="store_true", help="check the file, and restore nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with progress_shown("Checking" if options["check"] else "Restoring") as progress:
                (check_backup if options["check"] else restore_backup)(options["file"], progress)
        except BackupError as problem:
            raise CommandError(str(problem)) from problem
        self.stdout.write(f"{options['file']} is {'whole' if options['check'] else 'restored'}.")
