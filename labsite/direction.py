"""Keeps a user's text from reordering what stands beside it."""

import re
import unicodedata
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseBase

OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")
"""Unicode's embeddings, overrides and isolates. No script needs them, and one left open turns all that follows."""
LEFT_TO_RIGHT_MARK = "\u200e"
# By Unicode's bidirectional classes: `r` runs right to left, `l` ends such a passage, and `m` is a mark on a letter.
ROLES = {"R": "r", "AL": "r", "AN": "r", "L": "l", "B": "l", "S": "l", "NSM": "m"}
PASSAGE = re.compile(r"r(?:[^l]*r)?m*")


def without_overrides(text: str) -> str:
    return OVERRIDES.sub("", text)


def runs_right_to_left(text: str) -> bool:
    """As its first letter does."""
    classes = map(unicodedata.bidirectional, text)
    return next((each for each in classes if each in ("L", "R", "AL")), "L") != "L"


def fenced(sentence: str) -> str:
    """A left-to-right sentence that may quote anything. Each Arabic or Hebrew passage ends at its last letter.

    Otherwise the passage would draw in the figures that follow it. A mark does this even where the sentence is broken
    into lines that are ordered one by one, as WeasyPrint's are, which a pair of isolates would not.
    """
    sentence = without_overrides(sentence)
    roles = "".join(ROLES.get(unicodedata.bidirectional(char), " ") for char in sentence)
    for found in reversed(list(PASSAGE.finditer(roles))):
        end, passage = found.end(), sentence[found.start() : found.end()]
        if passage.count("(") > passage.count(")") and sentence.startswith(")", end):
            end += 1
        sentence = sentence[:end] + LEFT_TO_RIGHT_MARK + sentence[end:]
    return sentence


class NoOverridesMiddleware:
    """Stored text is never rewritten, so overrides are dropped from a page as it goes out."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if isinstance(response, HttpResponse) and response.get("Content-Type", "").startswith("text/html"):
            response.content = without_overrides(response.text)
        return response
