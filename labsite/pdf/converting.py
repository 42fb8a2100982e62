"""HTML to PDF, with WeasyPrint. It needs the settings, and none of Django's apps."""

import atexit
import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any

from django.conf import settings

from labsite.pdf.fonts import FAMILIES, fingerprint, font_file
from labsite.pdf.isolating import isolate
from labsite.pdf.reuse import reused

# The fonts and the parsed stylesheet are shared, and Pango's objects are not safe across threads.
RENDERING = threading.Lock()


def html_to_pdf(html: str, *, reuse: bool = False) -> bytes:
    return reused(fingerprint() + print_css() + html, lambda: _convert(html)) if reuse else _convert(html)


def _convert(html: str) -> bytes:
    from weasyprint import HTML

    with RENDERING, _collector_paused():
        fonts, stylesheet = _styles(fingerprint())
        document = HTML(string=html, url_fetcher=bundled_fetcher())
        isolate(document.etree_element)
        return document.write_pdf(stylesheets=[stylesheet], font_config=fonts)  # type: ignore[no-any-return]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes many objects that all live until it ends, so searching them for garbage meanwhile is wasted."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@cache
def print_css() -> str:
    faces = (
        f"@font-face {{ font-family: '{family}'; font-weight: {weight}; src: url('{font_file(name).as_uri()}') }}\n"
        for family, files in FAMILIES.items()
        for weight, name in files.items()
    )
    sheets = (settings.ASSETS / "static/css" / name for name in ("paper.css", "paper-letters.css"))
    return "".join([*faces, *(each.read_text(encoding="utf-8") for each in sheets)])


def bundled_fetcher() -> Any:
    """Opens pictures that the page itself holds, and the bundled fonts. No other file, and no address."""
    from weasyprint.urls import URLFetcher

    allowed = {font_file(name).as_uri() for files in FAMILIES.values() for name in files.values()}

    class BundledFetcher(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in allowed and not url.startswith("data:image/"):
                raise ValueError(f"A PDF may not fetch {url[:80]}")
            return super().fetch(url, headers)

    return BundledFetcher(allowed_protocols=["data", "file"])


@lru_cache(maxsize=1)
def _styles(installed_fonts: str) -> tuple[Any, Any]:
    """Made anew when the machine's fonts change, since a configuration lists them only once."""
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    # It removes its temporary files when dropped, which fails if that is left to the interpreter's last moments.
    atexit.register(_styles.cache_clear)
    return fonts, CSS(string=print_css(), font_config=fonts, url_fetcher=bundled_fetcher())
