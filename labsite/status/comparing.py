"""The nightly comparison of every open project, which finds whatever a change failed to mark."""

import logging

from django.db.models import Q

from labsite import worker
from labsite.accounts.models import Lab
from labsite.records.life import moves, reworking
from labsite.records.models import Record
from labsite.reports import checking
from labsite.reports.models import Report
from labsite.status.models import Part, Run
from labsite.status.nightly import run_nightly

log = logging.getLogger(__name__)


def run_if_due() -> None:
    run_nightly(Part.COMPARISON, Lab.current(), _try_comparing)


def _try_comparing() -> bool:
    try:
        compare_open_projects()
    except Exception as problem:
        log.exception("The nightly comparison failed")
        Run.went_wrong(Part.COMPARISON, problem)
        return False
    Run.went_well(Part.COMPARISON)
    return True


def compare_open_projects() -> None:
    records = Record.objects.filter(Q(project=None) | Q(project__closed=False))
    moves.refresh_all(records, lambda done: worker.still_working())
    reworking.compare_all(records)
    for report in Report.objects.filter(project__closed=False, state__in=Report.LIVE).only("pk"):
        checking.compare_now(report)
        worker.still_working()
