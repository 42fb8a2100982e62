"""What an e-mail says. Its text part and its HTML part are both made from one list of these, so they agree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Block:
    kind: Literal["lead", "paragraph", "warning", "facts", "button", "link", "small"]
    """The first line of a lead is set as a heading."""
    text: str = ""
    url: str = ""
    rows: Sequence[Sequence[str]] = ()
    """The label and the value of each fact."""

    def __bool__(self) -> bool:
        return bool(self.text or self.rows)

    def __str__(self) -> str:
        if self.rows:
            return "\n".join(f"{label}: {value}" for label, value in self.rows)
        return f"{self.text}: {self.url}" if self.url else self.text


def as_blocks(body: str | Iterable[Block]) -> list[Block]:
    """Empty blocks are dropped, and a plain text is one paragraph."""
    return list(filter(None, [Block("paragraph", body.strip())] if isinstance(body, str) else body))


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(str, blocks)) + "\n"
