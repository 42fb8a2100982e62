"""What the name of a Proctor method says about a curve: its effort, and the sieve that held its oversize."""

import re
import unicodedata

from labsite.records.models import Record
from proctor.methods import aashto, astm
from proctor.methods.effort import effort_named

SIEVES = {
    "4.75": r"(no\.?|#) ?4(?![\d.])|(?<![\d.])4[.,]75(?!\d)",
    "9.5": r"(?<![\d/])3/8(?![\d/])|(?<![\d.])(9[.,]50?|0?\.375)(?!\d)",
    "19": r"(?<![\d/])3/4(?![\d/])|(?<![\d.-])(19([.,]0)? ?mm|0?\.75(?!\d))|^19([.,]0+)?$",
}
ASTM_SIEVES = {letter: sieve for letter, (_, sieve) in astm.PROCEDURES.items()}
AASHTO_SIEVES = {letter: sieve for letter, (_, sieve) in aashto.PROCEDURES.items()}
LETTER = re.compile(
    r"(?<![A-Za-z])([A-D])(?![A-Za-z]|\W?(?:698|1557))|(?i:(?:method|procedure)\W*([a-d])\b(?!\W?\d{3}))"
)


def sieve_named(text: str) -> str:
    """In mm. Empty if the text names none, or several."""
    plain = unicodedata.normalize("NFKC", text).replace("⁄", "/").lower().strip()
    found = [size for size, ways in SIEVES.items() if re.search(ways, plain)]
    return found[0] if len(found) == 1 else ""


def letter_named(method: str) -> str:
    letters = {(one or other).upper() for one, other in LETTER.findall(method)}
    return letters.pop() if len(letters) == 1 else ""


def sieve_of_method(method: str) -> str:
    """By its size, or else by its letter. B is the ⅜ in sieve to ASTM, and the No. 4 to AASHTO."""
    named = {r"astm|d\W?(698|1557)": ASTM_SIEVES, r"aashto|t\W?(99|180)": AASHTO_SIEVES}
    tables = [table for words, table in named.items() if re.search(words, method.lower())] or list(named.values())
    sieves = {table.get(letter_named(method), "") for table in tables}
    return sieve_named(method) or (sieves.pop() if len(sieves) == 1 else "")


def effort_of(*texts: str) -> str:
    """By the first that names one."""
    return next(filter(None, map(effort_named, texts)), "")


def effort_and_sieve(curve: Record) -> tuple[str, str]:
    """Of a stored curve, whether this lab's or supplied."""
    found = curve.specific()
    return found.effort or "", found.sieve_mm if found.supplied or found.kind in aashto.FACTS else ""
