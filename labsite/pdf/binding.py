"""A long PDF, rendered a few pages at a time so that memory stays level, then bound and numbered."""

from collections.abc import Callable
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from django.template.loader import render_to_string

from labsite.accounts.models import Lab
from labsite.direction import fenced
from labsite.pdf.render import render_pdf


@dataclass
class Chapter:
    title: str
    parts: list[bytes] = field(default_factory=list)
    pages: int = 0
    marks: list[tuple[str, int]] = field(default_factory=list)
    """Bookmarks inside it, with their pages counted from its first as 0."""


class Book:
    def __init__(self, lab: Lab, title: str, *, progress: Callable[[float], None] | None = None, expected: int = 1):
        self.lab, self.title = lab, title
        self.chapters: list[Chapter] = []
        self._progress, self._expected, self._done = progress, max(expected, 1), 0

    def add(self, chapter_title: str, html: str, *, count: int = 0, reuse: bool = False, first: bool = False) -> None:
        """Adds pages to the last chapter if it has this title. `count` is their share of what is `expected`."""
        from pypdf import PdfReader

        if first:
            self.chapters.insert(0, Chapter(chapter_title))
        elif not self.chapters or self.chapters[-1].title != chapter_title:
            self.chapters.append(Chapter(chapter_title))
        chapter = self.chapters[0 if first else -1]
        part = render_pdf(html, self.lab, "", numbered=False, reuse=reuse)
        reader: Any = PdfReader(BytesIO(part))
        marks = [mark for mark in reader.outline if not isinstance(mark, list)]
        chapter.marks += [(mark.title, chapter.pages + reader.get_destination_page_number(mark)) for mark in marks]
        chapter.parts.append(part)
        chapter.pages += len(reader.pages)
        self._done += count
        if self._progress:
            self._progress(0.9 * self._done / self._expected)

    def add_front(self, title: str, html_with_contents: Callable[[list[tuple[str, int]]], str]) -> None:
        """Puts pages in front that list each chapter's first page, which depends on how long they are themselves."""
        length = 1
        for _ in range(3):
            starts, page = [], length + 1
            for chapter in self.chapters:
                starts.append((chapter.title, page))
                page += chapter.pages
            self.add(title, html_with_contents(starts), first=True)
            if self.chapters[0].pages == length:
                return
            length = self.chapters.pop(0).pages
        raise RuntimeError("The table of contents does not settle on a length.")

    def bind(self, footer: str, last_words: str = "") -> bytes:
        """With `footer` and "Page x of y" on every page."""
        from pypdf import PdfReader, PdfWriter

        writer = PdfWriter()
        for chapter in self.chapters:
            start = len(writer.pages)
            for part in chapter.parts:
                for page in PdfReader(BytesIO(part)).pages:
                    writer.add_page(page)
            parent = writer.add_outline_item(title=chapter.title, page_number=start, is_open=False)
            for title, offset in chapter.marks:
                writer.add_outline_item(title=title, page_number=start + offset, parent=parent)
        words = {"pages": range(len(writer.pages)), "footer": footer, "last_words": last_words}
        feet = render_to_string("paper/feet.html", words)
        for page, foot in zip(writer.pages, PdfReader(BytesIO(render_pdf(feet, self.lab, ""))).pages, strict=True):
            _overlay(writer, page, foot)
        writer.add_metadata({"/Title": fenced(self.title), "/Author": fenced(self.lab.name)})
        writer.write(bound := BytesIO())
        return bound.getvalue()


def _overlay(writer: Any, page: Any, foot: Any) -> None:
    """Draws `foot` over the page as a form. pypdf's own merge would unpack every page and keep both copies."""
    from pypdf.generic import ArrayObject, DictionaryObject, NameObject, StreamObject

    def stream(content: bytes, **entries: Any) -> Any:
        made = StreamObject()
        made.set_data(content)
        made.update({NameObject(f"/{key}"): value for key, value in entries.items()})
        return writer._add_object(made)

    fonts = foot.raw_get("/Resources").clone(writer)
    form = stream(foot.get_contents().get_data(), Subtype=NameObject("/Form"), BBox=foot.mediabox, Resources=fonts)
    # The pages of one part share their resources, so each gets its own list of forms.
    resources = DictionaryObject(page["/Resources"].items())
    forms = DictionaryObject(resources["/XObject"].items() if "/XObject" in resources else ())  # type: ignore[attr-defined]
    forms[NameObject("/Foot")] = form
    resources[NameObject("/XObject")] = forms
    page[NameObject("/Resources")] = resources
    page[NameObject("/Contents")] = ArrayObject([stream(b"q\n"), page.raw_get("/Contents"), stream(b"\nQ /Foot Do")])
