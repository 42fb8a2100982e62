from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite import serving
from labsite.backups.verifying import all_faults
from labsite.history import chain
from labsite.history.models import Seal
from labsite.progress import progress_shown
from labsite.records.models import FROZEN, Record
from labsite.reports.models import Report


class Command(BaseCommand):
    help = "Checks that no approval, history line or report was changed, added or removed outside Hardpan."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--head",
            action="append",
            default=[],
            help="a head of the chain that is kept outside the lab, as on a report",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        with progress_shown("Verifying") as progress:
            faults = all_faults(progress)
        heads = ["".join(head.lower().split()) for head in options["head"]]
        for head in heads:
            if not Seal.objects.filter(link=head).exists():
                faults.append(f"The chain does not hold the head {head}. If that is typed right, it was remade or cut.")
        if faults:
            raise CommandError("\n".join(faults))
        records, reports = Record.objects.filter(state__in=FROZEN).count(), Report.objects.exclude(file="").count()
        self.stdout.write(f"{records} approved records and {reports} issued reports are as they were.")
        if last := chain.head():
            anchored = ", and holds each head given" if heads else ""
            self.stdout.write(f"The chain has {last.position} seals{anchored}. Its head is {last.link}")
