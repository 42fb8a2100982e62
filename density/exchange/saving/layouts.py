"""A mapping made by hand is remembered for the lab's next file with the same headings."""

import hashlib
from collections.abc import Iterable
from typing import Any

from density.exchange.parsing.sheets import ParsedFile
from density.models import Layout
from labsite.accounts.models import User
from labsite.tables.heading_row import UNUSED
from labsite.tables.reading import SPARE_ROWS, Table, Value


def _fingerprint(headings: Iterable[Value]) -> str:
    return hashlib.sha256("\n".join(map(str, headings)).encode(errors="replace")).hexdigest()


def recall(what: str, tables: list[Table]) -> dict[str, str]:
    rows = {_fingerprint(cells) for table in tables[:10] for _, cells in table.rows[:SPARE_ROWS]}
    layout = Layout.objects.filter(what=what, fingerprint__in=rows).order_by("-pk").first()
    return dict(layout.mapping) if layout else {}


def remember(user: User, found: ParsedFile) -> None:
    """Leaving out a column that Hardpan would read or compare holds for one file: the next is checked again."""
    mapping = {each.key: each.mapped_as or each.name for each in found.columns if each.by_hand and each.name != UNUSED}
    layout: dict[str, Any] = {"what": found.what, "fingerprint": _fingerprint(found.headings)}
    if mapping:
        Layout.objects.update_or_create(**layout, defaults={"mapping": mapping, "made_by": user})
    elif any(column.by_hand for column in found.columns):
        Layout.objects.filter(**layout).delete()
