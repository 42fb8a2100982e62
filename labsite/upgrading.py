"""What follows the migrations of a new release, with that release's own code."""

from typing import Any

from labsite import serving
from labsite.accounts.models import Lab
from labsite.history import chain
from labsite.history.lines import write_first_lines
from labsite.records.life import moves
from labsite.records.life.signals import upgraded
from labsite.records.models import Record
from labsite.reports import snapshot
from labsite.reports.models import Report


def finish_upgrade(plan: list[Any] | None = None, **signal: Any) -> None:
    if serving.pending_migrations():
        return
    unsealed = Lab.objects.filter(awaits_sealing=True).exists()
    if unsealed:
        _seal()
    if plan or unsealed:
        # Lists show what is stored, so unapproved records are worked again by the new rules.
        moves.refresh_all(Record.objects.all())


def _seal() -> None:
    """All or nothing, so an upgrade that is cut short is finished by the next start."""
    with moves.locked():
        if not Lab.objects.filter(awaits_sealing=True).update(awaits_sealing=False):
            return
        write_first_lines()
        for report in Report.objects.filter(state=Report.State.PREPARING):
            report.as_issued = snapshot.take(report, Record.objects.filter(report_entries__report=report))
            report.save(update_fields=["as_issued"])
        chain.seal_what_is_there()
        upgraded.send(Lab)
