"""Column headings as people write them: any case, any punctuation, with a form's letter and a unit or without."""

import re
import unicodedata
from functools import lru_cache

UNIT_SPELLINGS = {
    "g": "g gm gram grams",
    "kg": "kg",
    "lb": "lb lbs pound pounds",
    "cm3": "cm3 cc ml",
    "ft3": "ft3 cuft cf",
    "kg_m3": "kgm3",
    "g_cm3": "gcm3 gcc gml mgm3 tm3",
    "pcf": "pcf lbft3 lbsft3 lbcuft",
    "pct": "% pct percent",
    "mm": "mm",
    "um": "um μm",
    "in": "in inch inches",
    "m": "m",
    "min": "min",
    "days": "days",
    "ft": "ft feet",
    "km": "km",
    "kn_m3": "knm3",
    # The order of a date's parts stands where a unit would.
    "dmy": "dmy ddmmyy ddmmyyyy",
    "mdy": "mdy mmddyy mmddyyyy",
    "ymd": "ymd yymmdd yyyymmdd",
}
UNIT_OF = {spelling: unit for unit, spellings in UNIT_SPELLINGS.items() for spelling in spellings.split()}
DENSITY_UNITS = {
    "pcf": r"p\.?c\.?f\.?|(lbs?|lbf|pounds?|#)\.?[ _]*(/|per)?[ _]*((cu|cubic)\.?[ _]*(ft|foot|feet)|ft\^?-?3|cf)\.?",
    "kg_m3": r"kg[ _]*(/|per)?[ _]*(m\^?-?3|cu\.?[ _]*m|cubic[ _]met(re|er))\.?|kcm",
    "g_cm3": r"gm?[ _]*(/|per)?[ _]*(cm\^?-?3|cc|ml)|(mg|t)[ _]*/?[ _]*m\^?-?3",
    "kn_m3": r"kn[ _]*/?[ _]*m\^?-?3",
}
SAME_WORDS = {"wt": "weight", "mass": "weight", "max": "maximum", "opt": "optimum", "number": "no", "mould": "mold"}
EMPTY_WORDS = {"of", "the", "and"}


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """What is left when spelling is set aside."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading)).lower().replace("#", " no ")
    words = [SAME_WORDS.get(word, word) for word in re.findall(r"[^\W_]+|%", text)]
    return "".join(word for word in words if word not in EMPTY_WORDS)


def unit_named(text: str) -> str:
    bare = unicodedata.normalize("NFKC", text).lower().strip(" ()[]")
    return _listed_unit(text) or next((unit for unit, way in DENSITY_UNITS.items() if re.fullmatch(way, bare)), "")


def _listed_unit(text: str) -> str:
    return UNIT_OF.get(re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", text).lower()), "")


def split_unit(heading: str) -> tuple[str, str]:
    """The heading without its unit, and the unit. A density's or a percent may stand anywhere in it."""
    text = unicodedata.normalize("NFKC", heading[:200])
    for unit, way in (*DENSITY_UNITS.items(), ("pct", "per ?cent(age)?|pct")):
        rest, found = re.subn(rf"(?i)(\bin )?(?<![a-z])({way})(?![a-z0-9])", " ", text)
        if found:
            return rest, unit
    if "%" in text:
        return text.replace("%", " "), "pct"
    for split in re.finditer(r"[\s_,(\[/]+", text):
        if unit := unit_named(text[split.end() :]):
            return re.sub(r"(?i)\s+in$", "", text[: split.start()]), unit
    return text, ""


def spellings(heading: str) -> list[tuple[str, str]]:
    """Each way to take the heading apart, likeliest first, as its plain words and its unit."""
    heading = heading.strip().rstrip("*:").strip()[:200]
    found = []
    for text in dict.fromkeys([heading, re.sub(r"^[A-Za-z]{1,2}[.):]\s+", "", heading)]):
        found.append((plain(text), ""))
        for split in re.finditer(r"[\s_,(\[/]+|(?=%)", text):
            if unit := _listed_unit(text[split.end() :]):
                found.append((plain(re.sub(r"(?i)\s+in$", "", text[: split.start()])), unit))
        if text.startswith("%"):
            found.append((plain(text[1:]), "pct"))
    return found
