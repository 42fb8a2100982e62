"""Table rows whose labels and figures are one line of text, padded with spaces so that they line up.

WeasyPrint's time goes with the number of boxes. A row of seven figures laid out this way is one box, not twenty-one.
What a user typed never joins that line: it gets a box of its own. Unless it is known to fit and to turn nothing
round, that box has a fixed width, and the text wraps inside it.
"""

import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import accumulate, pairwise, product

from django.utils.html import conditional_escape, escape
from django.utils.safestring import SafeString, mark_safe

from labsite.pdf.fonts import FALLBACK, advances

# As in static/css/paper.css: the type size of `.row`, and the page less its margins.
SIZE_PT = 8
WIDTH_PT = {"Letter": 612 - 68, "A4": 595.3 - 68}
PADDING_PT, NEAR_ENOUGH_PT = 2, 0.25
SPACES = "\u2007 \u202f"
"""The figure, word and narrow spaces: all that the typeface has, but for the one that does not break."""


@lru_cache(maxsize=4096)
def width_of(text: str, bold: bool = False) -> float:
    """Each character is measured in the font that prints it. One that no bundled font has is taken as an em wide."""
    own = advances(bold)
    return SIZE_PT * sum(own[char] if char in own else advances(bold, FALLBACK).get(char, 1) for char in text)


@cache
def _keeps_its_place(char: str, bold: bool) -> bool:
    """Its width is certain, and it turns nothing round.

    That leaves out an emoji and a character of the fallback font, since the spaces after either are set in its font.
    """
    is_certain = bool(advances(bold).get(char)) and unicodedata.east_asian_width(char) != "W"
    return is_certain and unicodedata.bidirectional(char) in ("L", "EN", "ES", "ET", "CS", "ON", "WS")


@lru_cache(maxsize=4096)
def _fits_the_line(text: str, room: float, bold: bool) -> bool:
    return all(_keeps_its_place(char, bold) for char in text) and width_of(text, bold) <= room


@cache
def gap(width: float, bold: bool, *, between_cells: bool) -> tuple[str, float]:
    """The spaces that come nearest to `width`, and their own width. Cells are parted by a plain space at least."""
    wide, word, narrow = tuple(SPACES)
    choices = []
    for words, narrows in product(range(between_cells, 4), range(4)):
        fine = word * words + narrow * narrows
        # Each character takes time to print, so the widest fills most of the gap.
        spaces = fine + wide * max(round((width - width_of(fine, bold)) / width_of(wide, bold)), 0)
        choices.append((spaces, width_of(spaces, bold)))
    return min(choices, key=lambda choice: (max(abs(choice[1] - width), NEAR_ENOUGH_PT), len(choice[0])))


@dataclass(frozen=True)
class Ruling:
    paper: str
    shares: Sequence[float]
    """Each column's share of the page's width."""
    left: Sequence[int] = (0,)
    right: Sequence[int] = ()
    """The columns that are set flush left, and flush right. The others are centred."""

    @cached_property
    def edges(self) -> list[float]:
        return [0, *(WIDTH_PT[self.paper] * share / sum(self.shares) for share in accumulate(self.shares))]

    @property
    def boxed_columns(self) -> list[tuple[str, str]]:
        """The left edge and the width of every second column, in points. Their sides are all the upright lines."""
        return [(f"{left:.1f}", f"{right - left - 0.5:.1f}") for left, right in list(pairwise(self.edges))[1::2]]

    def fits(self, column: int, text: str, *, bold: bool) -> bool:
        """On one line of that column."""
        return _fits_the_line(text, self.edges[column + 1] - self.edges[column] - 2 * PADDING_PT, bold)

    def row(self, cells: Sequence[str], *, bold: bool = False, typed: Container[int] = ()) -> SafeString:
        """`typed` are the columns that hold a user's text. Markup always gets a cell that wraps."""
        html, position = "", 0.0
        for column, (text, (left, right)) in enumerate(zip(cells, pairwise(self.edges), strict=True)):
            if not text:
                continue
            start, room = left + PADDING_PT, right - left - 2 * PADDING_PT
            if isinstance(text, SafeString) or not self.fits(column, text, bold=bold):
                style = f"margin-left:{start - position:.2f}pt;width:{room:.2f}pt"
                kind = "cell" if column in self.left else "cell right" if column in self.right else "cell centred"
                is_plain_typed = column in typed and not isinstance(text, SafeString)
                inside = f"<bdi>{escape(text)}</bdi>" if is_plain_typed else conditional_escape(text)
                html += f'<span class="{kind}" style="{style}">{inside}</span>'
                position = start + room
                continue
            width = width_of(text, bold)
            start += 0 if column in self.left else (room - width) / (1 if column in self.right else 2)
            if column in typed:
                # It ends where a wrapping cell would, so the figures after it stand alike whatever was typed.
                end = right - PADDING_PT
                style = f"margin-left:{start - position:.2f}pt;margin-right:{end - start - width:.2f}pt"
                html += f'<bdi style="{style}">{escape(text)}</bdi>'
                position = end
            else:
                padding, padded = gap(round(start - position, 1), bold, between_cells=bool(html))
                html += padding + escape(text)
                position += padded + width
        return mark_safe(html)
