"""Plots: matplotlib figures, saved as SVG whose text stays text."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable
from io import StringIO
from typing import TYPE_CHECKING

from django.http import HttpResponse

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hardpan",
    "text.parse_math": False,
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 8.5,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": "#bbbbbb",
    "grid.linewidth": 0.4,
    "legend.framealpha": 1,
    "legend.fancybox": False,
    "legend.fontsize": 8,
}
# matplotlib's settings and font cache are shared by every thread.
DRAWING = threading.Lock()


def draw_svg(draw: Callable[[Axes], None], width: float = 7.4, height: float = 3.9, *, foot: float = 0.5) -> str:
    """Sizes are in inches. `foot` is the room under the plot."""
    import matplotlib
    from matplotlib.figure import Figure

    with DRAWING, matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(width, height))
        figure.subplots_adjust(left=0.7 / width, right=1 - 0.2 / width, bottom=foot / height, top=1 - 0.12 / height)
        draw(figure.add_subplot())
        figure.savefig(svg := StringIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return svg.getvalue()


def svg_response(svg: str) -> HttpResponse:
    # Opened by itself, the picture may style itself and do nothing else.
    policy = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    return HttpResponse(svg, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})
