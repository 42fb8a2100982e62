"""A long PDF, rendered a few pages at a time so that memory stays level, then bound and numbered."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any, Self

from django.template.loader import render_to_string

from labsite.accounts.models import Lab
from labsite.direction import fenced
from labsite.pdf.converting import html_to_pdf
from labsite.pdf.presses import Presses
from labsite.pdf.render import document_html
from labsite.progress import Progress, unwatched

SHARED_FROM = 150
"""Records. A shorter book is done before another process has started."""
FEET_AT_ONCE = 100


@dataclass
class Chapter:
    title: str
    pages: list[Any] = field(default_factory=list)
    marks: list[tuple[str, int]] = field(default_factory=list)
    """Bookmarks inside it, with their pages counted from its first as 0."""


class Book:
    """Use it in a `with` block."""

    def __init__(self, lab: Lab, title: str, *, progress: Progress = unwatched, expected: int = 1):
        self.lab, self.title = lab, title
        self.chapters: list[Chapter] = []
        self._progress, self._expected, self._done = progress, max(expected, 1), 0
        self._presses = Presses() if expected >= SHARED_FROM else None
        self._in_press: deque[tuple[Chapter, Future[bytes], int]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *problem: object) -> None:
        if self._presses:
            self._presses.close()

    def add(self, chapter_title: str, html: str, *, count: int = 0, reuse: bool = False, first: bool = False) -> None:
        """Adds pages to the last chapter if it has this title. `count` is their share of what is `expected`."""
        if first:
            self.chapters.insert(0, Chapter(chapter_title))
        elif not self.chapters or self.chapters[-1].title != chapter_title:
            self.chapters.append(Chapter(chapter_title))
        self._in_press.append((self.chapters[0 if first else -1], self._render(html, reuse), count))
        self._collect(leaving=4 * self._presses.count if self._presses else 0)

    def _render(self, body: str, reuse: bool = False) -> Future[bytes]:
        html = document_html(body, self.lab, "", numbered=False)
        if self._presses:
            return self._presses.render(html, reuse=reuse)
        done: Future[bytes] = Future()
        done.set_result(html_to_pdf(html, reuse=reuse))
        return done

    def _collect(self, leaving: int = 0) -> None:
        """In the order in which they were added."""
        while len(self._in_press) > leaving:
            chapter, part, count = self._in_press.popleft()
            reader, start = _read(part), len(chapter.pages)
            marks = [mark for mark in reader.outline if not isinstance(mark, list)]
            chapter.marks += [(mark.title, start + reader.get_destination_page_number(mark)) for mark in marks]
            chapter.pages += reader.pages
            self._done += count
            self._progress(0.9 * self._done / self._expected)

    def page_count(self) -> int:
        self._collect()
        return sum(len(chapter.pages) for chapter in self.chapters)

    def add_front(self, title: str, html_with_contents: Callable[[list[tuple[str, int]]], str]) -> None:
        """Puts pages in front that list each chapter's first page, which depends on how long they are themselves."""
        self._collect()
        length = 1
        for _ in range(3):
            starts, page = [], length + 1
            for chapter in self.chapters:
                starts.append((chapter.title, page))
                page += len(chapter.pages)
            self.add(title, html_with_contents(starts), first=True)
            self._collect()
            if len(self.chapters[0].pages) == length:
                return
            length = len(self.chapters.pop(0).pages)
        raise RuntimeError("The table of contents does not settle on a length.")

    def bind(self, footer: str, last_words: str = "", seal: str = "") -> bytes:
        """With `footer` and "Page x of y" on every page, and the record seal on the first."""
        from pypdf import PdfWriter

        self._collect()
        pages = [page for chapter in self.chapters for page in chapter.pages]
        turned = [(number, page.mediabox.width > page.mediabox.height) for number, page in enumerate(pages, 1)]
        words = {"footer": footer, "last_words": last_words, "last": len(pages), "seal": seal, "paper": self.lab.paper}
        feet = [
            self._render(render_to_string("paper/feet.html", words | {"pages": turned[start : start + FEET_AT_ONCE]}))
            for start in range(0, len(pages), FEET_AT_ONCE)
        ]
        _share_pictures(pages)
        writer = PdfWriter()
        for chapter in self.chapters:
            start = len(writer.pages)
            for page in chapter.pages:
                writer.add_page(page)
            parent = writer.add_outline_item(title=chapter.title, page_number=start, is_open=False)
            for title, offset in chapter.marks:
                writer.add_outline_item(title=title, page_number=start + offset, parent=parent)
        for page, foot in zip(writer.pages, (page for part in feet for page in _read(part).pages), strict=True):
            _overlay(writer, page, foot)
        writer.add_metadata({"/Title": fenced(self.title), "/Author": fenced(self.lab.name)})
        writer.write(bound := BytesIO())
        return bound.getvalue()


def _read(part: Future[bytes]) -> Any:
    from pypdf import PdfReader

    return PdfReader(BytesIO(part.result()))


def _share_pictures(pages: list[Any]) -> None:
    """Each part brings its own copy of a plan or a logo. The book keeps the first."""
    first: dict[bytes, Any] = {}
    resources = {id(each): each for page in pages for each in [page["/Resources"]]}
    for forms in (each["/XObject"] for each in resources.values() if "/XObject" in each):
        for name in forms:
            if forms[name].get("/Filter") == "/DCTDecode":
                forms[name] = first.setdefault(forms[name].get_data(), forms.raw_get(name))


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
