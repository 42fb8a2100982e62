from typing import Any

from django.core.management import BaseCommand, CommandError

from labsite import serving
from labsite.backups.verifying import file_faults, record_faults
from labsite.records.models import FROZEN, Record
from labsite.reports.models import Report


class Command(BaseCommand):
    help = "Checks every issued PDF against its hash, and every approved result against its readings."

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        if faults := [*file_faults(), *record_faults()]:
            raise CommandError("\n".join(faults))
        records, reports = Record.objects.filter(state__in=FROZEN).count(), Report.objects.exclude(file="").count()
        self.stdout.write(f"{records} approved records and {reports} issued reports are as they were.")
