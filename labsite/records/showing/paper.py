"""Records as pages, laid out like the agency's forms."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.html import escape, format_html
from django.utils.text import capfirst

from labsite.accounts.models import Lab
from labsite.pdf.binding import Book
from labsite.pdf.render import data_uri, letterhead, render_pdf
from labsite.pdf.signing import signed
from labsite.records.life.affected import kept_words
from labsite.records.models import FROZEN, Action, Event, Record, State
from labsite.records.showing import grids, layout
from labsite.records.showing.repeats import grouped
from labsite.records.working.evaluation import findings_of
from labsite.records.working.headings import Headings
from labsite.regions import date_text, days_text, with_regional_dates
from labsite.worksheet.findings import INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Shape
from labsite.worksheet.rounding import HALF_EVEN, RULES

STAMPS = {State.SUPERSEDED: "SUPERSEDED", State.VOID: "VOID", State.DISCARDED: "DISCARDED", State.APPROVED: ""}
SELF_APPROVED = "Approved by a person who worked on it, as this lab allows."
STATEMENT = (
    "Imported from earlier records. A calibration or a standard count is not on record here. "
    "Statement by <bdi>{}</bdi>: <bdi>{}</bdi>"
)
PAGES_AT_ONCE = 10
WARNING = "▲"
LETTERED = re.compile(r"(?P<run>\w+ \d+: )?Line (?P<letter>\S+)(?: \((?P<name>.+?)\))?(?= is )")
"""How a frozen message starts, as in “Line F (volume of hole) is 900 cm³”."""


@dataclass(frozen=True)
class Column:
    """One record on a page."""

    record: Record
    is_in_doubt: bool = False
    on_its_form: bool = True
    """A report shows no form, so there a line goes by its name and not by its letter."""

    @property
    def stamp(self) -> str:
        return "UNDER REVIEW" if self.is_in_doubt else STAMPS.get(State(self.record.state), "DRAFT")

    @property
    def deviations(self) -> list[str]:
        """Where the record departs from its method, or from the lab's rules."""
        record = self.record
        deviations = [self._fact(found) for found in self._findings if found.level == Level.WARNING]
        if (deviations or record.under_statement) and record.approval_note:
            deviations.append(self._approval_note)
        return deviations + ([SELF_APPROVED] if record.self_approved else [])

    @property
    def notices(self) -> list[str]:
        """All that a reader must know beyond the figures."""
        record = self.record
        notices = [
            self._fact(found) if found.level == Level.NOTE else f"{found.level.capitalize()}: {self._fact(found)}"
            for found in self._findings
            if (found.level != Level.NOTE or found.code in record.registered.model.PRINTED_NOTES)
            and found.code != INCOMPLETE
        ]
        if any(found.code == INCOMPLETE for found in findings_of(record)):
            notices.append("Some readings are still missing.")
        if record.approval_note:
            notices.append(self._approval_note)
        if record.self_approved:
            notices.append(SELF_APPROVED)
        if record.revision:
            notices.append(_quoting(f"Revision {record.revision}", record.revision_reason))
        return notices

    @property
    def _findings(self) -> list[Finding]:
        """A statement prints in place of the warnings that it covers."""
        is_covered = self.record.is_covered_by_statement
        return [found for found in findings_of(self.record) if not (is_covered and found.level == Level.WARNING)]

    @property
    def _approval_note(self) -> str:
        record = self.record
        if record.under_statement:
            return format_html(STATEMENT, record.approver_name, record.approval_note)
        return _quoting("Reviewer", record.approval_note)

    def _fact(self, found: Finding) -> str:
        fact = with_regional_dates(found.fact)
        lettered = None if self.on_its_form else LETTERED.match(fact)
        if not lettered:
            return fact
        lines = self.record.registered.lines(self.record.worked.units)
        name = lettered["name"] or next((line.label for line in lines if line.letter == lettered["letter"]), "")
        return f"{lettered['run'] or ''}{capfirst(name)}{fact[lettered.end() :]}" if name else fact


def _quoting(label: str, typed: str) -> str:
    return format_html("{}: <bdi>{}</bdi>", label, typed)


def as_typed(said: Iterable[Sequence[str]]) -> list[tuple[str, str]]:
    """Pairs of a label and a sentence that quotes a user, marked so that `grouped` leaves each sentence whole."""
    return [(label, escape(with_regional_dates(text))) for label, text in said]


def paginate(records: Iterable[Record], headings: Headings | None = None) -> Iterator[list[Record]]:
    """Neighbours share a page where their form has a column for each."""

    def page_key(record: Record) -> tuple[Any, ...]:
        return (
            record.project_id,
            record.kind,
            record.method_title,
            record.worked.units,
            headings and headings.of(record),
        )

    for _, run in groupby(records, page_key):
        for first in run:
            yield [first, *islice(run, first.registered.model.PER_PAGE - 1)]  # noqa: B031 (the rest of its page)


def page_html(
    records: Sequence[Record],
    head: dict[str, Any],
    headings: Headings | None = None,
    *,
    fitted: bool = False,
    in_doubt: Collection[int] = (),
    more_notices: Sequence[tuple[str, str]] = (),
) -> str:
    first, model = records[0], records[0].registered.model
    columns = [Column(record, record.pk in in_doubt) for record in records]
    names = [record.label if model.PER_PAGE > 1 else "" for record in records]
    # An agency's form is printed with all its columns only when it is printed by itself.
    width = max(len(records), 2) if fitted else model.PER_PAGE
    specific = first.specific() if model.PLOT_ON_PAPER else None
    plot = specific.plot() if specific else ""
    if model.PER_PAGE > 1:
        blocks = layout.side_by_side(records, width)
    else:
        blocks = layout.printed_blocks(first, least_columns=first.method.rows.offered if first.method.rows else 0)
    notes = [_notes(row, records) for block in blocks for row in block.rows if row.line.shape == Shape.NOTES]
    for block in blocks:
        # Notes get a box of their own.
        block.rows = [row for row in block.rows if row.line.on_paper and row.line.shape != Shape.NOTES]
        for cell in (cell for row in block.rows if row.line.shape == Shape.DATE for cell in row.cells):
            cell.value = with_regional_dates(cell.value)
    paper, noun = head["lab"].paper, first.method.rows.noun if first.method.rows else ""
    days = [record.tested_on for record in records]
    notices = [(name, text) for name, column in zip(names, columns, strict=True) for text in column.notices]
    context = {
        **head,
        "record": first,
        "specific": specific,
        "bookmark": first.label + (f" to {records[-1].numbered}" if len(records) > 1 else f": {first.subject}"),
        "method": first.method,
        "whose": (headings or Headings(head["lab"])).of(first),
        "grid": _side_by_side(columns, blocks, paper, width) if model.PER_PAGE > 1 else None,
        "blocks": [(block, block.columns and grids.of_rows(block, noun, paper)) for block in blocks if block.rows],
        "results": layout.key_results(first),
        "particulars": _particulars(blocks, model.IN_PAPER_HEADING),
        "notes": notes,
        "notices": grouped([*notices, *as_typed(more_notices)]),
        "plot": data_uri(plot.encode(), "image/svg+xml") if plot else "",
        "stamp": columns[0].stamp if len({column.stamp for column in columns}) == 1 else "",
        "dates": days_text(min(days), max(days)),
        "testers": list(dict.fromkeys(record.outcome["tester"] for record in records)),
        "uses": _uses(records),
        "chart": chart_rows(first),
    }
    return render_to_string(model.PAPER, context)


def marked_result(word: str, failed: bool, has_warning: bool) -> str:
    """A failure is white on black, and a result with a warning is boxed, so that a photocopy shows both."""
    if not (failed or has_warning):
        return word
    text = f"{word} {WARNING * has_warning}".strip()
    return format_html('<span class="{}">{}</span>', "fail" if failed else "warned", text)


def _side_by_side(columns: Sequence[Column], blocks: Sequence[layout.Block], paper: str, width: int) -> grids.Grid:
    numbers = [f"{column.record.numbered} {column.stamp}".strip() for column in columns]
    approvals = [
        (each.approver_name, date_text(timezone.localdate(each.approved_at)))
        if each.approved_at
        else ("Not approved", "")
        for each in (column.record for column in columns)
    ]
    model = columns[0].record.registered.model
    for row in (row for block in blocks for row in block.rows if row.line.name == "verdict"):
        for column, cell in zip(columns, row.cells, strict=False):
            cell.value = marked_result(cell.value, column.record.verdict == "fail", bool(column.record.warnings))
    return grids.of_tests(blocks, numbers, approvals, width, paper, model.PAPER_TITLE)


def _notes(row: layout.Row, records: Sequence[Record]) -> layout.Row:
    """Text that several of the page's tests share is printed once."""
    numbers: dict[str, list[str]] = {}
    for record, cell in zip(records, row.cells, strict=False):
        numbers.setdefault(cell.value, []).append(str(record.number))
    cells = [
        layout.Cell(text, "" if len(each) == len(records) else f"Test {', '.join(each)}")
        for text, each in numbers.items()
    ]
    return layout.Row(row.line, cells)


def _particulars(blocks: list[layout.Block], elsewhere: tuple[str, ...]) -> list[list[layout.Row]]:
    """The single lines that have no place of their own on the page, two to a row."""
    rows = [
        row
        for block in blocks
        for row in block.rows
        if not block.columns and not row.line.key_result and row.line.name not in elsewhere
    ]
    return [rows[start : start + 2] for start in range(0, len(rows), 2)]


def sheets_pdf(records: Sequence[Record], lab: Lab, title: str) -> bytes:
    """Signed if every one of them is approved, and none is in doubt."""
    head, headings = letterhead(lab), Headings(lab)
    in_doubt, may_be_kept = (
        Record.objects.filter(pk__in=[record.pk for record in records]).keys_in_doubt(),
        _any_kept(records),
    )

    def html_of(page: list[Record]) -> str:
        keys = [each.pk for each in page]
        kept = kept_words(Record.objects.filter(pk__in=keys, state=State.APPROVED)) if may_be_kept else []
        return page_html(page, head, headings, in_doubt=in_doubt, more_notices=kept)

    html = "".join(map(html_of, paginate(records, headings)))
    content = render_pdf(html, lab, title, reuse=all(record.state in FROZEN for record in records))
    return signed(content) if all(record.state == State.APPROVED for record in records) and not in_doubt else content


def _any_kept(records: Sequence[Record]) -> bool:
    """Of any revision of these, or of what they use. It is seldom so, and this is quicker than asking for the words."""
    uids = {str(record.uid) for record in records} | {use["uid"] for record in records for use in record.worked.uses}
    lineages = Record.objects.filter(uid__in=uids).values("lineage")
    return Event.objects.filter(action=Action.KEPT, record__lineage__in=lineages).exists()


def add_sheets(book: Book, chapter: str, records: QuerySet, state_of: Callable[[Record], str] | None = None) -> None:
    """`state_of` gives the state to print, where that is not the present one."""

    def as_printed(record: Record) -> Record:
        record.state = state_of(record) if state_of else record.state
        return record

    head, headings = letterhead(book.lab), Headings(book.lab)
    pages = paginate(map(as_printed, in_batches(records)), headings)
    while some := list(islice(pages, PAGES_AT_ONCE)):
        html = "".join(page_html(page, head, headings, fitted=True) for page in some)
        frozen = all(record.state in FROZEN for page in some for record in page)
        book.add(chapter, html, count=sum(map(len, some)), reuse=frozen)


def in_batches(records: QuerySet, size: int = 200) -> Iterator[Any]:
    """A few rows at a time, with no cursor left open while they are worked on."""
    keys = list(records.values_list("pk", flat=True))
    for start in range(0, len(keys), size):
        found = records.model.objects.select_related("project").in_bulk(keys[start : start + size])
        yield from (found[key] for key in keys[start : start + size])


def _uses(records: Sequence[Record]) -> list[tuple[str, str, str]]:
    """Each calibration and curve once: its role, its citation, and which of the page's records used it."""
    users: dict[tuple[str, str], list[str]] = {}
    for record in records:
        for use in record.outcome["uses"]:
            users.setdefault((use["role"], use["text"]), []).append(str(record.number))
        for item in covered_items(record):
            users.setdefault(item, []).append(str(record.number))
        if "specification" in record.outcome:
            users.setdefault(("Specification", record.outcome["specification"]), []).append(str(record.number))
        if record.worked.rounding != HALF_EVEN:
            users.setdefault(("Rounding", RULES[record.worked.rounding]), []).append(str(record.number))
    return [(*use, "" if len(numbers) == len(records) else ", ".join(numbers)) for use, numbers in users.items()]


def covered_items(record: Record) -> list[tuple[str, str]]:
    """With no calibration to cite and no warning printed, nothing else would name its equipment."""
    names = {found.line for found in findings_of(record, Level.WARNING)} if record.is_covered_by_statement else ()
    lines = record.registered.lines(record.worked.units) if names else []
    return [
        (line.label, record.values[line.name]) for line in lines if line.name in names and line.name in record.values
    ]


def chart_rows(record: Record, pairs: int = 6) -> list[list[str]]:
    """A pasted table in pairs of columns, read downward, as in ATT-8 Figure 4."""
    if not (record.method.rows and record.method.rows.pasted):
        return []
    names = [line.printed_name for line in record.method.lines.values() if line.per_row]
    cells = [[row.get(name, "") for name in names] for row in record.outcome["rows"]]
    height = max(1, -(-len(cells) // pairs))
    cells += [[""] * len(names)] * (height * pairs - len(cells))
    return [[text for pair in cells[start::height] for text in pair] for start in range(height)]
