"""What a sheet says about its own readings."""

from dataclasses import dataclass
from enum import StrEnum

INCOMPLETE = "incomplete"
IMPOSSIBLE = "impossible-reading"
CONFLICTING = "conflicting-readings"


class Level(StrEnum):
    ERROR = "error"
    """Blocks submission. The draft still saves."""
    WARNING = "warning"
    """The reviewer must acknowledge it, and it prints."""
    NOTE = "note"


@dataclass(frozen=True)
class Finding:
    code: str
    level: str
    message: str
    line: str = ""
    """The name of the line that the message stands beside."""
    row: int | None = None
    """The run or trial, counted from 1."""
    needs_reason: bool = False
    """A tick is not enough: the reviewer must say why it is acceptable."""
    remedy: str = ""
    """The end of the message, which tells the lab what to do. Paper leaves it out."""
    causes: str = ""
    """Keys with spaces between them, where one code on one line can have several causes. They hold no name."""

    @property
    def fact(self) -> str:
        return self.message.removesuffix(self.remedy).strip()


def warning(code: str, fact: str, line: str, remedy: str, *, needs_reason: bool = False, causes: str = "") -> Finding:
    return Finding(
        code, Level.WARNING.value, f"{fact} {remedy}", line, needs_reason=needs_reason, remedy=remedy, causes=causes
    )


def error(code: str, message: str, line: str) -> Finding:
    return Finding(code, Level.ERROR.value, message, line)


def note(code: str, message: str, line: str) -> Finding:
    return Finding(code, Level.NOTE.value, message, line)
