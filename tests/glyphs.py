"""Where each glyph of a WeasyPrint page stands. Extracted text would hide an order that is wrong only to the eye."""

import re
from io import BytesIO
from itertools import groupby
from typing import NamedTuple

from pypdf import PdfReader
from pypdf.generic import ContentStream

POINTS_PER_PIXEL = 0.75


class Glyph(NamedTuple):
    """In points from the top left corner."""

    y: float
    x: float
    width: float
    text: str
    font: str
    size: float


def _characters(font):
    pairs = re.findall(r"<(\w+)> <(\w*)>", font["/ToUnicode"].get_data().decode().partition("beginbfchar")[2])
    return {int(code, 16): bytes.fromhex(text).decode("utf-16-be") for code, text in pairs}


def _widths(font):
    listed = font["/DescendantFonts"][0]["/W"]
    runs = zip(listed[::2], listed[1::2], strict=True)
    return {code: width for first, widths in runs for code, width in enumerate(widths, first)}


def glyphs(content, page=0):
    """Of the page's own text, or of its foot, but not of a plot."""
    reader = PdfReader(BytesIO(content))
    sheet = reader.pages[page]
    found = _drawn(sheet.get_contents(), sheet["/Resources"])
    if foot := sheet["/Resources"].get("/XObject", {}).get("/Foot"):
        found += _drawn(ContentStream(foot.get_object(), reader), foot["/Resources"])
    return sorted(found)


def _drawn(stream, resources):
    fonts = {key: (_characters(each), _widths(each), each["/BaseFont"]) for key, each in resources["/Font"].items()}
    found = []
    for operands, operator in stream.operations:
        if operator == b"Tm":
            x, y = (float(each) * POINTS_PER_PIXEL for each in operands[4:])
        elif operator == b"Tf":
            (characters, widths, name), scale = fonts[operands[0]], float(operands[1]) * POINTS_PER_PIXEL / 1000
        elif operator == b"TJ":
            for part in operands[0]:
                if isinstance(part, int | float):
                    x -= part * scale
                    continue
                for code in map(int.from_bytes, re.findall(b"..", part.original_bytes, re.DOTALL)):
                    width = widths.get(code, 0) * scale
                    found.append(Glyph(round(y, 1), x, width, characters.get(code, ""), name, round(scale * 1000, 1)))
                    x += width
    return [glyph for glyph in found if glyph.text.strip()]


def lines(found):
    """Each line as the eye passes over it from left to right, without its spaces."""
    return ["".join(glyph.text for glyph in line) for _, line in groupby(found, lambda glyph: glyph.y)]


def find(found, text):
    """The glyphs of the first place where `text` is seen."""
    text = text.replace(" ", "")
    owners = [index for index, glyph in enumerate(found) for _ in glyph.text]
    start = "".join(glyph.text for glyph in found).index(text)
    return found[owners[start] : owners[start + len(text) - 1] + 1]
