"""Numbers as people type them."""

import re
import unicodedata
from decimal import Decimal

LIMIT = 1_000_000
MOST_PLACES = 6
MOST_CHARACTERS = 200
UNMISTAKABLE = re.compile(r"[0-9]{1,9}(\.[0-9]{1,2})?")
"""Most readings. Every rule below would leave them as they are."""


class NumberError(ValueError):
    """The message says what is wrong, for the person who typed it."""


def parse_number(text: str, *, decimal_mark: str = "") -> Decimal:
    """Read `2716.1`, `2716,1`, `2 716.1`, `2,716.1` or `2.716,1`, and ask about `2,716`.

    `decimal_mark` settles a lone mark before three digits, where the rest of a file shows which mark it uses.
    """
    if UNMISTAKABLE.fullmatch(text):
        return Decimal(text)
    shown = text.strip()[:30]
    if len(text.strip()) > MOST_CHARACTERS:
        raise NumberError(f"“{shown}…” is not a number. Type digits, such as 2716.1.")
    plain = "".join(
        char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char) for char in text
    )
    plain = re.sub("[\u200b-\u200f\ufeff]", "", plain).replace("−", "-").replace("’", "'")
    plain = re.sub(r" ?([.,+-]) ?", r"\1", " ".join(plain.split()))
    signed = re.fullmatch(r"([+-]?)([0-9.,' ]{1,60})", plain)
    if not signed or not re.search("[0-9]", plain):
        raise NumberError(f"“{shown}” is not a number. Type digits, such as 2716.1.")
    sign, body = signed.groups()
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", body):
        mark = decimal_mark or "."
        if "," in body and not decimal_mark:
            raise NumberError(
                f"Is “{shown}” {body.replace(',', '')} or {body.replace(',', '.')}? Type the one that you mean."
            )
    else:
        last = re.findall("[.,]", body)[-1:]
        mark = last[0] if last and body.count(last[0]) == 1 else "none"
    whole, _, fraction = body.partition(mark)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole)
    if not grouped or not re.fullmatch(r"\d*|(\d{3} )+\d{1,3}", fraction):
        raise NumberError(f"“{shown}” has a mark or a space out of place. Type it like 2716.1.")
    digits = re.sub(r"\D", "", whole) or "0"
    return Decimal(f"{sign}{digits}.{fraction.replace(' ', '')}")


def check_reading(value: Decimal, *, signed: bool = False, most_places: int = MOST_PLACES) -> Decimal:
    """Refuse what no instrument shows."""
    if not value.is_finite():
        raise NumberError(f"“{value}” is not a number. Type digits, such as 2716.1.")
    if value.copy_abs() >= LIMIT:
        raise NumberError("This is too large: a reading is under 1 000 000. Check the digits and the unit.")
    if value.is_zero():
        return Decimal(0)
    if value.adjusted() < -most_places or len(plain_text(value).partition(".")[2]) > most_places:
        raise NumberError(f"This has more than {most_places} decimals. Type what the instrument shows.")
    if value < 0 and not signed:
        raise NumberError(f"{plain_text(value)} is negative. A reading is zero or more.")
    return value


def plain_text(value: Decimal, least_places: int = 0) -> str:
    """Every digit that was typed, padded to the line's own decimals. It never rounds."""
    whole, _, fraction = f"{value:f}".partition(".")
    fraction = fraction.rstrip("0").ljust(least_places, "0")
    return f"{whole}.{fraction}" if fraction else whole
