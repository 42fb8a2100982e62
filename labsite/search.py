"""Searching by whole words, whole numbers and phrases.

Each database has its own idea of a letter and of its capital, so the patterns here spell both out.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, reduce
from operator import or_
from typing import Any

from django.db.models import Model, Q, QuerySet

# These are Unicode's blocks of spaces, punctuation and symbols. Any other character but a digit is taken for a letter.
STOPS = r"\x00-*\-/:-@\[-`{-\u00bf\u00d7\u00f7\u060c\u061b\u061f\u2000-\u2bff\u3000-\u303f\ufe0f\U0001f000-\U0001faff"
MARKS = f"{STOPS}.,+"
"""The last three do not end a number when a digit follows, as in 7.5, 7,5 and 1+250."""
LETTER = f"[^{MARKS}0-9]"
NUMBER = "[0-9]+(?:[.,+][0-9]+)*"
TIE = r"[ \t\u00a0#:._\u2010-\u2014\u2116-]"
"""What may stand between a name and its number. A comma may not: “the lot, 7 m from the curb” is not Lot 7."""
PART = re.compile(f"([{MARKS}]*)({NUMBER}|{LETTER}+)")
TERM = re.compile(
    r'(?<!\S)["“](?P<quoted>[^"“”]*)["”]'
    rf"|[^\s0-9]*{LETTER}{TIE}+(?:[0-9]+(?:[.,][0-9]+)?{LETTER}?|[A-Za-z])(?=[{MARKS}]*(?:\s|$))"
    r"|\S+"
)
"""A quoted phrase, a name with its number or letter (Lot 7, Pad B), or whatever stands between two spaces."""


@dataclass(frozen=True)
class Term:
    """Words and numbers that must stand together, in order."""

    text: str
    is_quoted: bool = False

    @cached_property
    def parts(self) -> list[str]:
        return [part for _, part in PART.findall(self.text)]

    @property
    def number(self) -> Decimal | None:
        """Its value, if it is a number alone."""
        plain = re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,3})?", " ".join(self.parts))
        return Decimal(plain[0]) if plain else None

    @property
    def name_and_number(self) -> tuple[str, "Term"] | None:
        """The two halves of a term such as Lot 7, with the name in lower case."""
        name, *rest = self.parts
        number = Term(" ".join(rest))
        return None if self.is_quoted or _is_number(name) or number.number is None else (name.lower(), number)

    def found_in(self, model: type[Model], columns: Iterable[str]) -> Q:
        return reduce(or_, (self._found_in(model, column) for column in columns))

    def _found_in(self, model: Any, column: str) -> Q:
        link, _, rest = column.partition("__")
        if rest:
            # A name is then tried once, and not again for each record that points at it.
            related = model._meta.get_field(link).related_model
            return Q(**{f"{link}__in": related._base_manager.filter(self._found_in(related, rest))})
        # SQLite calls Python for a regular expression, so only the rows that pass the cheap tests get that far.
        cheap = [~Q(**{column: ""}), *(_may_hold(column, part) for part in self.parts)]
        return Q(*cheap, (f"{column}__regex", self._pattern))

    @cached_property
    def _pattern(self) -> str:
        """Its ends match a character and do not look around, which PostgreSQL does slowly."""
        pattern, last = "", ""
        for gap, part in PART.findall(self.text):
            if not last:
                pattern = f"(?:^|[{STOPS}]|(?:^|[^0-9])[.,+])" if _is_number(part) else f"(?:^|[{MARKS}])"
            elif _is_number(part):
                pattern += "(?![.,+]?[0-9])" if _is_number(last) else ""
                pattern += f"{TIE}*(?:[Nn][Oo]{TIE}+)?" if re.fullmatch(f"{TIE}*", gap) else f"[{MARKS}]*"
            else:
                pattern += f"[{MARKS}]*" if _is_number(last) else f"[{MARKS}]+"
            pattern += "".join(f"(?:{'|'.join(map(re.escape, _spellings(char)))})" for char in part)
            last = part
        return pattern + (f"(?:$|[{STOPS}]|[.,+](?:$|[^0-9]))" if _is_number(last) else f"(?:$|[{MARKS}])")


def search(rows: QuerySet, text: str, found_by: Callable[[Term], Q]) -> QuerySet:
    """Those in which every term is found. A text of nothing but punctuation finds nothing."""
    typed = TERM.finditer(unicodedata.normalize("NFC", text))
    terms = [term for each in typed if (term := Term(each[0], each["quoted"] is not None)).parts]
    return rows.filter(*map(found_by, terms)) if terms or not text.strip() else rows.none()


def _is_number(part: str) -> bool:
    return "0" <= part[0] <= "9"


def _spellings(char: str) -> list[str]:
    """In either case, with its accent built in or set after it."""
    cases = (char, char.lower(), char.upper())
    return sorted({unicodedata.normalize(form, each) for each in cases for form in ("NFC", "NFD")})


def _may_hold(column: str, part: str) -> Q:
    """SQLite ignores case only in ASCII, so this looks for the longest stretch that needs no more than that."""
    plain = "".join(char if char.isascii() or _spellings(char) == [char] else " " for char in part)
    if stretch := max(plain.split(), key=len, default=""):
        return Q(**{f"{column}__{'contains' if stretch.lower() == stretch.upper() else 'icontains'}": stretch})
    return reduce(or_, (Q(**{f"{column}__contains": each}) for each in _spellings(part[0])))
