"""What a record rests on, beyond its own readings."""

from dataclasses import dataclass, field
from typing import Any, Protocol

from labsite.worksheet.findings import Finding


class Pinned(Protocol):
    """One revision of another record."""

    @property
    def uid(self) -> Any: ...

    @property
    def pk(self) -> Any: ...


@dataclass
class Basis:
    whole: bool = False
    """Carry all that any readings could need, for a tablet, and not only what these do."""
    without: str = ""
    """A kind of calibration to leave out, since a tablet has a newer one of its own."""
    as_approved: bool = False
    """It is the basis that an approved record had then, so a rule that reads other records reads those of that time."""
    readings: dict[str, Any] = field(default_factory=dict)
    """Carried lines, named as in `calculate`. A typed reading of the same line wins."""
    uses: dict[str, tuple[Pinned, str]] = field(default_factory=dict)
    """By role: the revision that is pinned, and how a report cites it."""
    findings: list[Finding] = field(default_factory=list)
    unrecorded: list[Finding] = field(default_factory=list)
    """Those of its warnings that say only that a calibration or a daily check was never entered."""
    events: dict[Any, str] = field(default_factory=dict)
    """Each logged event that ended one of its calibrations early, with a sentence that names it."""
    in_doubt: list[str] = field(default_factory=list)
    """The roles of those of its uses that are in doubt."""
