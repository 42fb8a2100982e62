"""The nightly comparison of every open project, which finds whatever a change failed to mark."""

import logging

from django.db.models import Q
from django.utils import timezone

from labsite import worker
from labsite.accounts.models import Lab
from labsite.records.life import moves, reworking
from labsite.records.models import Record
from labsite.reports import checking
from labsite.reports.models import Report
from labsite.status.models import Part, Run
from labsite.status.nightly import LEASE, TRIED_AGAIN_AFTER, next_night

log = logging.getLogger(__name__)


def run_if_due() -> None:
    lab, now, row = Lab.current(), timezone.now(), Run.objects.filter(part=Part.COMPARISON)
    if lab._state.adding:
        return
    due_at = Run.of(Part.COMPARISON).due_at
    if due_at is None:
        Run.objects.update_or_create({"due_at": next_night(lab, now)}, part=Part.COMPARISON)
    elif due_at <= now and row.filter(due_at=due_at).update(due_at=now + LEASE):
        try:
            with worker.leased(row, "due_at", LEASE):
                compare_open_projects()
        except Exception as problem:
            log.exception("The nightly comparison failed")
            Run.went_wrong(Part.COMPARISON, problem)
            row.update(due_at=timezone.now() + TRIED_AGAIN_AFTER)
        else:
            Run.went_well(Part.COMPARISON)
            row.update(due_at=next_night(lab, timezone.now()))


def compare_open_projects() -> None:
    records = Record.objects.filter(Q(project=None) | Q(project__closed=False))
    moves.refresh_all(records, lambda done: worker.still_working())
    reworking.compare_all(records)
    for report in Report.objects.filter(project__closed=False, state__in=Report.LIVE).only("pk"):
        checking.compare_now(report)
        worker.still_working()
