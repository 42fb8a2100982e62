"""Which way an exact half goes. As with `decimal`'s context, the rule holds for all that is worked inside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

HALF_EVEN, HALF_UP = "half-even", "half-up"
RULES = {
    HALF_EVEN: "An exact half is rounded to the even digit.",
    HALF_UP: "An exact half is rounded up.",
}
_RULE: ContextVar[str] = ContextVar("rounding", default=HALF_EVEN)


def rule_in_force() -> str:
    return _RULE.get()


@contextmanager
def rounding_by(rule: str) -> Iterator[None]:
    token = _RULE.set(rule)
    try:
        yield
    finally:
        _RULE.reset(token)
