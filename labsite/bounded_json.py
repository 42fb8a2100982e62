"""Reading JSON from outside, within limits that keep its time and memory small."""

import json
from decimal import Decimal
from typing import Any

MOST_VALUES, MOST_DEPTH = 50_000, 20
MOST_DIGITS = 400
"""Before or after a number's point. That holds every binary float."""


class JsonError(ValueError):
    """The message names the limit, or the fault."""


def read_json(content: bytes | str, most_values: int = MOST_VALUES) -> Any:
    """A number with a point or an exponent comes as a `Decimal`: a reading must never pass through a float."""
    marks: Any = (b",", b"[", b"{") if isinstance(content, bytes) else ",[{"
    if sum(map(content.count, marks)) > most_values:
        raise JsonError(f"This JSON has more than {most_values:,} values.")
    try:
        found = json.loads(
            content, parse_float=_number, parse_int=lambda text: int(_number(text)), parse_constant=Decimal
        )
        _check_depth(found)
    except RecursionError:
        raise _too_deep() from None
    except (json.JSONDecodeError, UnicodeError) as problem:
        raise JsonError(f"This is not JSON: {problem}.") from problem
    return found


def _number(text: str) -> Decimal:
    exponent = text.lower().partition("e")[2].lstrip("+-0")
    if len(text) > MOST_DIGITS or len(exponent) > 3 or abs(Decimal(text).adjusted()) > MOST_DIGITS:
        raise JsonError(f"The number {text[:20]} has more than {MOST_DIGITS} digits.")
    return Decimal(text)


def _check_depth(found: Any) -> None:
    level = [found]
    for _ in range(MOST_DEPTH + 1):
        holders = [each for each in level if isinstance(each, dict | list)]
        level = [inner for each in holders for inner in (each.values() if isinstance(each, dict) else each)]
    if holders:
        raise _too_deep()


def _too_deep() -> JsonError:
    return JsonError(f"This JSON is nested more than {MOST_DEPTH} deep.")
