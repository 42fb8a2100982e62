"""Sieve sizes and names. An inch sieve goes by a round metric figure: ½ in is the 12.5 mm sieve, not 12.7."""

import re
from decimal import Decimal
from fractions import Fraction

from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import MOST_CHARACTERS, NumberError, parse_number

ROUND_MM = {"4.7625": "4.75", "9.525": "9.5", "12.7": "12.5", "19.05": "19", "25.4": "25", "38.1": "37.5", "50.8": "50"}
# ASTM E11: the opening in mm, by the sieve's number and by its size in inches.
BY_NUMBER = {
    **{4: "4.75", 5: "4", 6: "3.35", 7: "2.8", 8: "2.36", 10: "2", 12: "1.7", 14: "1.4", 16: "1.18", 18: "1"},
    **{20: "0.85", 25: "0.71", 30: "0.6", 35: "0.5", 40: "0.425", 45: "0.355", 50: "0.3", 60: "0.25", 70: "0.212"},
    **{80: "0.18", 100: "0.15", 120: "0.125", 140: "0.106", 170: "0.09", 200: "0.075", 230: "0.063", 270: "0.053"},
    **{325: "0.045", 400: "0.038"},
}
BY_INCHES = {
    **{"12": "300", "6": "150", "5": "125", "4": "100", "3½": "90", "3": "75", "2½": "63", "2": "50", "1¾": "45"},
    **{"1½": "37.5", "1¼": "31.5", "1": "25", "⅞": "22.4", "¾": "19", "⅝": "16", "½": "12.5", "⅜": "9.5", "¼": "6.3"},
}
# No. 5 is left unnamed, so that a 4 typed for No. 4 shows as the 4 mm that it was taken for.
US_NAMES = {size: f"{inches} in" for inches, size in BY_INCHES.items()}
US_NAMES |= {size: f"No. {number}" for number, size in BY_NUMBER.items() if number != 5}
# Older tables, and inches converted exactly, give these figures for the same sieves.
ALSO_WRITTEN = ROUND_MM | {
    **{"76.2": "75", "76.1": "75", "63.5": "63", "19.1": "19", "9.53": "9.5", "9.52": "9.5", "9.51": "9.5"},
    **{"6.35": "6.3", "4.76": "4.75", "2.38": "2.36", "1.19": "1.18", "0.841": "0.85", "0.84": "0.85"},
    **{"0.595": "0.6", "0.59": "0.6", "0.42": "0.425", "0.297": "0.3", "0.177": "0.18", "0.149": "0.15"},
    **{"0.105": "0.106", "0.074": "0.075"},
}
USUAL_MM = {Exact(written): Exact(usual) for written, usual in ALSO_WRITTEN.items()}
FRACTIONS = str.maketrans({"¼": " 1/4", "⅜": " 3/8", "½": " 1/2", "⅝": " 5/8", "¾": " 3/4", "⅞": " 7/8", "⁄": "/"})
NUMBERED = re.compile(r"(?:#|n[o°º]\.? ?#?) ?([0-9]{1,4})|([0-9]{1,4}) ?(?:mesh|#)")
INCHES = re.compile(
    r"""(?:(?:([0-9]{1,2})[ -]+)?([0-9]{1,2})/([1-9][0-9]?)|([0-9.]{1,7}))[ -]?(in\.?|inch|inches|"|''|”|″)?"""
)
METRIC = re.compile(r"(.+?) ?(mm|[µμu]m|microns?)?")


def nominal_mm(size_mm: Exact) -> Exact:
    return next((Exact(nominal) for exact, nominal in ROUND_MM.items() if size_mm == Exact(exact)), size_mm)


def usual_mm(size_mm: Exact) -> Exact:
    """Gives the size by which a sieve goes today, so that 4.76 and 4.75 mm are one sieve."""
    return USUAL_MM.get(size_mm, size_mm)


def us_sieve(size_mm: str) -> str:
    """Its name in a US lab, such as No. 200. One that has none keeps its size."""
    size = f"{float(size_mm):g}"
    return US_NAMES.get(ALSO_WRITTEN.get(size, size), f"{size} mm")


def typed_name(text: str) -> str:
    """Gives a sieve's name in place of a size that `parse_sieve` reads back from it. Other text stays as it is."""
    return US_NAMES.get(text, text)


def parse_sieve(text: str) -> Decimal:
    """Reads No. 4, #200, 3/4 in, 1½", 75 µm or 4.75 mm as an opening in mm. A bare number is in mm."""
    plain = " ".join(text[: MOST_CHARACTERS + 1].translate(FRACTIONS).lower().split())
    if numbered := NUMBERED.fullmatch(plain):
        if (number := int(numbered[1] or numbered[2])) not in BY_NUMBER:
            raise NumberError(f"No standard sieve is No. {number}. Check it, or type its opening in mm.")
        return Decimal(BY_NUMBER[number])
    if (inches := INCHES.fullmatch(plain)) and (inches[2] or inches[5]):
        size = _inches(inches)
        named = (mm for name, mm in BY_INCHES.items() if size == sum(map(Fraction, name.translate(FRACTIONS).split())))
        return Decimal(next(named, None) or (Exact(size) * Exact("25.4")).decimal(3))
    try:
        metric = METRIC.fullmatch(plain)
        is_microns = bool(metric and metric[2] not in (None, "mm"))
        figure = metric[1] if metric else ""
        # 5,000 µm is how Alberta writes its sieves.
        return parse_number(figure, decimal_mark=".") / 1000 if is_microns else parse_number(figure)
    except NumberError:
        raise NumberError(
            f"“{text.strip()[:30]}” is not a sieve. Type it like No. 4, #200, 3/4 in or 4.75 mm."
        ) from None


def _inches(found: re.Match[str]) -> Fraction:
    return Fraction(parse_number(found[4])) if found[4] else int(found[1] or 0) + Fraction(int(found[2]), int(found[3]))
