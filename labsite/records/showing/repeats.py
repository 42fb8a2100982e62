"""Says once what holds for several records, and names them all."""

import re
from collections.abc import Iterable
from itertools import groupby

from django.utils.safestring import SafeString

from labsite.worksheet.units import UNITS

LABEL = re.compile(r"(.+?) (\d+)( rev\. \d+)?")
SYMBOLS = "|".join(sorted({re.escape(unit.symbol) for unit in UNITS.values() if unit.symbol}))
READING = re.compile(rf"(.+? is )(\d+(?:\.\d+)? (?:{SYMBOLS}))([,.;: ].*)", re.DOTALL)
SHORTEST_RANGE = 3


def named(labels: Iterable[str]) -> str:
    """Such as “Tests 1–4, 7, 9 rev. 1; Curve 2”. A snapshot knows a record only by its label, so labels are read."""
    nouns: dict[str, set[tuple[int, str]]] = {}
    for label in labels:
        if found := LABEL.fullmatch(label):
            nouns.setdefault(found[1], set()).add((int(found[2]), found[3] or ""))
        else:
            nouns.setdefault(label, set())
    return "; ".join(
        f"{_plural(noun) if len(numbers) > 1 else noun} {_ranges(sorted(numbers))}".strip()
        for noun, numbers in nouns.items()
    )


def _plural(noun: str) -> str:
    return f"{noun[:-2]}es" if noun.endswith("sis") else f"{noun}s"


def _ranges(numbers: list[tuple[int, str]]) -> str:
    """A revision is always named, so none lies inside a range."""
    parts = []
    for (_, revision), run in groupby(enumerate(numbers), lambda each: (each[1][0] - each[0], each[1][1])):
        texts = [f"{number}{revision}" for _, (number, _) in run]
        parts += texts if revision or len(texts) < SHORTEST_RANGE else [f"{texts[0]}–{texts[-1]}"]
    return ", ".join(parts)


def grouped(said: Iterable[tuple[str, str]]) -> list[tuple[str, list[str]]]:
    """From pairs of a label and a sentence: each set of records by name, with what is said of exactly those.

    Sentences that differ only in the reading that they quote become one, which gives each record's reading. A sentence
    that quotes a user must come as markup, and is then left whole.
    """
    alike: dict[tuple[str, ...], dict[str, dict[str, None]]] = {}
    for label, text in said:
        found = READING.fullmatch(text) if label and not isinstance(text, SafeString) else None
        key, reading = ((found[1], found[3]), found[2]) if found else ((text, "", type(text).__name__), "")
        alike.setdefault(key, {}).setdefault(reading, {})[label] = None
    groups: dict[str, list[str]] = {}
    for (start, end, *_), readings in alike.items():
        each = (
            f"{reading} ({named(labels)})" if len(readings) > 1 else reading for reading, labels in readings.items()
        )
        sentence = f"{start}{', '.join(each)}{end}" if end else start
        groups.setdefault(named(label for labels in readings.values() for label in labels), []).append(sentence)
    return list(groups.items())
