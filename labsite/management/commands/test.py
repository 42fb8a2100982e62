import os
import sys
from typing import NoReturn

from django.conf import settings
from django.core.management import BaseCommand


class Command(BaseCommand):
    help = "Runs the whole suite, from a checkout. Arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> NoReturn:
        if not (settings.ASSETS / "tests").is_dir():
            sys.exit("The tests come with a checkout of Hardpan: run `./run test` there.")
        os.chdir(settings.ASSETS)
        del os.environ["DJANGO_SETTINGS_MODULE"]
        os.execv(sys.executable, [sys.executable, "-m", "pytest", *(argv[2:] or ["-q", "-n", "2", "--dist=loadfile"])])
