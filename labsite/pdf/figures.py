"""Plots: matplotlib figures, saved as SVG whose text stays text."""

from __future__ import annotations

import base64
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from io import BytesIO, StringIO
from typing import TYPE_CHECKING, Any, NamedTuple

from django.http import HttpResponse
from django.utils.html import format_html, format_html_join

from labsite.direction import fenced
from labsite.pdf.fonts import FALLBACK, FONTS, TYPEFACE, font_file
from labsite.pdf.reuse import reused

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GRID = "#c9ced4"
STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hardpan",
    "text.parse_math": False,
    "font.family": [TYPEFACE, FALLBACK],
    "font.size": 9,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "axes.edgecolor": "#55616d",
    "axes.linewidth": 0.6,
    "grid.color": GRID,
    "grid.linewidth": 0.4,
    "legend.framealpha": 1,
    "legend.fancybox": False,
    "legend.fontsize": 8.5,
}
# matplotlib's settings and font cache are shared by every thread.
DRAWING = threading.Lock()
EMBEDDED = "".join(map(chr, (*range(0x20, 0x7F), *range(0xA0, 0x100)))) + "−–…≥≤"
"""The characters of the typeface that a plot on a page brings with it."""


class Link(NamedTuple):
    """A place on a plot, in the units of its axes, that leads to a page."""

    x: Any
    y: float
    url: str
    title: str


def draw_svg(
    draw: Callable[[Axes], None],
    width: float = 7.4,
    height: float = 3.9,
    *,
    foot: float = 0.5,
    links: Sequence[Link] = (),
) -> str:
    """Sizes are in inches. `foot` is the room under the plot."""
    import matplotlib
    from matplotlib.figure import Figure

    with DRAWING, matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        _offer_typeface()
        figure = Figure(figsize=(width, height))
        figure.subplots_adjust(left=0.7 / width, right=1 - 0.2 / width, bottom=foot / height, top=1 - 0.12 / height)
        draw(axes := figure.add_subplot())
        figure.savefig(svg := StringIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        drawn = _ungrouped(svg.getvalue()).replace("</svg>", _layer_of(links, axes, width, height) + "</svg>")
    # The fonts are named once, and with no space after a comma, which WeasyPrint would take as part of a name.
    drawn = drawn.replace(f"; font-family: '{TYPEFACE}', '{FALLBACK}'", "")
    drawn = drawn.replace("<svg ", f'<svg font-family="{TYPEFACE},{FALLBACK},sans-serif" ', 1)
    drawn = re.sub(r' transform="rotate\(-0 [-\d. ]*\)">', ">", drawn)
    return re.sub(r"(?<=>)[^<>]+(?=</text>)", lambda text: fenced(text[0]), drawn)


@cache
def _offer_typeface() -> None:
    from matplotlib.font_manager import fontManager

    fontManager.addfont(font_file(FONTS["normal"]))


def _layer_of(links: Sequence[Link], axes: Axes, width: float, height: float) -> str:
    """Nothing in an <img> can be clicked, so static/js/site.js lays a copy of this layer over it."""
    if not links:
        return ""
    on_figure = axes.transData - axes.figure.transFigure
    along: Callable[[Any], float] = axes.convert_xunits
    places = on_figure.transform([(along(link.x), link.y) for link in links])
    targets = format_html_join(
        "",
        '<a href="{}" tabindex="-1"><title>{}</title><circle cx="{}" cy="{}" r="7" fill-opacity="0"/></a>',
        (
            (link.url, link.title, f"{across * width * 72:.1f}", f"{(1 - up) * height * 72:.1f}")
            for link, (across, up) in zip(links, places, strict=True)
        ),
    )
    return format_html('<g id="links">{}</g>', targets)


def _ungrouped(svg: str) -> str:
    """Without the groups that only name a part, which are half of what a PDF would have to draw.

    Text is escaped in the SVG, so none of it can be taken for a tag.
    """
    kept: list[bool] = []

    def keep_or_drop(tag: re.Match[str]) -> str:
        if tag[0] == "</g>":
            return tag[0] if kept.pop() else ""
        kept.append(not re.fullmatch(r'<g id="[^"]*">', tag[0]))
        return tag[0] if kept[-1] else ""

    return re.sub(r"<g\b[^>]*(?<!/)>|</g>", keep_or_drop, svg)


def _font_face() -> str:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    options = subset.Options(hinting=False, layout_features=[], name_IDs=["*"])
    options.drop_tables += ["BASE", "GPOS", "GSUB"]
    cutter = subset.Subsetter(options)
    cutter.populate(text=EMBEDDED)
    with TTFont(font_file(FONTS["normal"])) as font:
        cutter.subset(font)
        font.flavor = "woff"
        font.save(cut := BytesIO())
    source = f"data:font/woff;base64,{base64.b64encode(cut.getvalue()).decode()}"
    return f"@font-face {{ font-family: '{TYPEFACE}'; src: url({source}) }}"


def lettered(svg: str) -> str:
    """A picture cannot use the fonts of its page, so it holds its own."""
    # Letters that snap to whole pixels run wider than matplotlib measured them, and into the legend's next column.
    style = reused(f"font rule {EMBEDDED}", _font_face) + " text { text-rendering: geometricPrecision }"
    return svg.replace("</svg>", f"<style>{style}</style></svg>")


def svg_response(svg: str) -> HttpResponse:
    # Opened by itself, the picture may style itself and do nothing else.
    policy = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; sandbox"
    return HttpResponse(lettered(svg), content_type="image/svg+xml", headers={"Content-Security-Policy": policy})
