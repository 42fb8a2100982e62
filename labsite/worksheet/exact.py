"""Numbers that lose nothing between a reading and the printed digit."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction

from labsite.worksheet.rounding import HALF_UP, rule_in_force


class Exact:
    """A decimal reading, or a value worked from such readings, held as a fraction. It may be blank.

    A fraction keeps a true half a half after any number of divisions, so which way it rounds is never a matter of luck.
    As on paper, a line worked from a blank stays blank, and a blank is neither above nor below any limit.
    """

    __slots__ = ("fraction",)

    def __init__(self, value: Decimal | Fraction | int | str | None = None) -> None:
        # `isinstance` is slow on Fraction, which is an abstract number, and this runs for every step of every sheet.
        if value is None or type(value) is Fraction:
            self.fraction: Fraction | None = value
        elif isinstance(value, Decimal):
            self.fraction = Fraction(*value.as_integer_ratio())
        elif isinstance(value, float):
            raise TypeError("A reading is never a float.")
        else:
            self.fraction = Fraction(value)

    @property
    def known(self) -> bool:
        return self.fraction is not None

    def otherwise(self, fallback: Exact) -> Exact:
        return self if self.known else fallback

    def decimal(self, places: int) -> Decimal:
        """By the rule in force. Half up is away from zero."""
        return Decimal(f"{self._digits(places)}e-{places}")

    def _digits(self, places: int) -> int:
        if self.fraction is None:
            raise ValueError("A blank has no digits.")
        top, bottom = self.fraction.numerator, self.fraction.denominator
        digits, left_over = divmod(2 * abs(top) * 10**places + bottom, 2 * bottom)
        if not left_over and digits % 2 and rule_in_force() != HALF_UP:
            digits -= 1
        return int(-digits if top < 0 else digits)

    def rounded(self, places: int) -> Exact:
        return Exact(Fraction(self._digits(places), 10**places)) if self.known else self

    def text(self, places: int) -> str:
        return f"{self.decimal(places):f}" if self.known else ""

    def _combine(self, other: Exact | int, how: Callable[[Fraction, Fraction | int], Fraction]) -> Exact:
        right = other.fraction if isinstance(other, Exact) else other
        return BLANK if self.fraction is None or right is None else Exact(how(self.fraction, right))

    def _compare(self, other: Exact | int, how: Callable[[Fraction, Fraction | int], bool]) -> bool:
        right = other.fraction if isinstance(other, Exact) else other
        return self.fraction is not None and right is not None and how(self.fraction, right)

    def __add__(self, other: Exact | int) -> Exact:
        return self._combine(other, operator.add)

    def __sub__(self, other: Exact | int) -> Exact:
        return self._combine(other, operator.sub)

    def __mul__(self, other: Exact | int) -> Exact:
        return self._combine(other, operator.mul)

    def __truediv__(self, other: Exact | int) -> Exact:
        """Blank for a divisor of zero: the line that holds the zero carries the finding."""
        return BLANK if other == 0 else self._combine(other, operator.truediv)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: int) -> Exact:
        return Exact(other) - self

    def __rtruediv__(self, other: int) -> Exact:
        return Exact(other) / self

    def __abs__(self) -> Exact:
        return 0 - self if self < 0 else self

    def __lt__(self, other: Exact | int) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Exact | int) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Exact | int) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Exact | int) -> bool:
        return self._compare(other, operator.ge)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exact | int) and self._compare(other, operator.eq)

    def __hash__(self) -> int:
        return hash(self.fraction)

    def __bool__(self) -> bool:
        raise TypeError("Zero is a reading: ask for .known.")

    def __float__(self) -> float:
        if self.fraction is None:
            raise ValueError("A blank has no value.")
        return float(self.fraction)

    def __repr__(self) -> str:
        return f"Exact({self.fraction})"


BLANK = Exact()


class Reading(Exact):
    """As it was given, so it knows the size of its last digit."""

    __slots__ = ("step",)

    def __init__(self, value: Exact, step: Exact) -> None:
        super().__init__(value.fraction)
        self.step = step


def last_digit(value: Exact) -> Exact:
    return value.step if isinstance(value, Reading) else Exact(0)


def mean(values: Iterable[Exact]) -> Exact:
    """Blank if there are no values, or if one of them is blank."""
    listed = list(values)
    return sum(listed, Exact(0)) / len(listed)
