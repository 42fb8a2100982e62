"""What a method's name in a file means: which of the lab's methods, and a Proctor's effort and oversize sieve."""

import re
import unicodedata

from density.methods import nuclear
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, Kind, kinds_of
from labsite.tables.columns import Answers
from labsite.tables.headings import plain
from proctor.methods import aashto, astm
from proctor.methods.effort import effort_named

SIEVES = {
    "4.75": r"(no\.?|#) ?4(?![\d.])|(?<![\d.])4[.,]75(?!\d)",
    "9.5": r"(?<![\d/])3/8(?![\d/])|(?<![\d.])(9[.,]50?|0?\.375)(?!\d)",
    "19": r"(?<![\d/])3/4(?![\d/])|(?<![\d.-])(19([.,]0)? ?mm|0?\.75(?!\d))|^19([.,]0+)?$",
}
ASTM_SIEVES = {letter: sieve for letter, (_, sieve) in astm.PROCEDURES.items()}
AASHTO_SIEVES = {letter: sieve for letter, (_, sieve) in aashto.PROCEDURES.items()}
GAUGE_METHODS = re.compile(r"(?i)nuclear|nuke|gauge|d\W?(6938|2922)|t\W?310|att\W?11\b")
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


def usual_kinds(family: str, units: str) -> list[Kind]:
    """Those of a project that ticks none."""
    return [kind for kind in kinds_of(family, units) if not kind.method.opt_in]


def offered_kinds(family: str, answers: Answers) -> list[Kind]:
    return [kind for kind in kinds_of(family) if kind.key in answers.ticked] or usual_kinds(family, answers.units)


def kind_named(text: str, offered: list[Kind], *, by_key: bool = False) -> Kind | None:
    """A field method, offered or not. `by_key` is for Hardpan's own words, in which D2167 is never ND-D-2167."""
    every, said = kinds_of(Family.FIELD_TEST), plain(text)
    exact = [kind for kind in (every if by_key else offered) if said == plain(kind.key)]
    called = (kind for kind in (*offered, *every) if said in _names(kind))
    gauge = KINDS[nuclear.METHOD.key] if GAUGE_METHODS.search(text) else None
    return exact[0] if exact else next(called, gauge)


def _names(kind: Kind) -> set[str]:
    method = kind.method
    cited = [plain(each) for each in (*method.citations, method.cited_by_default) if each]
    short = [re.sub("^(nd|astm|aashto)", "", each) for each in (plain(kind.key), *cited)]
    return {plain(kind.key), plain(method.name), plain(method.name.partition(" test")[0]), *cited, *short}
