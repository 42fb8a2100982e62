from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite import serving
from labsite.accounts.models import User
from labsite.accounts.second_factor import remove_second_factor


class Command(BaseCommand):
    help = "Lets in an admin who has lost both their phone and their recovery codes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        user = User.objects.filter(username=User.normalize_username(options["username"])).first()
        if user is None:
            raise CommandError(f"There is no user {options['username']}.")
        self.stdout.write(f"{user} {'now needs' if remove_second_factor(user) else 'needed'} no code to sign in.")
