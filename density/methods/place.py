"""What can be read from a depth or an offset, which are typed as free text.

A text is taken apart into its lengths and its other words. A number with no unit is a name, as in Grid D-6 or Lot 5,
unless nothing else in the text could be one.
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce

from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import US

METRES = {"mm": 0.001, "cm": 0.01, "m": 1, "in": 0.0254, "ft": 0.3048}
UNIT_SPELLINGS = {
    "mm": "mm|millimet(?:re|er)s?",
    "cm": "cm|centimet(?:re|er)s?",
    "m": "m|met(?:re|er)s?",
    # Not the word of "Lot 5 in the corner".
    "in": '"|inches|inch|ins|in(?! (?!to |below|above|deep|down|up|bg|[lr]t|left|right)[a-z])',
    "ft": "'|ft|feet|foot",
}
SAME_WORDS = {
    **dict.fromkeys(("l", "lt", "lft", "left"), "left"),
    **dict.fromkeys(("r", "rt", "right"), "right"),
    **dict.fromkeys(("el", "elev", "elevation"), "elevation"),
    **dict.fromkeys(("below", "down", "deep", "bg", "bgs"), "below"),
    **dict.fromkeys(("above", "up"), "above"),
    **{"north": "n", "south": "s", "east": "e", "west": "w"},
}
# Where a length is measured from when nothing else is said.
ORIGINS = {
    "offset": ("cl", "centreline", "centerline", "centre", "center"),
    "depth": ("grade", "subgrade", "surface"),
}
EMPTY_WORDS = ("of", "at", "on", "the", "from", "offset", "depth")
SIDES = ("left", "right")
DIRECTIONS = (*SIDES, "below", "above", "elevation")

FIGURE = r"(?:\d+[ -])?\d+/[1-9]\d*|\d*\.?\d+"
UNIT = rf"(?:{'|'.join(UNIT_SPELLINGS.values())})(?:(?<![a-z])|(?=(?:[lr]t?)?(?![a-z])))"
LENGTH = (
    rf"(?<![a-z0-9.])([+-]?) ?({FIGURE})(?: ?({UNIT}))?"
    rf"""(?:(?<=['t])[ -]*({FIGURE}) ?(?:{UNIT_SPELLINGS["in"]})(?![a-z])"""
    rf"|(?: ?- ?| to )-?(?:{FIGURE})(?: ?({UNIT}))?)?"
)
TOKEN = re.compile(rf"{LENGTH}|\d+|[^\W\d_]+")
# Before and after Unicode's own tidying. A tablet curls its quotation marks, so 6” is six inches.
TIDYING = (
    (("(?=[¼-¾⅐-⅞])", " "), ("[”“″]|['’‘′]{2}", '"'), ("[’‘′´`]", "'"), ("[−–—]", "-")),
    (
        ("⁄", "/"),
        (r"(?:(?<=[1-9])|(?<=[1-9]0)),(?=\d{3}(?!\d))", ""),
        (r"(?<=\d),(?=\d)", "."),
        (r"c/l|c\.l\.?|℄|cent(?:re|er) line", " cl "),
        (r"(?:(?<=\bel)|(?<=\belev)|(?<=\b[lr])|(?<=\b[lr]t))\.?(?=\d)", " "),
        (r"\s+", " "),
    ),
)
FOR_THE_TABLET = {
    **{"length": LENGTH, "units": UNIT_SPELLINGS, "metres": METRES, "tidying": TIDYING, "origins": ORIGINS},
    **{"same_words": SAME_WORDS, "empty_words": EMPTY_WORDS, "directions": DIRECTIONS},
}


@dataclass(frozen=True)
class Pin:
    plan: int
    across_pct: float
    down_pct: float


@dataclass(frozen=True)
class Place:
    """Where a test was made."""

    station: Decimal | None
    offset: str
    depth: str
    lift: Decimal | str | None
    position: tuple[float, float] | None
    """Latitude and longitude."""
    area: str = ""
    location: str = ""
    elevation: Decimal | None = None
    """In the project's metres or feet, as the station is."""
    pin: Pin | None = None
    lot: str = ""


def level_words(lift: Decimal | str | None, depth: str, elevation: Decimal | None, units: str) -> str:
    """Such as “lift 3, depth 0.3 m”. A depth that is no figure stands as it was typed."""
    parts = (
        _lift_words(plain_text(lift) if isinstance(lift, Decimal) else lift or ""),
        f"depth {depth}" if re.match(r"[+\-−–]?\s*[\d.]", depth) else depth,
        elevation is not None and f"El. {plain_text(elevation, 1)} {'ft' if units == US else 'm'}",
    )
    return ", ".join(part for part in parts if part)


def _lift_words(lift: str) -> str:
    if not lift or "lift" in lift.lower():
        return lift
    return f"{lift} lift" if lift.isalpha() and len(lift) > 2 else f"lift {lift}"


@dataclass(frozen=True)
class Described:
    lengths: tuple[float, ...]
    """In metres, with no sign. Of a range, its first figure."""
    sign: str
    """As typed before the first of them."""
    words: tuple[str, ...]


def describe(text: str, units: str, origins: tuple[str, ...]) -> Described:
    tokens = list(TOKEN.finditer(_plain(text)))
    words = [SAME_WORDS.get(token[0], token[0]) for token in tokens if not token[2]]
    only_figures = all(word in (*DIRECTIONS, *origins, *EMPTY_WORDS) for word in words)
    lengths, signs, words = [], [], []
    for token in tokens:
        unit = token[3] or token[5]
        if token[2] and (unit or only_figures):
            key = next((key for key, spelled in UNIT_SPELLINGS.items() if re.fullmatch(spelled, unit or "")), "")
            size = METRES[key or ("ft" if units == US else "m")]
            lengths.append(_figure(token[2]) * size + _figure(token[4] or "0") * METRES["in"])
            signs.append(token[1])
        else:
            words += re.findall(r"\d+", token[0]) or [SAME_WORDS.get(token[0], token[0])]
    if only_figures and not lengths and set(words) & set(origins):
        lengths, signs = [0], [""]
    return Described(
        tuple(lengths), "".join(signs[:1]), tuple(word for word in words if word not in (*origins, *EMPTY_WORDS))
    )


def _plain(text: str) -> str:
    def tidy(start: str, steps: tuple[tuple[str, str], ...]) -> str:
        return reduce(lambda so_far, step: re.sub(step[0], step[1], so_far), steps, start)

    return tidy(unicodedata.normalize("NFKC", tidy(text, TIDYING[0])).lower(), TIDYING[1]).strip()


def _figure(text: str) -> float:
    whole, _, part = re.sub(r"^(?=\d+/)", "0 ", text).replace("-", " ").partition(" ")
    top, _, bottom = (part or "0/1").partition("/")
    return float(whole) + int(top) / int(bottom)


def depth_of(text: str, units: str) -> float | None:
    """Below grade, in the project's metres or feet. `+2` and `2 above` are negative; an elevation is no depth."""
    found = describe(text, units, ORIGINS["depth"])
    if not found.lengths or "elevation" in found.words:
        return None
    return round(_downward(found) / METRES["ft" if units == US else "m"], 2) + 0


def _downward(level: Described) -> float:
    return -level.lengths[0] if level.sign == "+" or "above" in level.words else level.lengths[0]


def side_of(offset: str) -> str:
    return next((word for word in describe(offset, US, ORIGINS["offset"]).words if word in SIDES), "")


def same_level(one: str, other: str, units: str, most_m: float) -> bool:
    levels = [describe(text, units, ORIGINS["depth"]) for text in (one, other)]
    names = [[word for word in level.words if word not in ("below", "above")] for level in levels]
    if names[0] != names[1] or len(levels[0].lengths) != len(levels[1].lengths):
        return False
    if not levels[0].lengths:
        return levels[0].words == levels[1].words
    # Under the heading "depth below grade", −2 beside a bare 2 may be either side of grade.
    ways = {"below" if "below" in level.words else level.sign for level in levels}
    apart = abs(_downward(levels[0]) - _downward(levels[1]))
    if ways == {"-", ""}:
        apart = levels[0].lengths[0] + levels[1].lengths[0]
    return _within(apart, most_m) and _alike(levels[0].lengths[1:], levels[1].lengths[1:], most_m)


def same_offset(one: str, other: str, units: str, most_m: float) -> bool:
    """Near the centre line is near it from either side, but left is never right."""
    first, second = (describe(text, units, ORIGINS["offset"]) for text in (one, other))
    if not _alike(first.lengths, second.lengths, most_m):
        return False
    sides = [([word for word in each.words if word in SIDES], each.sign == "-") for each in (first, second)]
    names = [[word for word in each.words if word not in SIDES] for each in (first, second)]
    return names[0] == names[1] and (sides[0] == sides[1] or (0,) in (first.lengths, second.lengths))


def _within(metres: float, most_m: float) -> bool:
    return metres <= most_m + 1e-6


def _alike(first: tuple[float, ...], second: tuple[float, ...], most_m: float) -> bool:
    return len(first) == len(second) and all(_within(abs(a - b), most_m) for a, b in zip(first, second, strict=True))
