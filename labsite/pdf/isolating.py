"""Confines users' text in a page that is about to be laid out.

WeasyPrint orders the text of each element by itself, but knows no `<bdi>`. A template puts `<bdi>` around text that is
wholly a user's, and it runs in its own direction. Any other text is taken for a sentence of ours that may quote theirs.
"""

import re
import unicodedata
from itertools import groupby
from xml.etree.ElementTree import Element

from labsite.direction import fenced, runs_right_to_left, without_overrides

PLAIN = re.compile("[\n -~\xa0-\u02ff\u2000-\u200a\u2010-\u2027\u202f\u2212\u2264\u2265\u25b2]*")
CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
LINE_ENDS = re.compile("[\x85\u2028\u2029]")
PRINTED_ATTRIBUTES = ("data-bookmark", "content")
# Vietnamese puts two accents on a letter. Hebrew, Tibetan and Burmese put up to four marks, which their fonts arrange.
MOST_ACCENTS, MOST_MARKS = 2, 4


def isolate(root: Element) -> None:
    for element in root.iter():
        if element.tag == "bdi" and element.text:
            element.text = _legible(element.text)
            if runs_right_to_left(element.text):
                element.set("class", "rtl lines" if "\n" in element.text else "rtl")
        else:
            element.text = element.text and _sentence(element.text)
        element.tail = element.tail and _sentence(element.tail)
        for name in PRINTED_ATTRIBUTES:
            if name in element.attrib:
                element.set(name, _sentence(element.attrib[name]))


def _sentence(text: str) -> str:
    return text if PLAIN.fullmatch(text) else fenced(_legible(text))


def _legible(text: str) -> str:
    text = without_overrides(CONTROLS.sub("", LINE_ENDS.sub("\n", text)))
    runs = groupby(text, lambda char: unicodedata.category(char) in ("Mn", "Me", "Cf"))
    return "".join(_unpiled("".join(run)) if are_marks else "".join(run) for are_marks, run in runs)


def _unpiled(run: str) -> str:
    """A pile of marks would climb into the line above, so each is set on a dotted circle of its own."""
    marks = [char for char in run if unicodedata.category(char) != "Cf"]
    accents = sum(unicodedata.name(mark, "").startswith("COMBINING") for mark in marks)
    return "".join(f"◌{mark}" for mark in marks) if accents > MOST_ACCENTS or len(marks) > MOST_MARKS else run
