"""A document on the lab's paper."""

import base64
from typing import Any

from django.template.loader import render_to_string

from labsite.accounts.models import Lab
from labsite.pdf.converting import html_to_pdf


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def letterhead(lab: Lab) -> dict[str, Any]:
    logo = bytes(lab.logo_png)
    return {"lab": lab, "logo": data_uri(logo, "image/png") if logo else ""}


def document_html(body: str, lab: Lab, title: str, *, numbered: bool = True) -> str:
    return render_to_string("paper/document.html", {"body": body, "lab": lab, "title": title, "numbered": numbered})


def render_pdf(body: str, lab: Lab, title: str, *, numbered: bool = True, reuse: bool = False) -> bytes:
    """`body` is HTML from a template. Without `numbered`, the foot of each page is left clear."""
    return html_to_pdf(document_html(body, lab, title, numbered=numbered), reuse=reuse)
