"""What every kind of report prints of itself."""

import re
from functools import cache
from typing import Any

import segno
from django.utils import timezone

from labsite.accounts.models import DISCLAIMER, Lab
from labsite.pdf.render import letterhead
from labsite.records.showing.paper import as_typed
from labsite.records.showing.repeats import grouped
from labsite.records.working.registry import KINDS
from labsite.regions import current_region
from labsite.reports.models import Report


def cover_of(report: Report, lab: Lab) -> dict[str, Any]:
    issued, address = report.as_issued, lab.link(report.proof_path) if report.pk else ""
    return letterhead(lab) | {
        "report": report,
        "issued": issued,
        "whose": issued["heading"],
        "disclaimer": issued.get("disclaimer", DISCLAIMER),
        "period": report.period,
        "licence": current_region().licence,
        "issued_on": timezone.localdate(report.issued_at, lab.zone),
        "proof": address,
        "qr": address and segno.make_qr(address, error="m").svg_data_uri(border=0),
        "changes": _changes(report),
    }


def _changes(report: Report) -> list[tuple[str, list[str], list[list[str]]]]:
    """Whose change it is, why, and the lines that differ. Records that have only a reason in common share it."""
    with_lines, without = [], []
    for change in report.changes:
        lines = [[_unlettered(label), *values] for label, *values in change["lines"] if label not in _lab_only()]
        if lines:
            with_lines.append((change["label"], [change["why"]], lines))
        else:
            without.append((change["label"], change["why"]))
    return [*with_lines, *((names, reasons, []) for names, reasons in grouped(as_typed(without)))]


def _unlettered(label: str) -> str:
    """A change is stored in the words of its form, which the reader of a report does not have."""
    return _form_letter().sub(r"\1", label)


@cache
def _lab_only() -> set[str]:
    return {line.label for kind in KINDS.values() for line in kind.method.lines.values() if line.lab_only}


@cache
def _form_letter() -> re.Pattern[str]:
    letters = {re.escape(line.letter) for kind in KINDS.values() for line in kind.method.lines.values() if line.letter}
    return re.compile(rf"^(\w+ \d+: )?(?:{'|'.join(letters)})\. ")
