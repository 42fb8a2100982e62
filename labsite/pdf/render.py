"""A document on the lab's paper."""

import base64
import re
from functools import lru_cache
from io import BytesIO
from typing import Any

from django.template.loader import render_to_string
from PIL import Image

from labsite.accounts.models import Lab
from labsite.pdf.converting import html_to_pdf
from labsite.pictures import as_jpeg

LOGO_PIXELS = 600
INDENTATION = re.compile(r">\n\s*<")
"""Between a template's tags. WeasyPrint would make a box of each, only to throw it away."""


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def letterhead(lab: Lab) -> dict[str, Any]:
    logo = bytes(lab.logo_png)
    return {"lab": lab, "logo": _printed_logo(logo) if logo else ""}


@lru_cache(maxsize=1)
def _printed_logo(png: bytes) -> str:
    """A JPEG goes into a PDF as it is, while a PNG would be unpacked and packed again for each one."""
    return data_uri(as_jpeg(Image.open(BytesIO(png)), LOGO_PIXELS), "image/jpeg")


def document_html(body: str, lab: Lab, title: str, *, numbered: bool = True) -> str:
    body = INDENTATION.sub("><", body)
    return render_to_string("paper/document.html", {"body": body, "lab": lab, "title": title, "numbered": numbered})


def render_pdf(body: str, lab: Lab, title: str, *, numbered: bool = True, reuse: bool = False) -> bytes:
    """`body` is HTML from a template. Without `numbered`, the foot of each page is left clear."""
    return html_to_pdf(document_html(body, lab, title, numbered=numbered), reuse=reuse)
