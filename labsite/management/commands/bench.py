from typing import NoReturn

from django.core.management import BaseCommand

from labsite.checkout import hand_over


class Command(BaseCommand):
    help = "Runs the benchmarks, from a checkout."

    def run_from_argv(self, argv: list[str]) -> NoReturn:
        hand_over("tests.benchmarks", argv[2:])
