"""What a library copy must say of its origin, besides the figures."""

from collections.abc import Sequence

from labsite.records.models import Record
from labsite.worksheet.findings import Finding, Level, warning
from proctor.methods.peak import MAXIMUM

REMEDY = "Check that this is acceptable on this project too."


def hand_set_reason(curve: Record) -> str:
    """Empty unless this lab set its peak by hand."""
    return str(curve.worked.readings.get("peak_reason", "")) if f"peak_{MAXIMUM}" in curve.figures else ""


def accepted_warnings(origin: Record, own: Sequence[Finding] = ()) -> list[Finding]:
    """A copy's `own` warnings, then its origin's. The last carries the reviewer's reason, so that reports print it.

    A warning that both have is said once, in the copy's words, which are in its project's units.
    """
    found, twins = [], list(own)
    accepted = origin.worked.findings(Level.WARNING)
    for each in accepted:
        if twin := next((mine for mine in twins if (mine.code, mine.line) == (each.code, each.line)), None):
            twins.remove(twin)
        fact = twin.fact if twin else f"On the library's curve: {each.fact}"
        if each is accepted[-1] and origin.approval_note:
            fact += f" The library curve was approved with this reason: “{origin.approval_note}”"
        found.append(warning(each.code, fact, each.line, REMEDY))
    return [*twins, *found]
