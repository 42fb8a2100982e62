"""The worker's share of bringing unapproved records in line with what they rest on."""

from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.progress import counted
from labsite.records.life import moves, storing
from labsite.records.models import OPEN, Record


@maker(storing.REWORK)
def rework(job: Job) -> Product:
    for key in counted(job.arguments["records"], job.report_progress):
        if record := Record.objects.filter(pk=key, state__in=OPEN).only("kind").first():
            moves.refresh(record.specific())
    return Product()
