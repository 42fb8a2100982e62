from typing import NoReturn

from django.core.management import BaseCommand

from labsite.checkout import hand_over


class Command(BaseCommand):
    help = "Runs the whole suite, from a checkout. Arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> NoReturn:
        hand_over("pytest", ["-n", "auto", "--maxprocesses=2", "--dist=loadfile", "--no-loadscope-reorder", *argv[2:]])
