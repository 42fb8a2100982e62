from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404

from labsite.accounts.access import Request
from labsite.records.models import Record


def get_record(request: Request, uid: UUID) -> Any:
    """With the columns of its own kind. A record that the user may not see does not exist."""
    return get_object_or_404(Record.objects.visible_to(request.user).only("kind"), uid=uid).specific()


def whole_number(text: str | None) -> int:
    """A version or an id from a form. Anything else is -1, which matches nothing."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 18 else -1
