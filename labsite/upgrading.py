"""What follows the migrations of a new release, with that release's own code."""

from typing import Any
from uuid import UUID

from django.db.models import Q

from labsite.accounts.models import Lab
from labsite.history import chain
from labsite.history.lines import write_first_lines
from labsite.progress import Progress, progress_shown
from labsite.records.guarding.guards import pending_migrations
from labsite.records.life import marking, moves, reworking
from labsite.records.life.signals import migrated
from labsite.records.models import Record, Rework
from labsite.reports import snapshot
from labsite.reports.models import Report

BY_UPGRADE = UUID(int=0)
"""The mark that a migration puts on a record, to say that all this is still to do."""
COMPARED_AT_ONCE = 500
"""The worker compares the rest."""


def finish_upgrade(plan: list[Any] | None = None, **signal: Any) -> None:
    """`plan` is what `migrate` has just done. An upgrade that is cut short is finished by the next start."""
    if plan is not None and pending_migrations():
        return
    is_unfinished = Lab.objects.filter(awaits_sealing=True).exists() or Rework.objects.filter(mark=BY_UPGRADE).exists()
    if not (is_unfinished or (plan and Lab.objects.exists())):
        return
    with progress_shown("Bringing the lab's history up to date") as progress, moves.locked():
        if Lab.objects.filter(awaits_sealing=True).update(awaits_sealing=False):
            _seal(progress)
        migrated.send(Lab)
        Rework.objects.filter(mark=BY_UPGRADE).delete()
        marking.mark(Record.objects.all())
    # Lists show what is stored, so unapproved records are worked again by the new rules.
    with progress_shown("Working unapproved records again") as progress:
        moves.refresh_all(Record.objects.all(), progress)
    reworking.catch_up(Q(), COMPARED_AT_ONCE)


def _seal(progress: Progress) -> None:
    """For a lab of the first release."""
    write_first_lines()
    for report in Report.objects.filter(state=Report.State.PREPARING):
        report.as_issued = snapshot.take(report, Record.objects.filter(report_entries__report=report))
        report.save(update_fields=["as_issued"])
    chain.seal_what_is_there(progress)
