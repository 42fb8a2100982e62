"""What the database refuses of issued reports."""

from collections.abc import Iterator

from labsite.records.guarding.freezing import any_change, append_only
from labsite.records.guarding.guards import Guard
from labsite.reports.models import LateFailure, Report, ReportEntry, Statement


def report_guards() -> Iterator[Guard]:
    table, message = Report._meta.db_table, "An issued report cannot be changed."
    changed = any_change(Report, but=("state", "void_reason"))
    withdrawn = "OLD.state = 'current' AND NEW.state IN ('superseded', 'void')"
    yield Guard(table, "UPDATE", f"OLD.state <> 'preparing' AND ({changed} OR NOT ({withdrawn}))", message)
    yield Guard(table, "DELETE", "1 = 1", message)
    yield from append_only(ReportEntry, message)
    yield from append_only(LateFailure, message)
    yield from append_only(Statement, message)
    issued = f"EXISTS (SELECT 1 FROM {table} WHERE id = NEW.report_id AND state <> 'preparing')"
    yield Guard(ReportEntry._meta.db_table, "INSERT", issued, message)
