"""Table rows set as single lines of text, padded with spaces so that their cells line up.

WeasyPrint's time goes with the number of boxes. A row of seven cells laid out this way is one box, not twenty-one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise, zip_longest

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from labsite.pdf.render import FONTS, font_file

# As in static/css/paper.css: the type size of `.row`, and the page less its margins.
SIZE_PT = 6.7
WIDTH_PT = {"Letter": 612 - 68, "A4": 595.3 - 68}
PADDING_PT = 2
SPACES = "\u2003 \u200a"
"""Em, word and hair spaces. Each character takes time to print, so a gap is filled with the widest first."""


@cache
def _advances(bold: bool) -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(font_file(FONTS["bold" if bold else "normal"])) as font:
        scale = SIZE_PT / font["head"].unitsPerEm
        return {chr(code): font["hmtx"][glyph][0] * scale for code, glyph in font.getBestCmap().items()}


def width_of(text: str, bold: bool = False) -> float:
    """A letter that the font lacks is taken as square, as those of East Asian scripts are."""
    advances = _advances(bold)
    return sum(advances.get(char, SIZE_PT) for char in text)


def wrap(text: str, room: float, bold: bool) -> list[str]:
    lines = [""]
    for word in text.split():
        if lines[-1] and width_of(f"{lines[-1]} {word}", bold) > room:
            lines.append("")
        for char in f" {word}" if lines[-1] else word:
            if lines[-1] and width_of(lines[-1] + char, bold) > room:
                lines.append("")
            lines[-1] += char
    return lines


@cache
def gap(width: float, bold: bool, *, between_cells: bool) -> tuple[str, float]:
    """The spaces that come nearest to `width`, and their own width. Cells are parted by a plain space at least."""
    spaces, slack = " " * between_cells, width_of(SPACES[-1], bold) / 2
    for space in SPACES:
        spaces += space * int(max(width + slack - width_of(spaces, bold), 0) / width_of(space, bold))
    return spaces, width_of(spaces, bold)


@dataclass(frozen=True)
class Ruling:
    paper: str
    shares: Sequence[float]
    """Each column's share of the page's width."""
    left: Sequence[int] = (0,)
    """The columns that are set flush left. The others are centred."""

    @property
    def edges(self) -> list[float]:
        return [0, *(WIDTH_PT[self.paper] * share / sum(self.shares) for share in accumulate(self.shares))]

    @property
    def rules(self) -> list[str]:
        """Where the upright lines stand, in points."""
        return [f"{edge:.1f}" for edge in self.edges[1:-1]]

    def row(self, cells: Sequence[str], *, bold: bool = False) -> SafeString:
        edges, lines = self.edges, []
        rooms = [right - left - 2 * PADDING_PT for left, right in pairwise(edges)]
        wrapped = [
            [text] if width_of(text, bold) <= room and "\n" not in text else wrap(text, room, bold)
            for text, room in zip(cells, rooms, strict=True)
        ]
        for texts in zip_longest(*wrapped, fillvalue=""):
            line, position = "", 0.0
            for column, text in enumerate(texts):
                if text:
                    width = width_of(text, bold)
                    start = edges[column] + PADDING_PT + (0 if column in self.left else (rooms[column] - width) / 2)
                    padding, padded = gap(round(start - position, 1), bold, between_cells=bool(line))
                    line += padding + text
                    position += padded + width
            lines.append(line)
        return mark_safe(escape("\n".join(lines)))
