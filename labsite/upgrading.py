"""What follows the migrations of a new release, with that release's own code."""

from typing import Any

from labsite.accounts.models import Lab
from labsite.history import chain
from labsite.history.lines import write_first_lines
from labsite.progress import Progress, progress_shown
from labsite.records.guarding.guards import pending_migrations
from labsite.records.life import moves
from labsite.records.life.signals import upgraded
from labsite.records.models import Record
from labsite.reports import snapshot
from labsite.reports.models import Report


def finish_upgrade(plan: list[Any] | None = None, **signal: Any) -> None:
    """`plan` is what `migrate` has just done."""
    if plan is not None and pending_migrations():
        return
    unsealed = Lab.objects.filter(awaits_sealing=True).exists()
    if unsealed:
        with progress_shown("Sealing the lab's history") as progress:
            _seal(progress)
    if plan or unsealed:
        # Lists show what is stored, so unapproved records are worked again by the new rules.
        with progress_shown("Working unapproved records again") as progress:
            moves.refresh_all(Record.objects.all(), progress)


def _seal(progress: Progress) -> None:
    """All or nothing, so an upgrade that is cut short is finished by the next start."""
    with moves.locked():
        if not Lab.objects.filter(awaits_sealing=True).update(awaits_sealing=False):
            return
        write_first_lines()
        for report in Report.objects.filter(state=Report.State.PREPARING):
            report.as_issued = snapshot.take(report, Record.objects.filter(report_entries__report=report))
            report.save(update_fields=["as_issued"])
        chain.seal_what_is_there(progress)
        upgraded.send(Lab)
